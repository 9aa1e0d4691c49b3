"""Arrays of balls with midpoints of three doubles. Every operation keeps the true value inside its ball.

An overflow or a division by zero leaves a ball that is not finite, for which every test here is false.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray

from bethecert.describing.compiled.ball_kernel import kernel

Reals = NDArray[np.float64]
Flags = Any
"""An array of booleans."""

UNIT = 2.0**-53
UP = 1 + 2.0**-40
"""A factor that covers the rounding of a bound that is made of sums and products of nonnegative doubles."""


class Balls:
    """Real balls. Along the first axis of `data` lie the three parts of the midpoint and the radius."""

    def __init__(self, data: Reals) -> None:
        self.data = data

    @classmethod
    def around(cls, centres: Any, radii: Any = 0.0) -> Balls:
        """Balls whose midpoints are these doubles."""
        data = np.zeros((4, *np.broadcast_shapes(np.shape(centres), np.shape(radii))))
        data[0], data[3] = centres, radii
        return cls(data)

    @classmethod
    def holding(cls, values: Sequence[arb | int]) -> Balls:
        """A list of balls that contain these."""
        columns = []
        with ctx.workprec(256):
            for value in values:
                rest, parts = arb(value), []
                for _ in range(3):
                    parts.append(float(rest.mid()))
                    rest -= parts[-1]
                columns.append((*parts, 0.0 if rest.is_zero() else float(abs(rest).upper()) * UP + 2.0**-400))
        return cls(np.array(columns).reshape(-1, 4).T)

    def __getitem__(self, index: Any) -> Balls:
        return Balls(self.data[(slice(None), *np.index_exp[index])])

    def __neg__(self) -> Balls:
        return self.scaled(-1.0)

    def __add__(self, other: Balls) -> Balls:
        return self.times(ONE, other)

    def __sub__(self, other: Balls) -> Balls:
        return other.times(-ONE, self)

    def times(self, factor: Balls, plus: Balls | None = None) -> Balls:
        """self·factor + plus, broadcast as in numpy."""
        given = [self.data, factor.data, (plus or ZERO).data]
        out = np.empty((4, *np.broadcast_shapes(*(data.shape[1:] for data in given))))
        for place, data in enumerate(given):
            if data.shape != out.shape or not data.flags.c_contiguous:
                given[place] = np.empty_like(out)
                given[place][...] = data.reshape(4, *[1] * (out.ndim - data.ndim), *data.shape[1:])
        kernel()(*(data.reshape(4, -1) for data in given), out.reshape(4, -1))
        return Balls(out)

    def scaled(self, factors: Any) -> Balls:
        """The product with signs, with zeros, or with powers of two that are not below 1, which is exact."""
        data = self.data * factors
        np.abs(data[3:], out=data[3:])
        return Balls(data)

    def widened(self, radii: Reals) -> Balls:
        """The same midpoints, with these radii added."""
        return Balls(np.concatenate([self.data[:3], [(self.data[3] + radii) * UP]]))

    def middle(self) -> Balls:
        """The midpoints alone."""
        return Balls(np.concatenate([self.data[:3], np.zeros_like(self.data[3:])]))

    def reciprocal(self) -> Balls:
        """1/x = y·(1 + e + e²/(1 − e)), where e = 1 − xy."""
        guess = Balls.around(1 / self.rough)
        rest = self.times(-guess, ONE)
        tail = np.where(rest.most < 0.5, 2 * rest.most**2, np.nan)
        return guess.times(rest.widened(tail), guess)

    @property
    def rough(self) -> Reals:
        """A double near each midpoint."""
        rough: Reals = self.data[0]
        return rough

    @property
    def slack(self) -> Reals:
        """How far a ball's points can be from `rough`."""
        return (np.abs(self.data[1]) + np.abs(self.data[2]) + self.data[3]) * UP

    @property
    def most(self) -> Reals:
        """Upper bounds on the absolute values."""
        return (np.abs(self.rough) + self.slack) * UP

    @property
    def least(self) -> Reals:
        """Lower bounds on the absolute values."""
        return np.maximum(0, (np.abs(self.rough) - self.slack) / UP)

    def in_arb(self) -> list[arb]:
        """A list of balls, at the current precision."""
        return [arb(high, radius) + middle + low for high, middle, low, radius in self.data.T.tolist()]


ZERO, ONE = Balls.around(0.0), Balls.around(1.0)


class ComplexBalls(NamedTuple):
    """Rectangles."""

    real: Balls
    imag: Balls

    @classmethod
    def around(cls, centres: Any) -> ComplexBalls:
        """These complex doubles."""
        return cls(Balls.around(np.real(centres)), Balls.around(np.imag(centres)))

    @classmethod
    def joined(cls, pieces: Sequence[ComplexBalls]) -> ComplexBalls:
        """The pieces, one after another along their first axis."""
        sides = zip(*pieces, strict=True)
        return cls(*(Balls(np.concatenate([piece.data for piece in side], axis=1)) for side in sides))

    def at(self, index: Any) -> ComplexBalls:
        """Some of them, indexed as in numpy."""
        return ComplexBalls(self.real[index], self.imag[index])

    def plus(self, other: ComplexBalls) -> ComplexBalls:
        """The sum."""
        return ComplexBalls(self.real + other.real, self.imag + other.imag)

    def times(self, factor: ComplexBalls | Balls, plus: ComplexBalls | None = None) -> ComplexBalls:
        """self·factor + plus."""
        real, imag = plus or (ZERO, ZERO)
        if isinstance(factor, Balls):
            return ComplexBalls(self.real.times(factor, real), self.imag.times(factor, imag))
        real = self.real.times(factor.real, self.imag.times(-factor.imag, real))
        return ComplexBalls(real, self.real.times(factor.imag, self.imag.times(factor.real, imag)))

    def scaled(self, real: Any, imag: Any) -> ComplexBalls:
        """`Balls.scaled` on each part."""
        return ComplexBalls(self.real.scaled(real), self.imag.scaled(imag))

    def widened(self, radii: Reals) -> ComplexBalls:
        """`Balls.widened` on each part."""
        return ComplexBalls(self.real.widened(radii), self.imag.widened(radii))

    def middle(self) -> ComplexBalls:
        """The midpoints alone."""
        return ComplexBalls(self.real.middle(), self.imag.middle())

    @property
    def rough(self) -> NDArray[np.complex128]:
        """A complex double near each midpoint."""
        return self.real.rough + 1j * self.imag.rough

    @property
    def slack(self) -> Reals:
        """Bounds on |Re| + |Im| of the distance from `rough`."""
        return (self.real.slack + self.imag.slack) * UP

    def in_arb(self) -> list[acb]:
        """A list of rectangles, at the current precision."""
        return list(map(acb, self.real.in_arb(), self.imag.in_arb()))
