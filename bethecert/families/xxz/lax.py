"""Its six-vertex Lax operator, and the roots at which a Bethe vector takes it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.parameters import ball
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import InputError
from bethecert.describing.decimals import TooWide
from bethecert.describing.request import Request
from bethecert.describing.zeros import Shape, free_zeros
from bethecert.families.xxz.approach import corrected
from bethecert.families.xxz.free_vectors import slater_determinant
from bethecert.families.xxz.limit_states import eta
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.phase_equations import PhaseEquations
from bethecert.families.xxz.solutions import unpacked
from bethecert.methods import method_for
from bethecert.results import Solution
from bethecert.running.limits import check_limit
from bethecert.running.run import Run
from bethecert.spins.operators import Vectors
from bethecert.spins.vectors import Rapidities, Vertex
from bethecert.verify.refine import newton

_DOUBLINGS = 4
_SPLITTING = Fraction(1, 2**70)
"""Roots that coincide, or hold the pair more than once, are parted by moving the chain this much."""


def vertex(sector: Sector, rapidity: acb) -> Vertex:
    model = xxz_model(sector)
    (a, b), c = model.weights(rapidity), model.weights(acb(0, 0.5))[0] * model.sign
    if not sector.chain.open:
        return Vertex(a, b, c)
    delta, field = ball(sector.chain.delta), ball(sector.chain.fields[0])
    if abs(a - delta * b).mid() < abs(b - delta * a).mid():  # B has a − Δb as a factor, and −λ is the same root
        a, b, c = b, a, -c
    return Vertex(a, b, c, (a - (delta - 2 * field) * b, a - (delta + 2 * field) * b))


def pair(sector: Sector, epsilon: arb, others: Sequence[acb]) -> tuple[Vertex, Vertex]:
    """The upper root is moved so that the lower one solves its Bethe equation, which is linear in the upper weights."""
    (a, _, c, _), lower = (vertex(sector, acb(epsilon, side)) for side in (0.5, -0.5))
    rest = [sector.model.weights(root) for root in others]
    by_a, by_b = (PhaseEquations(sector).homogeneous([lower[:2], unit, *rest])[0] for unit in ((1, 0), (0, 1)))
    b = -a * by_a / by_b
    return Vertex(a, b, c * ((a * a + b * b - 2 * ball(sector.chain.delta) * a * b) / c**2).sqrt()), lower


def direct_vector(solution: Solution) -> Vectors | None:
    """Free fermions that come from no chain beside theirs have their Slater determinant."""
    sector = solution.sector
    unreached = 2 * sector.magnons > sector.length and not sector.model.reaches_past_equator
    is_free = sector.chain.delta == 0 and (unreached or (solution.kind == "limit" and solution.inner_q is None))
    return slater_determinant(solution) if is_free else None


def rapidities(solution: Solution) -> Iterator[Rapidities]:
    """A `limit` has those of the chain η away, whose vector differs from its limit by far less than a double shows."""
    place = solution.sector
    if place.model.is_degenerate and solution.kind == "limit":
        place = replace(place, chain=xxz_model(place).perturbed(eta(solution.digits)))
    start = _start(place, solution)
    bits = max([512, *(2 * value.real.bits() for value in start)])
    for nearby in filter(None, (place.chain, xxz_model(place).split(_SPLITTING))):
        for doubling in range(_DOUBLINGS):
            with ctx.workprec(bits << doubling):
                found = _refined(replace(place, chain=nearby), start)
            if found:
                yield found


def _refined(sector: Sector, start: list[acb]) -> Rapidities | None:
    """At the current precision, from the lower coefficients of Q in the system's variable."""
    model, paired = xxz_model(sector), False
    try:
        if model.is_degenerate:
            weights = (
                model.weights(model.rapidity(zero)) for zero in free_zeros(model, acb_poly([*start, 1]), Shape(), 256)
            )
            phases = newton(PhaseEquations(sector), [a / b for a, b in weights], 12) if start else []
            zeros = [model.inner_root(phase, acb(1)) for phase in phases]
        else:
            point = corrected(build_system("wronskian", sector), start, strict=False)
            if point is None:
                return None
            blur = arb(0, arb((1, -ctx.prec * 5 // 8)))
            whole = acb_poly([*(value + acb(blur, blur) for value in point[: sector.magnons]), 1])
            paired = not sector.chain.open and all(whole(pole).contains(0) for pole in model.poles())
            zeros = free_zeros(model, whole, Shape(int(paired)), ctx.prec // 2)
    except TooWide:
        return None
    return Rapidities(sector, [model.rapidity(zero.mid()).mid() for zero in zeros], paired, ctx.prec, enclosed=False)


def _start(sector: Sector, solution: Solution) -> list[acb]:
    """A solution that was read from a file has only its digits. If those do not settle it, its sector is solved."""
    if solution.inner_q is not None:
        return unpacked(solution.inner_q)
    with ctx.workprec(4 * solution.digits + 512):
        given = [acb(*pair) for pair in solution.q_text[:-1]]
        start = list(xxz_model(sector).inner(given).coeffs()[:-1])
        if sector.model.is_degenerate:
            return start
        point = None if solution.kind == "limit" else corrected(build_system("wronskian", sector), start, strict=True)
        if point is not None:
            slack = arb(10) ** (2 - solution.digits) * (1 + sum(map(abs, given)))
            found = xxz_model(sector).outer(point[: sector.magnons]).coeffs()
            if all(abs(a - b) < slack for a, b in zip(given, found, strict=False)):
                return point[: sector.magnons]
    listed = _listing(replace(sector, chain=solution.chain), solution.digits)
    matches = [other.inner_q for other in listed if other.q_text == solution.q_text and other.inner_q is not None]
    if len(matches) != 1:
        cause = "fits several states: ask for more digits" if matches else "does not solve the Bethe equations"
        raise InputError(f"the Q of this Solution {cause}")
    return unpacked(matches[0])


@lru_cache(maxsize=1)
def _listing(sector: Sector, digits: int) -> list[Solution]:
    check_limit("homotopy", sector)
    with Run() as run:
        return [ranked.solution for ranked in method_for("homotopy", [sector]).solve(sector, Request(digits), run)[1]]
