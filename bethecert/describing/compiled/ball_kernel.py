"""a·b + c on arrays of real balls, compiled. docs/digits.md derives the error bound.

A ball is a column of four doubles: the first three add up to its midpoint, and the last is its radius.
"""

from functools import cache
from typing import Any

from numba import types
from numba.extending import intrinsic, register_jitable

from bethecert.compile_cache import compiled

_UNIT = 2.0**-53
_UNDERFLOW = 2.0**-400


@intrinsic
def _fma(typing: Any, a: Any, b: Any, c: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.fma(*values)

    return types.float64(types.float64, types.float64, types.float64), emit


@register_jitable(fastmath=False)
def _two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum and its exact error."""
    total = a + b
    share = total - a
    return total, (a - (total - share)) + (b - share)


def _multiply_add(a: Any, b: Any, c: Any, out: Any) -> None:
    for at in range(out.shape[1]):
        a0, a1, a2, ar = a[0, at], a[1, at], a[2, at], a[3, at]
        b0, b1, b2, br = b[0, at], b[1, at], b[2, at], b[3, at]
        p0, p1, p2 = a0 * b0, a0 * b1, a1 * b0
        # The first two orders are added without error. What they shed joins the third.
        high, middle = _two_sum(p0, c[0, at])
        middle, e1 = _two_sum(middle, _fma(a0, b0, -p0))
        middle, e2 = _two_sum(middle, p1)
        middle, e3 = _two_sum(middle, p2)
        middle, e4 = _two_sum(middle, c[1, at])
        e5, e6, e7, e8, e9, e10 = _fma(a0, b1, -p1), _fma(a1, b0, -p2), a0 * b2, a1 * b1, a2 * b0, c[2, at]
        low = e1 + e2 + e3 + e4 + e5 + e6 + e7 + e8 + e9 + e10
        mass = abs(e1) + abs(e2) + abs(e3) + abs(e4) + abs(e5) + abs(e6) + abs(e7) + abs(e8) + abs(e9) + abs(e10)
        error = 11 * _UNIT * mass + abs(a1) * abs(b2) + abs(a2) * (abs(b1) + abs(b2))
        a_size, b_size = abs(a0) + abs(a1) + abs(a2), abs(b0) + abs(b1) + abs(b2)
        error += (a_size + ar) * br + b_size * ar + c[3, at]
        error += 0.0 if a_size + ar == 0 or b_size + br == 0 else _UNDERFLOW
        for _ in range(2):
            middle, low = _two_sum(middle, low)
            high, middle = _two_sum(high, middle)
        out[0, at], out[1, at], out[2, at], out[3, at] = high, middle, low, error * (1 + 64 * _UNIT)


@cache
def kernel() -> Any:
    """The function of (a, b, c, out), which are contiguous arrays of shape (4, n)."""
    return compiled(_multiply_add, "balls")
