"""The one compiled operation on balls: a sum of products, with any number of parts. See docs/balls.md.

Every sum and product of two doubles is formed exactly, as two doubles. Whatever then finds no room in the midpoint
is added to the radius. An array of real balls has the axes (part, number, point), and its last part is the radius.
Complex balls are two such arrays, their real and their imaginary side.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, register_jitable
from numpy.typing import NDArray

from bethecert.compile_cache import compiled

Reals = NDArray[np.float64]

UP = 1 + 2.0**-20
"""A factor that covers the rounding of a bound made by fewer than 2^30 sums and products of nonnegative doubles."""
UNDERFLOW = 2.0**-500

strict = register_jitable(fastmath=False, _nrt=False)


def accumulate(left: Sequence[Reals], right: Sequence[Reals], terms: NDArray[np.intp], sums: Sequence[Reals]) -> None:
    """For each row (k, i, j) of `terms`, add left[i]·right[j] to sums[k]. Each has one or two contiguous sides."""
    a, b = ([(side, (side != 0).any(axis=2), np.abs(side).sum(axis=0)) for side in sides] for sides in (left, right))
    # Always pairs, so that one signature serves.
    pairs = [(sides[0], sides[-1]) for sides in (a, b, sums)]
    _kernel()(*pairs, len(a), len(b), len(sums), terms, *np.empty((2, sums[0].shape[2])))


def _accumulate(
    left: Any, right: Any, sums: Any, a_sides: int, b_sides: int, sides: int, terms: Any, high: Any, low: Any
) -> None:
    for term in range(len(terms)):
        k, i, j = terms[term, 0], terms[term, 1], terms[term, 2]
        for pair in range(a_sides * b_sides):
            a_side, b_side = pair // b_sides, pair % b_sides
            (a, a_used, a_sizes), (b, b_used, b_sizes) = left[a_side], right[b_side]
            total, sign = sums[a_side ^ b_side], -1.0 if a_side & b_side else 1.0
            # Not even a factor that is zero skips this, so a ball that is not finite always spoils the sum.
            for point in range(len(high)):
                x, y = a_sizes[i, point], b_sizes[j, point]
                total[-1, k, point] += x * b[-1, j, point] + a[-1, i, point] * y + UNDERFLOW * ((x != 0) & (y != 0))
            for a_part in range(len(a) - 1):
                for b_part in range(len(b) - 1):
                    if a_used[a_part, i] and b_used[b_part, j]:
                        for point in range(len(high)):
                            x, y = sign * a[a_part, i, point], b[b_part, j, point]
                            high[point], low[point] = x * y, fma(x, y, -(x * y))
                        # Each part passes its exact errors down, and the last passes them to the radius.
                        for part in range(a_part + b_part, len(total) - 1):
                            for point in range(len(high)):
                                x, high[point] = two_sum(total[part, k, point], high[point])
                                total[part, k, point], low[point] = two_sum(x, low[point])
                        for point in range(len(high)):
                            total[-1, k, point] += abs(high[point]) + abs(low[point])
    for side in range(sides):
        _finish(sums[side])


@register_jitable(inline="always")
def _finish(total: Any) -> None:
    """Let parts that cancel do so, which changes no sum, and allow for the rounding of the radii."""
    last = len(total) - 2
    for k in range(total.shape[1]):
        for _ in range(last):
            for part in range(last, 0, -1):
                for point in range(total.shape[2]):
                    pair = two_sum(total[part - 1, k, point], total[part, k, point])
                    total[part - 1, k, point], total[part, k, point] = pair
        for point in range(total.shape[2]):
            total[-1, k, point] *= UP


@strict
def two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum and its exact error."""
    total = a + b
    share = total - a
    return total, (a - (total - share)) + (b - share)


@intrinsic
def fma(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, rounded once."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.fma(*values)

    return types.float64(types.float64, types.float64, types.float64), emit


@cache
def _kernel() -> Any:
    return compiled(_accumulate, "balls", counts_references=False)
