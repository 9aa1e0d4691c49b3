"""Turning the suspect boxes of one system into a witness."""

from collections.abc import Sequence
from contextlib import suppress

from flint import acb, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import System, build_system
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.reconstruction import guess_witness
from bethecert.gate.receipts import Witnessed
from bethecert.gate.witnesses import accept_witness
from bethecert.verify.boxes import Boxes
from bethecert.verify.checker.krawczyk import jacobian, residual
from bethecert.verify.checker.witness import Refuted

_DOUBLINGS, _NEWTON_STEPS = 8, 40


def find_witness(sector: Sector, name: str, suspects: Sequence[Boxes]) -> Witnessed | None:
    """Refine the suspects until a witness can be read off their digits, and passes the gate."""
    system, points, known = build_system(name, sector), [], 64
    for box in suspects:
        with ctx.workprec(box.bits):
            points.append([_snapped(ball) for ball in box.box(0).balls()])
    guard, bits = max(box.bits for box in suspects), 128 + len(points) * sector.length // 3
    for _ in range(_DOUBLINGS):
        try:
            points, known = [_refined(system, point, known, bits, guard) for point in points], bits
        except IncompleteError:
            break
        with ctx.workprec(bits + 64), suppress(Refuted):
            doubt = acb(*[arb(0, arb((1, -bits)))] * 2)
            if witness := guess_witness([[_widened(x, doubt) for x in point] for point in points], system.degree):
                return accept_witness(sector, name, witness)
        bits *= 2
    return None


def _snapped(ball: acb) -> acb:
    """The midpoint, with zero for a part that may be zero.

    Most suspects are real and symmetric. Newton's method keeps their exact zeros, and arithmetic on those is free.
    """
    return acb(*(arb(0) if part.contains(0) else part.mid() for part in (ball.real, ball.imag)))


def _widened(value: acb, doubt: acb) -> acb:
    if value.is_zero():
        return value
    return value + (doubt.real if value.imag.is_zero() else doubt)


def _refined(system: System, point: list[acb], known: int, bits: int, guard: int) -> list[acb]:
    """Newton's method from about `known` correct bits after the point to `bits`. Guarantees nothing.

    The Jacobian needs only as many bits as the step adds, and the `guard` against ill-conditioning.
    """
    for _ in range(_NEWTON_STEPS):
        goal = min(2 * known, bits + 32)
        with ctx.workprec(goal + guard):
            values = residual(system, point).mid()
        with ctx.workprec(max(0, goal - known) + guard):
            slopes = jacobian(system, [(+value).mid() for value in point]).mid()
            changes = slopes.solve(values, nonstop=True, algorithm="approx").entries()
            moved = sum(map(abs, changes), arb(0)).mid()
        if not moved.is_finite():
            break
        with ctx.workprec(goal + guard):
            point = [(value - change).mid() for value, change in zip(point, changes, strict=True)]
        mantissa, exponent = moved.man_exp()
        before = -int(exponent) - int(mantissa).bit_length() if mantissa else goal + guard
        if goal > bits and 2 * before > bits + guard and before >= known - 32:
            return point
        known = max(64, min(goal + guard // 2, 2 * before - 64))
    raise IncompleteError(f"a solution of {system.sector} could not be refined to {bits} bits")
