"""Following one path in Arb, by extrapolation from the points behind it.

A long string makes Newton's basin so narrow that a Taylor series of fixed order needs thousands of steps. The order
here is high, and costs nothing but the points that were found already.
"""

from math import prod

from flint import acb, acb_mat, arb, ctx

from bethecert.algebra.expansions import PART_BITS, Points, from_balls, to_balls
from bethecert.homotopy.tracking.circuit import ONE, TIME, Circuit

_ORDER, _STEPS, _NEWTON_STEPS = 40, 1500, 12
_AIM, _WORST = 1e-6, 1e-2
"""Of the ratio of Newton's second step to its first: what a step aims for, and past what it is refused."""

Known = list[tuple[arb, list[acb]]]


def extrapolate(circuit: Circuit, point: Points, time: float, goal: float, parts: int) -> Points | None:
    """The end of the path through this point, with so many parts, or None if it is lost."""
    with ctx.workprec(PART_BITS * parts):
        newton = _Newton(circuit)
        found = newton.limit(arb(time), to_balls(point), strict=False)
        if found is None:
            return None
        known: Known = [(arb(time), found[0])]
        tolerance, radius = found[2] * _AIM, arb(time)
        for _ in range(_STEPS):
            if known[-1][0] <= goal:
                return from_balls(known[-1][1], parts)
            target = _next_time(known, tolerance, radius).max(arb(goal)).mid()
            found = newton.limit(target, _predicted(known, target), strict=True)
            if found is None:
                radius = (radius * min(0.7, 1e-6 ** (1 / len(known)))).mid()
                continue
            end, error, basin = found
            # The error of the extrapolation is about ∏(t − tᵢ)/radius^order.
            measured = (prod(before - target for before, _ in known) / error).root(len(known))
            tolerance, radius = (basin * _AIM).min(arb(1e-8)), measured.min(2 * radius).mid()
            known = [*known[1 - _ORDER :], (target, end)]
    return None


def _next_time(known: Known, tolerance: arb, radius: arb) -> arb:
    now, allowed = known[-1][0], (tolerance * radius ** len(known)).mid()
    step = now
    while prod((before - now + step for before, _ in known), start=arb(1)).mid() > allowed:
        step = (step * 0.85).mid()
    return now - step


def _predicted(known: Known, target: arb) -> list[acb]:
    """By Lagrange's formula."""
    times = [time for time, _ in known]
    weights = [
        prod((target - other) / (time - other) for other in times[:at] + times[at + 1 :])
        for at, time in enumerate(times)
    ]
    return list((acb_mat([weights]).mid() * acb_mat([point for _, point in known])).mid().entries())


class _Newton:
    """Newton's method on a circuit, at the precision that is current when it is made."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit, self.slots = circuit, [acb(0)] * len(circuit.degrees)
        for slot, value in {ONE: lambda: acb(1), **circuit.constants}.items():
            self.slots[slot] = acb(value()).mid()
        self.sums = {
            slot: [(source, arb(weight.numerator) / weight.denominator) for source, weight in operation.items()]
            for slot, operation in circuit.operations.items()
            if not isinstance(operation, tuple)
        }

    def limit(self, time: arb, point: list[acb], strict: bool) -> tuple[list[acb], arb, arb] | None:
        """The solution, the error of `point` and the width of the basin. If `strict`, it must converge at once."""
        sizes: list[arb] = []
        floor = arb((1, -ctx.prec * 2 // 3))
        for _ in range(_NEWTON_STEPS):
            steps = self._step(time, point)
            point = [(value - step).mid() for value, step in zip(point, steps, strict=True)]
            sizes.append(sum((abs(a) / (1 + abs(b)) for a, b in zip(steps, point, strict=True)), floor).mid())
            settled = sizes[-1] < 2 * floor or sizes[-1] < sizes[0] * 1e-50
            if len(sizes) > 1 and settled:
                # A second step that is lost in the noise shows only that the basin is far wider than the first.
                basin = sizes[0] * 1e20 if sizes[1] < 2 * floor else sizes[0] ** 2 / sizes[1]
                return point, sizes[0], basin.max(sizes[0]).mid()
            if not sizes[-1].is_finite() or (strict and len(sizes) > 1 and not sizes[-1] < sizes[-2] * _WORST):
                return None
        return None

    def _step(self, time: arb, point: list[acb]) -> list[acb]:
        circuit, slots = self.circuit, self.slots
        slots[TIME : TIME + 1 + circuit.size] = acb(time), *point
        for slot, operation in circuit.operations.items():
            if isinstance(operation, tuple):
                slots[slot] = slots[operation[0]] * slots[operation[1]]
            else:
                slots[slot] = sum([slots[source] * weight for source, weight in self.sums[slot]])
        slopes = acb_mat(circuit.size, circuit.size, [slots[slot] for slot in circuit.jacobian]).mid()
        values = acb_mat(circuit.size, 1, [slots[slot] for slot in circuit.equations]).mid()
        return list(slopes.solve(values, nonstop=True, algorithm="approx").entries())
