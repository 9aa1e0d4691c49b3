"""Compiled ball arithmetic on sums of doubles, at many points at once. See docs/wide-proof.md.

Every sum and product of two doubles is formed exactly, as two doubles. Whatever then finds no room in the midpoint
is added to the radius. The size of a complex number is |Re| + |Im|, and a radius bounds the size of the error.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from bethecert.compile_cache import compiled
from bethecert.verify.compiled.double_double import _fma, _two_sum

Reals = NDArray[np.float64]

_ROUNDING = 1 + 2.0**-20
UNDERFLOW = 2.0**-500


class Balls(NamedTuple):
    """Midpoints as (number, real or imaginary side, part, point), and radii as (number, point)."""

    parts: Reals
    radii: Reals

    @classmethod
    def exact(cls, values: NDArray[np.complex128]) -> "Balls":
        """From values given as (point, number, part)."""
        parts = np.ascontiguousarray(np.stack([values.real, values.imag]).transpose(2, 0, 3, 1))
        return cls(parts, np.zeros((values.shape[1], len(values))))

    @property
    def midpoints(self) -> NDArray[np.complex128]:
        """As (point, number, part)."""
        return (self.parts[:, 0] + 1j * self.parts[:, 1]).transpose(2, 0, 1)

    @property
    def sizes(self) -> Reals:
        """Of the largest number in each ball, as (number, point), but for the rounding of a few sums."""
        return np.abs(self.parts).sum(axis=(1, 2)) + self.radii


def sums_of_products(left: Balls, right: Balls, terms: NDArray[np.intp], count: int, parts: int) -> Balls:
    """So many balls, of so many parts. Each row (k, i, j) of `terms` adds left[i]·right[j] to the k-th."""
    points = left.radii.shape[1]
    sums, lost = np.zeros((count, 2, parts, points)), np.zeros((count, points))
    factors = [
        tuple(map(np.ascontiguousarray, (x.parts, x.parts.any(axis=-1), x.sizes, x.radii))) for x in (left, right)
    ]
    _kernel()(*factors, np.ascontiguousarray(terms), sums, lost, np.zeros(points), np.zeros(points))
    return Balls(sums, lost * _ROUNDING + UNDERFLOW)


def _accumulate(left: Any, right: Any, terms: Any, sums: Any, lost: Any, high: Any, low: Any) -> None:
    (a, a_used, a_sizes, a_radii), (b, b_used, b_sizes, b_radii) = left, right
    for term in range(len(terms)):
        k, i, j = terms[term, 0], terms[term, 1], terms[term, 2]
        for point in range(len(high)):
            lost[k, point] += a_sizes[i, point] * b_radii[j, point] + a_radii[i, point] * b_sizes[j, point]
        for sides in range(4):
            a_side, b_side, sign = sides // 2, sides % 2, -1.0 if sides == 3 else 1.0
            for a_part in range(a.shape[2]):
                for b_part in range(b.shape[2]):
                    if a_used[i, a_side, a_part] and b_used[j, b_side, b_part]:
                        for point in range(len(high)):
                            x, y = sign * a[i, a_side, a_part, point], b[j, b_side, b_part, point]
                            high[point], low[point] = x * y, _fma(x, y, -(x * y))
                        _absorb(sums, k, a_side ^ b_side, a_part + b_part, high, low, lost)
    _normalise(sums)


@register_jitable(fastmath=False, _nrt=False)
def _absorb(sums: Any, k: int, side: int, first: int, high: Any, low: Any, lost: Any) -> None:
    """Add high + low to the parts from `first` on. Each passes its exact errors down, and the last to `lost`."""
    for part in range(first, sums.shape[2]):
        for point in range(len(high)):
            total, high[point] = _two_sum(sums[k, side, part, point], high[point])
            sums[k, side, part, point], low[point] = _two_sum(total, low[point])
    for point in range(len(high)):
        lost[k, point] += abs(high[point]) + abs(low[point])


@register_jitable(fastmath=False, _nrt=False)
def _normalise(sums: Any) -> None:
    """Let parts that cancel do so. No sum changes."""
    for k in range(len(sums)):
        for side in range(2):
            for _ in range(sums.shape[2] - 1):
                for part in range(sums.shape[2] - 1, 0, -1):
                    for point in range(sums.shape[3]):
                        pair = _two_sum(sums[k, side, part - 1, point], sums[k, side, part, point])
                        sums[k, side, part - 1, point], sums[k, side, part, point] = pair


@cache
def _kernel() -> Any:
    return compiled(_accumulate, "balls")
