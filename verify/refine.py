"""Finding a box around an approximate solution, and shrinking a box that holds a solution."""

from collections.abc import Sequence
from math import lgamma, log

from flint import acb, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.elimination import complete
from bethecert.algebra.equations.systems import System
from bethecert.algebra.errors import IncompleteError
from bethecert.verify.checker.krawczyk import Box, Equations, column, holds_one_solution, jacobian, linearise, residual

_FREE_STEPS = 30


def newton(system: Equations, point: Sequence[acb], steps: int) -> list[acb]:
    """`point` after at most so many of Newton's steps at the current precision. Guarantees nothing."""
    current = [value.mid() for value in point]
    for _ in range(steps):
        changes = _newton_step(system, current)
        current = [(value - change).mid() for value, change in zip(current, changes, strict=True)]
        if _relative(changes, current) < arb((1, -ctx.prec * 2 // 5)):
            break
    return current


def _newton_step(system: Equations, point: Sequence[acb]) -> list[acb]:
    slopes, values = jacobian(system, point).mid(), residual(system, point).mid()
    return list(slopes.solve(values, nonstop=True, algorithm="approx").entries())


def _relative(changes: Sequence[acb], point: Sequence[acb]) -> arb:
    return sum((abs(change) / (1 + abs(value)) for change, value in zip(changes, point, strict=False)), arb(0))


def find_box(system: Equations, centre: Sequence[acb]) -> Box | None:
    """A box around `centre` that passed Krawczyk's test at the current precision, or None.

    Its radii are powers of two, some way above the error of `centre`.
    """
    # One relative radius for all coordinates: a coordinate that is exactly zero still gets room.
    relative = 4 * _relative(_newton_step(system, centre), centre) + arb((1, 48 - ctx.prec))
    if not relative.is_finite():
        return None
    box = Box(list(centre), [_power_of_two_above(relative * (1 + abs(value))) for value in centre])
    for _ in range(3):
        if holds_one_solution(system, box):
            return box
        inverse, spread = linearise(system, box.balls())
        image = (spread * column(box.offsets()) - inverse * residual(system, centre)).entries()
        if not all(value.is_finite() for value in image):
            break
        radii = [radius.max(4 * abs(value)) for radius, value in zip(box.radii, image, strict=True)]
        box = Box(box.centre, [_power_of_two_above(radius) for radius in radii])
    return None


def working_bits(sector: Sector) -> int:
    """Enough to prove a box, which must be narrower than 1/condition. The condition grows like N!."""
    return 128 + int(2 * lgamma(sector.length + 1) / log(2))


def box_from_free(system: System, free: Sequence[acb]) -> list[acb] | None:
    """Balls that hold exactly one solution, found by Newton's method from the coefficients of Q, or q, alone.

    P is solved for afresh at each step, since Newton's basin in P and Q together is far too small.
    """
    with ctx.workprec(working_bits(system.sector)):
        point = [value.mid() for value in free]
        for _ in range(_FREE_STEPS):
            whole = complete(
                system, point[: system.degree], acb(0), lambda value: value, lambda number: 1 / acb(number)
            )
            point = newton(system, whole, 1)
            change = _relative([a - b for a, b in zip(point[: system.degree], whole, strict=False)], point)
            if change < arb((1, -ctx.prec // 2)):
                box = find_box(system, newton(system, point, 1))
                return box and box.balls()
            if not change < 100:
                break
    return None


def tighten(system: Equations, balls: Sequence[acb], bits: int) -> list[acb]:
    """Balls with radii below 2^−bits that contain every solution that `balls` contain.

    For any m in X, a solution x in X lies in m − Y·F(m) + (I − Y·J(X))·(x − m), so no step can lose it. Three
    steps share one X. The balls must be small enough to contract, as those of a proved box are.
    """
    current = list(balls)
    headroom = 64 + max(_log2(abs(value).upper() + 1) for value in current)
    accuracy = _accuracy(current)
    while accuracy < bits:
        with ctx.workprec(min(bits, 4 * max(accuracy, 64)) + headroom):
            region = current
            inverse, spread = linearise(system, region)
            for _ in range(3):
                middle = [_point_in(outer, value.mid()) for outer, value in zip(region, current, strict=True)]
                offsets = column([value - mid for value, mid in zip(current, middle, strict=True)])
                current = (column(middle) - inverse * residual(system, middle) + spread * offsets).entries()
        if not all(value.is_finite() for value in current) or headroom > 64 * (bits + 1024):
            raise IncompleteError(f"a solution of {system.sector} could not be refined to {bits} bits")
        before, accuracy = accuracy, _accuracy(current)
        if accuracy < before + 16:
            headroom *= 2
    return current


def _point_in(ball: acb, wanted: acb) -> acb:
    """The exact point `wanted`, with the midpoint's part in place of any part that lies outside `ball`."""
    if ball.contains(wanted):
        return wanted
    pairs = ((ball.real, wanted.real), (ball.imag, wanted.imag))
    return acb(*(part if side.contains(part) else side.mid() for side, part in pairs))


def _log2(value: arb) -> int:
    """The least e with midpoint < 2^e, for a positive midpoint."""
    mantissa, exponent = value.mid().man_exp()
    return int(exponent) + int(mantissa).bit_length()


def _power_of_two_above(value: arb) -> arb:
    return arb((1, _log2(value.upper())))


def _accuracy(balls: Sequence[acb]) -> int:
    widest = max(max(value.real.rad(), value.imag.rad()) for value in balls)
    return 1 << 60 if widest.is_zero() else -_log2(widest)
