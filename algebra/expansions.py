"""Multiprecision numbers as unevaluated sums of doubles: the form in which points are stored and sent.

An array of points has shape (count, unknowns, parts) and type complex128. A coordinate is the exact sum of
its parts, largest first.
"""

from collections.abc import Sequence

import numpy as np
from flint import acb, ctx
from numpy.typing import NDArray

Points = NDArray[np.complex128]

PART_BITS = 53


def to_balls(point: Points) -> list[acb]:
    """Balls at the current precision that contain the coordinates of one point."""
    return [sum(map(acb, parts[1:]), acb(parts[0])) for parts in point.tolist()]


def from_balls(balls: Sequence[acb], parts: int) -> Points:
    """One point near the midpoints of `balls`."""
    point = np.zeros((len(balls), parts), np.complex128)
    with ctx.workprec(PART_BITS * parts + 64):
        for index, ball in enumerate(balls):
            rest = ball.mid()
            for part in range(parts):
                point[index, part] = value = complex(rest)
                rest = (rest - acb(value)).mid()
    return point


def with_parts(points: Points, parts: int) -> Points:
    """A copy of `points` with `parts` parts: padded with zeros, or cut."""
    resized = np.zeros((*points.shape[:-1], parts), np.complex128)
    shared = min(parts, points.shape[-1])
    resized[..., :shared] = points[..., :shared]
    return resized
