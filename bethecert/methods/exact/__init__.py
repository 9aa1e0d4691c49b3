"""`--method exact`: the Wronskian and singular systems by elimination, with no floating point in a count."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from flint import nmod_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints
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
from bethecert.gate.ledger import Conclusion, Ledger
from bethecert.gate.receipts import Modular, Receipt
from bethecert.gate.witnesses import accept_pieces, accept_witness
from bethecert.methods.exact.images import PRIME_ATTEMPTS, image, primes
from bethecert.methods.exact.rational import PARALLEL_SIZE, represent
from bethecert.results import Count
from bethecert.running.run import Run
from bethecert.verify.checker.witness import Refuted

_PARALLEL_COUNT = 3000


class Attempt(NamedTuple):
    """The receipts for one system. If no prime worked, there are none, and `failure` says why."""

    receipts: list[Receipt]
    failure: str | None = None


def count(sectors: Sequence[Sector], run: Run) -> list[Count]:
    """The counts."""
    return [found.count for found in conclude_all(sectors, run)]


def solve(sector: Sector, request: Request, run: Run) -> tuple[Count, Iterable[Ranked]]:
    """The counts, and the solutions from each system's representation over ℚ."""
    (found,) = conclude_all([sector], run, PARALLEL_SIZE)
    names = system_names(sector, "unphysical_singular" not in request.kinds)
    return found.count, _solutions([build_system(name, sector) for name in names if found.modular(name)], request, run)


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
    return sum(len(witness.modulus) - 1 for receipt in found.values() for witness in receipt.witnesses)


def conclude_all(sectors: Sequence[Sector], run: Run, serial: int = _PARALLEL_COUNT) -> list[Conclusion]:
    """The conclusion for each sector. Large systems go first, and up to `serial` solutions, no workers start."""
    tasks = [(name, sector, run.seed) for sector in sectors for name in system_names(sector, run.physical)]
    sizes = {task: build_system(*task[:2]).bezout for task in tasks}
    tasks.sort(key=sizes.__getitem__, reverse=True)
    done = dict(
        run.map(attempt_with_seed, tasks, "eliminating", total=len(tasks), parallel=sum(sizes.values()) > serial)
    )
    return [
        conclude(sector, run.physical, [done[name, sector, run.seed] for name in system_names(sector, run.physical)])
        for sector in sectors
    ]


def conclude(sector: Sector, physical: bool, attempts: Sequence[Attempt]) -> Conclusion:
    """What the gate makes of the attempts at a sector's systems."""
    ledger = Ledger(sector, physical)
    for each in attempts:
        for receipt in each.receipts:
            ledger.enter(receipt)
    return ledger.conclude("exact", [each.failure for each in attempts])


def attempt(system: System, candidates: Iterable[int]) -> Attempt:
    """The receipts from the first of these primes that gives enough."""
    failure = "no prime was tried"
    for patience, prime in enumerate(candidates, 1):
        try:
            return Attempt(_receipts(system, prime, patience))
        except (Unlucky, Refuted) as error:
            failure = f"no prime worked for the {system.name} system; with the last, {error}"
    return Attempt([], failure)


def attempt_with_seed(task: tuple[str, Sector, int]) -> Attempt:
    """The attempt at a system of a sector, with the primes of a seed."""
    name, sector, seed = task
    return attempt(build_system(name, sector), islice(primes(seed), PRIME_ATTEMPTS))


def as_one(receipt: Modular) -> ModularPoints:
    """The pieces as one, for a certificate."""
    try:
        return merged(list(receipt.pieces), build_system(receipt.system, receipt.sector).degree)
    except Unlucky as error:
        raise IncompleteError(f"{error}: try another seed") from None


def _receipts(system: System, prime: int, patience: int) -> list[Receipt]:
    found = accept_pieces(system.sector, system.name, image(system, prime))
    rests = [_within(piece, rest) for piece, rest in zip(found.pieces, found.rests, strict=True) if len(rest) > 1]
    if not rests:
        return [found]
    bits = patience * height_estimate(system, system.bezout - found.ordinary)
    for witness in newton_guesses(system, merged(rests, system.degree), bits):
        with suppress(Refuted):
            return [found, accept_witness(system.sector, system.name, witness)]
    if not system.rules.counts_kinds and patience > 1:  # these points are states, whatever their kinds
        return [found]
    raise Unlucky("some solutions are special modulo this prime alone")


def _within(points: ModularPoints, factor: tuple[int, ...]) -> ModularPoints:
    divisor = nmod_poly(list(factor), points.prime)
    rows = tuple(integers(value % divisor) for value in polynomials(points)[1])
    return ModularPoints(points.prime, points.form, factor, rows)


def _solutions(systems: list[System], request: Request, run: Run) -> Iterator[Ranked]:
    from bethecert.methods.exact import isolation  # a count needs none of it

    found = represent(systems, run)
    yield from isolation.described(
        [o for system in systems for o in isolation.orbits(found[system.name], request)], run
    )
