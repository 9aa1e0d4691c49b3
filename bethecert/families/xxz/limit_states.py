"""A state of a degenerate chain, from its proved box on the chain that is η away."""

from collections.abc import Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from itertools import permutations
from typing import Any

from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.parameters import ball
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import System
from bethecert.describing.decimals import TooWide
from bethecert.describing.describe import ORDER_DIGITS, Ranked, describe, from_zeros, with_enough_bits
from bethecert.describing.proved_boxes import tightening
from bethecert.describing.request import Request
from bethecert.describing.zeros import Shape, free_zeros
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.phase_equations import PhaseEquations
from bethecert.results import Solution
from bethecert.verify.refine import find_box, newton


def eta_exponent(digits: int) -> int:
    """η is 10 to minus this power."""
    return max(digits, 16) + 8


def eta(digits: int) -> Fraction:
    """How far a degenerate chain is moved, if so many digits are asked for."""
    return Fraction(1, 10 ** eta_exponent(digits))


def describe_beside(sector: Sector, system: System, box: Sequence[acb], request: Request) -> Ranked:
    """`regular`, if the state is proved as a simple solution on the chain itself, and else its `limit`."""
    beside, enclose, step = system.sector, tightening(system, box, sector.magnons), eta(request.digits)
    model, bits = xxz_model(beside), 4 * int(1 / step).bit_length() + 192
    with ctx.workprec(4 * bits):
        lower = enclose(2 * bits)
        q = model.outer(lower)
        energy = model.energy(q, model.transfer(q)) + arb(0, ball(step * sector.length / 2).upper())
        phases = _phases(beside, lower, bits)
    with ctx.workprec(bits):
        proved = None if phases is None else _simple_solution(sector, phases, energy, ball(step))
        note = None if proved is not None else _why(sector, phases, ball(step))
    if proved is not None:
        return describe_phases(sector, proved, request)
    return as_limit(sector, describe(beside, None, enclose, request), energy, note)


def as_limit(sector: Sector, beside: Ranked, energy: arb, note: str | None) -> Ranked:
    """A solution of the chain η away, and its energy there, as a state of the sector's own chain."""
    key, solution = beside
    exponent = eta_exponent(solution.digits)
    text, rank = (_energy_text(energy, digits, exponent) for digits in (solution.digits, ORDER_DIGITS))
    labels: dict[str, Any] = {"kind": "limit", "kind_status": "numerical", "note": note, "energy_text": text}
    labels["chain"] = sector.chain
    return Ranked((key[0], float(rank), *key[2:]), Solution(**vars(solution) | labels))


def describe_phases(sector: Sector, box: Sequence[acb], request: Request) -> Ranked:
    """The regular solution in a proved box of phases exp(ip)."""
    phases = tightening(PhaseEquations(sector), box)

    def attempt(bits: int) -> Ranked:
        zeros = [sector.model.inner_root(phase, acb(1)) for phase in phases(bits)]
        return from_zeros(sector, "regular", acb_poly.from_roots(zeros), zeros, request)

    return with_enough_bits(sector, request, attempt)


def _phases(sector: Sector, lower: Sequence[acb], bits: int) -> list[acb] | None:
    """None if a root may be ±i/2."""
    try:
        zeros = free_zeros(xxz_model(sector), acb_poly([*lower, 1]), Shape(), bits)
    except TooWide:
        return None
    weights = [sector.model.weights(sector.model.rapidity(zero)) for zero in zeros]
    return [(a / b).mid() for a, b in weights] if all(abs(a * b) > 0 for a, b in weights) else None


def _simple_solution(sector: Sector, phases: list[acb], energy: arb, step: arb) -> list[acb] | None:
    """A proved box on the chain itself, beside these phases and with this energy."""
    if not phases:
        return []
    equations, centre = PhaseEquations(sector), phases
    for steps in (1, 8):
        centre = newton(equations, centre, steps)
        if not all(abs(a / b - 1) < step.sqrt() for a, b in zip(centre, phases, strict=True)):
            return None
    box = find_box(equations, centre)
    if box is None or not xxz_model(sector).are_admissible(box.balls()):
        return None
    return box.balls() if xxz_model(sector).energy_of(box.balls()).overlaps(energy) else None


def _why(sector: Sector, phases: list[acb] | None, step: arb) -> str:
    if phases is None:
        return "it holds the pair ±i/2"
    twice, both = 2 * ball(sector.chain.delta), [(x, 1 / x)[: 1 + sector.chain.open] for x in phases]
    if any(min(abs(x).mid(), abs(1 / x).mid()) < step.root(4) for x in phases):
        return "it has roots that tend to ±i/2"
    # Several roots that run off together share the small factor.
    far = [abs(x * x - twice * x + 1) < step.root(sector.magnons) * 100 for x in phases]
    near = [choices for choices, runs_off in zip(both, far, strict=True) if not runs_off]
    links = [1 - twice * x + x * y for first, second in permutations(near, 2) for x in first for y in second]
    strings = any(abs(link) < step.sqrt() for link in links)
    causes = ["an exact complete string"] * strings + ["roots at infinity"] * any(far)
    return f"it has {' and '.join(causes)}" if causes else "it is not a simple solution of the Bethe equations"


def _energy_text(energy: arb, digits: int, exponent: int) -> str:
    """To `digits` significant digits, but to no place that η could change."""
    place = 4 - exponent
    with ctx.workprec(4 * exponent + 64):
        units = int((energy.mid() * arb(10) ** -place + 0.5).mid().floor().unique_fmpz())
    rounded = Context(prec=digits, rounding=ROUND_HALF_EVEN).create_decimal(Decimal(f"{units}e{place}"))
    return str(rounded).lower() if units else "0"
