"""Following one path in Arb, by extrapolation from the points behind it and Newton's method. Nothing here is a proof.

The order may be high, and costs nothing but the points that were found already. The caller supplies the equations,
and says where to step, since a good step depends on what waits at the end of the path.
"""

from collections.abc import Callable, Sequence
from math import prod

from flint import acb, acb_mat, arb

_NEWTON_STEPS = 12

Point = list[acb]


class Follower:
    """The last `order` points of a path, and the places of its parameter at which they lie.

    Each of the `monic` ranges of unknowns holds the lower coefficients of a polynomial whose roots may grow without
    bound. It is extrapolated after division by its largest coefficient, which takes away the poles.
    """

    def __init__(self, place: arb, point: Point, order: int, monic: Sequence[slice] = ()) -> None:
        self.places, self.points, self.order, self.monic = [place], [point], order, monic

    def advance(self, place: arb, correct: Callable[[Point], Point | None]) -> bool:
        """Step to this place, if `correct` finds a solution from the guess there."""
        if found := correct(self._guess(place)):
            self.places, self.points = [*self.places, place][-self.order :], [*self.points, found][-self.order :]
        return bool(found)

    def _guess(self, target: arb) -> Point:
        """By Lagrange's formula."""
        weights = [
            prod((target - other) / (place - other) for other in self.places[:at] + self.places[at + 1 :])
            for at, place in enumerate(self.places)
        ]
        guess = []
        for columns in self.monic:
            rows = [[*point[columns], acb(1)] for point in self.points]
            largest = max(range(len(rows[-1])), key=lambda index: abs(rows[-1][index]).mid())
            *lower, leading = _combined([a / row[largest] for a, row in zip(weights, rows, strict=True)], rows)
            guess += [value / leading for value in lower]
        return guess or _combined(weights, self.points)


def _combined(weights: Point, rows: list[Point]) -> Point:
    return list((acb_mat([weights]).mid() * acb_mat(rows)).mid().entries())


def _relative_change(before: Point, after: Point) -> arb:
    return sum((abs(a - b) / (1 + abs(b)) for a, b in zip(before, after, strict=True)), arb(0)).mid()


def newton_limit(
    improve: Callable[[Point], Point],
    point: Point,
    is_settled: Callable[[list[arb]], bool],
    allowed: Callable[[arb], arb] | None,
    size: Callable[[Point, Point], arb] = _relative_change,
) -> tuple[Point, list[arb]] | None:
    """Improve a point until the sizes of the steps are settled. `allowed` bounds each size, given the one before."""
    sizes: list[arb] = []
    for _ in range(_NEWTON_STEPS):
        before, point = point, improve(point)
        sizes.append(size(before, point))
        if is_settled(sizes):
            return point, sizes
        if not sizes[-1].is_finite() or (allowed and len(sizes) > 1 and not sizes[-1] < allowed(sizes[-2])):
            return None
    return None


def newton_step(point: Point, slopes: acb_mat, values: acb_mat) -> Point:
    """The next point, from the Jacobian and the residuals at this one."""
    steps = slopes.mid().solve(values.mid(), nonstop=True, algorithm="approx").entries()
    return [(value - step).mid() for value, step in zip(point, steps, strict=True)]
