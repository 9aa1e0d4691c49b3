"""Following a circuit's path in Arb, in steps that an estimate of the error chooses.

A long string makes Newton's basin so narrow that a Taylor series of fixed order needs thousands of steps.
"""

from functools import partial
from math import prod

from flint import acb, acb_mat, arb, ctx

from bethecert.algebra.expansions import PART_BITS, Points, from_balls, to_balls
from bethecert.homotopy.tracking.circuit import ONE, TIME, Circuit
from bethecert.homotopy.tracking.follower import Follower, Point, newton_limit, newton_step

_ORDER, _STEPS = 40, 1500
_AIM, _WORST = 1e-6, 1e-2
"""Of the ratio of Newton's second step to its first: what a step aims for, and past what it is refused."""


def extrapolate(circuit: Circuit, point: Points, time: float, goal: float, parts: int) -> Points | None:
    """The end of a circuit's path through this point, with so many parts, or None if it is lost."""
    with ctx.workprec(PART_BITS * parts):
        newton = _Newton(circuit)
        start = newton.limit(arb(time), to_balls(point), strict=False)
        if start is None:
            return None
        path, tolerance, radius = Follower(arb(time), start, _ORDER), newton.basin * _AIM, arb(time)
        for _ in range(_STEPS):
            if (times := path.places)[-1] <= goal:
                return from_balls(path.points[-1], parts)
            target = _next_time(times, tolerance, radius).max(arb(goal)).mid()
            if path.advance(target, partial(newton.limit, target)):
                # The error of the extrapolation is about ∏(t − tᵢ)/radius^order.
                measured = (prod(before - target for before in times) / newton.error).root(len(times))
                tolerance, radius = (newton.basin * _AIM).min(arb(1e-8)), measured.min(2 * radius).mid()
            else:
                radius = (radius * min(0.7, 1e-6 ** (1 / len(times)))).mid()
    return None


def _next_time(times: list[arb], tolerance: arb, radius: arb) -> arb:
    now, allowed = times[-1], (tolerance * radius ** len(times)).mid()
    step = now
    while prod((before - now + step for before in times), start=arb(1)).mid() > allowed:
        step = (step * 0.85).mid()
    return now - step


class _Newton:
    """Newton's method on a circuit, at the precision that is current when it is made.

    It keeps the `error` of the last guess that converged, and the width of the `basin` there.
    """

    def __init__(self, circuit: Circuit) -> None:
        self.circuit, self.slots = circuit, [acb(0)] * len(circuit.degrees)
        self.error = self.basin = self.noise = arb((1, -ctx.prec * 2 // 3))
        for slot, value in {ONE: lambda: acb(1), **circuit.constants}.items():
            self.slots[slot] = acb(value()).mid()
        self.sums = {
            slot: [(source, arb(weight.numerator) / weight.denominator) for source, weight in operation.items()]
            for slot, operation in circuit.operations.items()
            if not isinstance(operation, tuple)
        }

    def limit(self, time: arb, guess: Point, strict: bool = True) -> Point | None:
        """The solution. If `strict`, it must converge at once."""
        allowed = (lambda size: size * _WORST) if strict else None
        found = newton_limit(partial(self._improved, time), guess, self._is_settled, allowed)
        if found is None:
            return None
        point, (first, second, *_) = found
        self.error = (first + self.noise).mid()
        # A second step that is lost in the noise shows only that the basin is far wider than the first.
        self.basin = (self.error * 1e20 if second < self.noise else first**2 / second).max(self.error).mid()
        return point

    def _is_settled(self, sizes: list[arb]) -> bool:
        return len(sizes) > 1 and bool(sizes[-1] < self.noise or sizes[-1] < sizes[0] * 1e-50)

    def _improved(self, time: arb, point: Point) -> Point:
        circuit, slots = self.circuit, self.slots
        slots[TIME : TIME + 1 + circuit.size] = acb(time), *point
        for slot, operation in circuit.operations.items():
            if isinstance(operation, tuple):
                slots[slot] = slots[operation[0]] * slots[operation[1]]
            else:
                slots[slot] = sum([slots[source] * weight for source, weight in self.sums[slot]])
        slopes = acb_mat(circuit.size, circuit.size, [slots[slot] for slot in circuit.jacobian])
        return newton_step(point, slopes, acb_mat(circuit.size, 1, [slots[slot] for slot in circuit.equations]))
