"""`--method exact`: the Wronskian and singular systems by elimination, with no floating point in a count."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from flint import fmpq_poly, nmod_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.algebra.equations.systems import System, build_system, system_names
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.lifting import height_estimate
from bethecert.algebra.exact.newton_lifting import newton_guesses
from bethecert.algebra.exact.presentation import Presentation
from bethecert.algebra.exact.prime_fields import PrimeField, Unlucky
from bethecert.algebra.exact.projections import merged
from bethecert.algebra.exact.univariate import integers, polynomials
from bethecert.describing.describe import Ranked
from bethecert.describing.request import Request
from bethecert.methods import count_from_tallies
from bethecert.methods.exact import isolation
from bethecert.methods.exact.images import PRIME_ATTEMPTS, checked_image, primes
from bethecert.methods.exact.rational import PARALLEL_SIZE, represent
from bethecert.results import Count, Kind
from bethecert.running.run import Run
from bethecert.verify.checker.tally import Tally
from bethecert.verify.checker.witness import Refuted, check_witness
from bethecert.verify.checker.zero_sets import classify

_PARALLEL_COUNT = 3000


class Proof(NamedTuple):
    """What was checked for one system. If no prime worked, there are no pieces, and `failure` says why."""

    pieces: list[ModularPoints]
    witness: Witness | None
    tally: Tally
    failure: str | None = None
    degree: int = 0

    @property
    def points(self) -> ModularPoints | None:
        """The pieces as one, for a certificate. `degree` is the system's."""
        try:
            return merged(self.pieces, self.degree) if self.pieces else None
        except Unlucky as error:
            raise IncompleteError(f"{error}: try another seed") from None


Proofs = dict[tuple[str, Sector], Proof]


def count(sectors: Sequence[Sector], run: Run) -> list[Count]:
    """The counts."""
    proofs = prove_all(sectors, run)
    return [count_of(sector, proofs, run) for sector in sectors]


def solve(sector: Sector, request: Request, run: Run) -> tuple[Count, Iterable[Ranked]]:
    """The counts, and the solutions from each system's representation over ℚ."""
    proofs = prove_all([sector], run, PARALLEL_SIZE)
    names = system_names(sector, "unphysical_singular" not in request.kinds)
    systems = [build_system(name, sector) for name in names if proofs[name, sector].pieces]
    return count_of(sector, proofs, run), _solutions(systems, request, run)


def basis_modulo(sector: Sector, run: Run) -> int:
    """Build the Gröbner basis of each system modulo one prime, from scratch. Returns the sum of the dimensions."""
    systems = [build_system(name, sector) for name in system_names(sector, run.physical)]
    for prime in islice(primes(run.seed), PRIME_ATTEMPTS):
        try:
            return sum(len(Presentation(system).ring(PrimeField(prime)).places) for system in systems)
        except Unlucky:
            continue
    raise IncompleteError(f"no prime gave the bases of {sector}")


def represent_all(sector: Sector, run: Run) -> int:
    """Find and check the representation over ℚ of each system. Returns the number of solutions."""
    found = represent([build_system(name, sector) for name in system_names(sector, run.physical)], run)
    return sum(len(witness.modulus) - 1 for witnesses in found.values() for witness in witnesses)


def prove_all(sectors: Sequence[Sector], run: Run, serial: int = _PARALLEL_COUNT) -> Proofs:
    """A proof for each system of these sectors, largest first. Up to `serial` solutions, no workers start."""
    tasks = [(name, sector, run.seed) for sector in sectors for name in system_names(sector, run.physical)]
    sizes = {task: build_system(*task[:2]).bezout for task in tasks}
    tasks.sort(key=sizes.__getitem__, reverse=True)
    results = run.map(_prove, tasks, "eliminating", total=len(tasks), parallel=sum(sizes.values()) > serial)
    return {task[:2]: proof for task, proof in results}


def count_of(sector: Sector, proofs: Proofs, run: Run) -> Count:
    """The sector's counts from its systems' proofs."""
    own = {name: proofs[name, sector] for name in system_names(sector, run.physical)}
    tallies = {name: proof.tally for name, proof in own.items()}
    return count_from_tallies(sector, "exact", tallies, run.physical, [proof.failure for proof in own.values()])


def prove(system: System, candidates: Iterable[int]) -> Proof:
    """The proof from the first of these primes that gives one."""
    failure = "no prime was tried"
    for attempt, prime in enumerate(candidates):
        try:
            return _prove_modulo(system, prime, attempt + 1)
        except (Unlucky, Refuted) as error:
            failure = f"no prime worked for the {system.name} system; with the last, {error}"
    return Proof([], None, Tally(0), failure)


def _prove(task: tuple[str, Sector, int]) -> Proof:
    name, sector, seed = task
    return prove(build_system(name, sector), islice(primes(seed), PRIME_ATTEMPTS))


def _prove_modulo(system: System, prime: int, patience: int) -> Proof:
    pieces, checked = checked_image(system, prime)
    ordinary = sum(each.ordinary for each in checked)
    rests = [_within(piece, each.rest) for piece, each in zip(pieces, checked, strict=True) if each.rest.degree() > 0]
    if not rests:
        return Proof(pieces, None, Tally(ordinary), degree=system.degree)
    special = merged(rests, system.degree)
    bits = patience * height_estimate(system, system.bezout - ordinary)
    for witness in newton_guesses(system, special, bits):
        try:
            return Proof(pieces, witness, Tally.of(ordinary, check_witness(system, witness)), degree=system.degree)
        except Refuted:
            continue
    if not system.rules.counts_kinds and patience > 1:  # these points are states, whatever their kinds
        return Proof(pieces, None, Tally(ordinary, undecided=system.bezout - ordinary), degree=system.degree)
    raise Unlucky("some solutions are special modulo this prime alone")


def _within(points: ModularPoints, factor: nmod_poly) -> ModularPoints:
    rows = tuple(integers(value % factor) for value in polynomials(points)[1])
    return ModularPoints(points.prime, points.form, integers(factor), rows)


def _solutions(systems: list[System], request: Request, run: Run) -> Iterator[Ranked]:
    found, orbits = represent(systems, run), []
    for system in systems:
        for witness in found[system.name]:
            orbits += isolation.orbits(system.sector, witness, system.degree, _kinds(system, witness), request)
    yield from isolation.described(orbits, run)


def _kinds(system: System, witness: Witness) -> dict[Kind | None, fmpq_poly]:
    """The factor of a checked witness's polynomial for each kind of solution that is listed from this system."""
    modulus, *free = (fmpq_poly(list(row)) for row in (witness.modulus, *witness.numerators[: system.degree]))
    free.append(modulus.derivative())
    ordinary, physical, _ = classify(modulus, free, system.sector.length, system.rules)
    if system.rules.criterion:
        return {"unphysical_singular": ordinary}
    if system.rules.counts_kinds:
        return {"regular": ordinary, "physical_singular": physical}
    return {"regular": ordinary, "physical_singular": physical, None: modulus // (ordinary * physical)}
