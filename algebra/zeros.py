"""Isolating the zeros of an integer polynomial whose values cancel by thousands of bits.

At high degree, flint's isolation does all its n² operations a sweep at full precision. In Aberth's iteration only the
polynomial needs that, at points with short mantissas, and the repulsion between the points is left to doubles.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import log

import numpy as np
from flint import acb, acb_poly, arb, ctx, fmpz_poly
from numpy.typing import NDArray

from bethecert.algebra.errors import IncompleteError

_FLINT_DEGREE = 100
_SWEEPS = 2000
_SETTLED = 1e-13


class Zeros:
    """The zeros of a squarefree polynomial, constant term first."""

    def __init__(self, coefficients: Sequence[int]) -> None:
        self.degree, self.headroom = len(coefficients) - 1, 64
        self.polynomial = acb_poly(list(coefficients))
        self.slope = acb_poly([power * value for power, value in enumerate(coefficients)][1:])
        if self.degree <= _FLINT_DEGREE:
            with ctx.workprec(64):
                self.points = [zero.mid() for zero, _ in fmpz_poly(list(coefficients)).complex_roots()]
        else:
            self.points = [acb(value) for value in self._aberth(_starts(coefficients)).tolist()]
        self.accuracy = 48

    def refine(self, bits: int) -> list[acb]:
        """Disjoint balls with radii below 2^−bits, one around each zero, in the same order at every call."""
        balls = []
        for index, point in enumerate(self.points):
            accuracy = self.accuracy
            for _ in range(bits.bit_length() + 32):
                step = self._newton(point, min(accuracy, bits) + 16)
                # Some zero lies within degree·|f/f′| of any point.
                reach = arb(0, (self.degree * abs(step)).upper())
                with ctx.workprec(min(2 * accuracy, bits + 32) + 64):
                    if reach.rad() < arb((1, -bits)):
                        break
                    point, accuracy = (point - step).mid(), 2 * accuracy
            else:
                raise IncompleteError("the zeros of the eliminant could not be isolated")
            self.points[index] = point
            with ctx.workprec(bits + 256):
                balls.append(point + acb(reach, reach))
        if any(ball.overlaps(other) for index, ball in enumerate(balls) for other in balls[:index]):
            raise IncompleteError("the zeros of the eliminant could not be isolated")
        self.accuracy = bits
        return balls

    def _newton(self, point: acb, bits: int) -> acb:
        """f/f′ with about this many correct bits, or smaller than 2^(−4·bits)."""
        for _ in range(64):
            with ctx.workprec(bits + self.headroom):
                step = self.polynomial(point) / self.slope(point)
                if step.rel_accuracy_bits() >= bits or abs(step) < arb((1, -4 * bits)):
                    return step
            self.headroom += self.headroom // 4
        raise IncompleteError("the zeros of the eliminant could not be isolated")

    def _aberth(self, points: NDArray[np.complex128]) -> NDArray[np.complex128]:
        moving = list(range(self.degree))
        for _ in range(_SWEEPS):
            steps = {}
            for index in moving:
                ratio, gaps = complex(self._newton(acb(complex(points[index])), 24)), points[index] - points
                gaps[index] = np.inf
                steps[index] = ratio / (1 - ratio * np.sum(1 / gaps))
                points[index] -= steps[index]
            moving = [index for index in moving if abs(steps[index]) > _SETTLED * (1 + abs(points[index]))]
            if not moving:
                break
        return points


def _starts(coefficients: Sequence[int]) -> NDArray[np.complex128]:
    """Points on the circles that the Newton polygon gives (Bini)."""
    hull: list[tuple[int, float]] = []
    for power, height in ((power, log(abs(value))) for power, value in enumerate(coefficients) if value):
        while len(hull) > 1 and _rise(hull[-2], hull[-1]) <= _rise(hull[-1], (power, height)):
            hull.pop()
        hull.append((power, height))
    radii = [0.0] * hull[0][0] + [np.exp(-_rise(a, b)) for a, b in pairwise(hull) for _ in range(b[0] - a[0])]
    return np.array(radii) * np.exp(2.399963j * np.arange(1, len(radii) + 1))  # the golden angle spreads them


def _rise(a: tuple[int, float], b: tuple[int, float]) -> float:
    return (b[1] - a[1]) / (b[0] - a[0])
