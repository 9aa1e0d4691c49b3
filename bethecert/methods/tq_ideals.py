"""Counting straight from the T-Q ideal or the symmetrised Bethe ideal, with no Wronskian argument.

Modulo a prime, the trace form gives each point of the ideal once. Greatest common divisors sort the points into
layers, by the power of u² + 1 in Q, and the gate proves that no solution is missing.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from flint import nmod_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.elimination import as_dictionaries, complete
from bethecert.algebra.equations.point_sets import ModularPoints
from bethecert.algebra.equations.systems import System
from bethecert.algebra.equations.tq_ideals import layer_system, symmetrised_system, tq_system
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.groebner import quotient_ring
from bethecert.algebra.exact.newton_lifting import newton_guesses
from bethecert.algebra.exact.prime_fields import PrimeField, Unlucky
from bethecert.algebra.exact.trace_form import Support, support
from bethecert.algebra.exact.univariate import integers, polynomials
from bethecert.describing.describe import Ranked
from bethecert.describing.request import Request
from bethecert.gate.counts import make_count
from bethecert.gate.layers import accept_layer, conclude_layers, count_shares
from bethecert.gate.receipts import Represented
from bethecert.methods.exact import isolation
from bethecert.methods.exact.images import PRIME_ATTEMPTS, primes
from bethecert.results import Count
from bethecert.running.run import Run
from bethecert.verify.checker.witness import Refuted
from bethecert.verify.checker.zero_sets import classify, modulo_pair
from bethecert.verify.tq_layers import CLASSES, Layer, Shares, ordinary, sorted_points

IDEALS = {"tq": tq_system, "symmetrised": symmetrised_system}
_PARALLEL_DIMENSION, _PARALLEL_POINTS = 5000, 200


class Outcome(NamedTuple):
    """The counts, and the points of each layer that has any, modulo a prime."""

    counts: Count
    layers: dict[int, ModularPoints]


class IdealMethod:
    """The method of one ideal, "tq" or "symmetrised"."""

    def __init__(self, name: str) -> None:
        self.name = name

    def count(self, sectors: Sequence[Sector], run: Run) -> list[Count]:
        """The counts."""
        sizes = {(self.name, sector, run.seed): IDEALS[self.name](sector).bezout for sector in sectors}
        tasks = sorted(sizes, key=sizes.__getitem__, reverse=True)
        parallel = len(tasks) > 1 and sum(sizes.values()) > _PARALLEL_DIMENSION
        done = dict(run.map(_count, tasks, "eliminating", total=len(tasks), parallel=parallel))
        return [done[self.name, sector, run.seed] for sector in sectors]

    def solve(self, sector: Sector, request: Request, run: Run) -> tuple[Count, Iterable[Ranked]]:
        """The counts, and the solutions from each layer's representation over ℚ."""
        counts, layers = study(IDEALS[self.name](sector), islice(primes(run.seed), PRIME_ATTEMPTS))
        return counts, _solutions(sector, layers, request, run)


def study(ideal: System, candidates: Iterable[int]) -> Outcome:
    """The result from the first of these primes that gives a proof. Failing that, two that agree give `modular`."""
    sector, seen, failure = ideal.sector, [], "no prime was tried"

    for prime in candidates:
        try:
            found = support(quotient_ring(as_dictionaries(ideal), ideal.weights, PrimeField(prime), prime))
        except Unlucky as error:
            failure = str(error)
            continue
        layers = _layers(sector, found)
        try:
            claims = [_claim(sector, pairs, layers.get(pairs)) for pairs in range(sector.magnons // 2 + 1)]
            return Outcome(conclude_layers(sector, ideal.name, claims), layers)
        except (Unlucky, Refuted) as error:
            failure = str(error)
        if (shares := _shares(found, sector.length)) in seen:
            reason = f"known modulo two primes, with no proof: {failure}"
            return Outcome(count_shares(sector, ideal.name, shares, reason), layers)
        seen.append(shares)
    return Outcome(make_count(sector, ideal.name, "incomplete", [None] * 4, f"no prime worked: {failure}"), {})


def _count(task: tuple[str, Sector, int]) -> Count:
    name, sector, seed = task
    return study(IDEALS[name](sector), islice(primes(seed), PRIME_ATTEMPTS)).counts


def _layers(sector: Sector, found: Support) -> dict[int, ModularPoints]:
    """Divide Q by u² + 1 for as long as that is possible, and find T."""
    layers, modulus, q, form = {}, found.modulus, [*found.coordinates, found.modulus**0], list(found.form)
    shift = 0
    for pairs in range(sector.magnons // 2 + 1):
        real, imag = modulo_pair(q)
        deeper = modulus.gcd(real).gcd(imag)
        if (own := modulus // deeper).degree() > 0:
            layers[pairs] = _in_layer(layer_system(sector, pairs), form, shift, own, q[:-1])
        modulus, q = deeper, q[2:]
        for power in reversed(range(len(q) - 2)):
            q[power] = q[power] - q[power + 2]
        # The same linear function, in the coefficients of the quotient. Its leading 1 gives a constant.
        form = [low + high for low, high in zip(form, [*form[2:], 0], strict=False)]
        shift += form.pop() if form else 0
    return layers


def _in_layer(system: System, form: list[int], shift: int, modulus: nmod_poly, q: list[nmod_poly]) -> ModularPoints:
    """The points at which form·q + shift is the parameter, with form·q as the parameter."""
    prime = modulus.modulus()
    modulus, *q = (value(nmod_poly([shift, 1], prime)) for value in (modulus, *(value % modulus for value in q)))
    values = complete(system, q, 0 * modulus, lambda value: value % modulus, PrimeField(prime).inverse)
    weights = (*form, *[0] * system.sector.length)
    return ModularPoints(prime, weights, integers(modulus), tuple(map(integers, values)))


def _claim(sector: Sector, pairs: int, points: ModularPoints | None) -> Layer:
    """The layer, with a witness for its points that are not ordinary."""
    if points is None:
        return Layer()
    system, (modulus, values) = layer_system(sector, pairs), polynomials(points)
    sorts = sorted_points(modulus, [*values[: system.degree], modulus**0], sector.length, pairs)
    rest = modulus // sorts[ordinary(pairs)]
    if rest.degree() < 1:
        return Layer(points)
    special = ModularPoints(points.prime, points.form, integers(rest), tuple(integers(row % rest) for row in values))
    return Layer(points, _lifted(sector, pairs, special).witnesses[0])


def _lifted(sector: Sector, pairs: int, points: ModularPoints) -> Represented:
    """The points over ℚ. Heights are near N bits for each point, and the cap ends a lift that leads nowhere."""
    for witness in newton_guesses(layer_system(sector, pairs), points, 512 + 16 * len(points.modulus) * sector.length):
        with suppress(Refuted):
            return accept_layer(sector, pairs, witness)
    raise Unlucky("some solutions did not lift to ℚ")


def _shares(found: Support, length: int) -> Shares:
    """The classes as they are modulo the prime."""
    factors = classify(found.modulus, [*found.coordinates, found.modulus**0], length)
    rest = found.modulus // (factors[0] * factors[1] * factors[2])
    return {
        name: {"points": factor.degree(), "multiplicity": found.multiplicity(factor)}
        for name, factor in zip(CLASSES, (*factors, rest), strict=True)
    }


def _solutions(sector: Sector, layers: dict[int, ModularPoints], request: Request, run: Run) -> Iterator[Ranked]:
    wanted = {int(kind != "regular") for kind in request.kinds}
    tasks = [(sector, pairs, points, request) for pairs, points in layers.items() if pairs in wanted]
    parallel = len(tasks) > 1 and sum(len(task[2].modulus) for task in tasks) > _PARALLEL_POINTS
    results = run.map(_orbits, tasks, "lifting to ℚ", total=len(tasks), parallel=parallel)
    yield from isolation.described([orbit for _, orbits in results for orbit in orbits], run)


def _orbits(task: tuple[Sector, int, ModularPoints, Request]) -> list[isolation.Orbit]:
    sector, pairs, points, request = task
    try:
        return list(isolation.orbits(_lifted(sector, pairs, points), request))
    except Unlucky as error:
        raise IncompleteError(f"{error} in {sector}: try another seed") from None
