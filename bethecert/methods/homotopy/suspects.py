"""Turning the suspect boxes of one system into a checked witness."""

import time
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import System, build_system
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.reconstruction import form_value, guess_witness
from bethecert.verify.boxes import Boxes
from bethecert.verify.checker.krawczyk import jacobian, residual
from bethecert.verify.checker.witness import Refuted, Special, check_witness
from bethecert.verify.refine import tighten

_DOUBLINGS, _NEWTON_STEPS = 8, 40


class Suspects(NamedTuple):
    """The suspect boxes of a system, in groups."""

    system: str
    sector: Sector
    boxes: list[Boxes]


class Settled(NamedTuple):
    """A checked witness, and for each suspect whether it is physical. With no witness, nothing is settled."""

    witness: Witness | None
    physical: list[bool]
    seconds: float = 0.0


def settle(suspects: Suspects) -> Settled:
    """Refine the suspects until a witness can be read off their digits, and passes the exact check."""
    started, system = time.process_time(), build_system(suspects.system, suspects.sector)
    enclosures: list[list[acb]] = []
    for boxes in suspects.boxes:
        with ctx.workprec(boxes.bits):
            enclosures += [boxes.box(row).balls() for row in range(len(boxes.radii))]
    guard = max(boxes.bits for boxes in suspects.boxes)
    points, known = [[_snapped(ball) for ball in balls] for balls in enclosures], 64
    bits = 128 + len(points) * suspects.sector.length // 3
    for _ in range(_DOUBLINGS):
        try:
            points, known = [_refined(system, point, known, bits, guard) for point in points], bits
            with ctx.workprec(bits + 64):
                doubt = acb(*[arb(0, arb((1, -bits)))] * 2)
                witness = guess_witness([[_widened(x, doubt) for x in point] for point in points], system.degree)
            physical = witness and _classify(system, witness, check_witness(system, witness), enclosures, bits)
        except Refuted:
            physical = None
        except IncompleteError:
            break
        if physical:
            return Settled(witness, physical, time.process_time() - started)
        bits *= 2
    return Settled(None, [], time.process_time() - started)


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


def _classify(
    system: System, witness: Witness, special: Special, enclosures: list[list[acb]], most: int
) -> list[bool] | None:
    """Which boxes are physical, or None if `most` bits cannot tell of which factor a box's solution is a zero."""
    factors, flags = [acb_poly(factor.numer().coeffs()) for factor in special], []
    for balls in enclosures:
        bits = 64
        while True:
            with ctx.workprec(bits + 64):
                physical, dropped = (factor(form_value(witness.form, balls)).contains(0) for factor in factors)
            if physical != dropped or bits > most:
                break
            bits *= 4
            balls = tighten(system, balls, bits)
        if physical == dropped:
            return None
        flags.append(physical)
    # The tally is read off these flags, so both numbers must be those that the verifier proved.
    proved = [flags.count(True), flags.count(False)] == [factor.degree() for factor in special]
    return flags if proved else None
