"""Arrays of balls whose midpoints are sums of doubles. Every operation keeps the true value inside its ball.

An overflow or a division by zero leaves a ball that is not finite, for which every test here is false.
docs/balls.md derives the bounds.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.expansions import Points
from bethecert.verify.compiled.ball_kernel import UNDERFLOW as UNDERFLOW, UP as UP, Reals as Reals, accumulate

Flags = Any
"""An array of booleans."""

BITS = 256
"""The precision of the Arb balls that these are made from."""

_ONE_TERM = np.zeros((1, 3), np.intp)


class Balls:
    """Real balls. Along the first axis of `data` lie the parts of the midpoint, and then the radius."""

    def __init__(self, data: Reals) -> None:
        self.data, self.parts, self.shape = data, len(data) - 1, data.shape[1:]

    @classmethod
    def around(cls, centres: Any, parts: int = 3) -> Balls:
        """These doubles."""
        data = np.zeros((parts + 1, *np.shape(centres)))
        data[0] = centres
        return cls(data)

    @classmethod
    def holding(cls, values: Sequence[arb | int], parts: int = 3) -> Balls:
        """A list of balls that contain these."""
        columns = []
        with ctx.workprec(BITS):
            for value in values:
                rest, found = arb(value), []
                for _ in range(parts):
                    found.append(float(rest.mid()))
                    rest -= found[-1]
                columns.append((*found, 0.0 if rest.is_zero() else float(rest.abs_upper()) * UP + UNDERFLOW))
        return cls(np.array(columns).reshape(-1, parts + 1).T)

    def __getitem__(self, index: Any) -> Balls:
        return Balls(self.data[(slice(None), *np.index_exp[index])])

    def __neg__(self) -> Balls:
        return self.scaled(-1.0)

    def __add__(self, other: Balls) -> Balls:
        return other.times(_ONE, self)

    def __sub__(self, other: Balls) -> Balls:
        return other.times(-_ONE, self)

    def times(self, factor: Balls, plus: Balls | None = None) -> Balls:
        """self·factor + plus, broadcast as in numpy. It has the parts of `plus`, or else those of `self`."""
        return _multiply_add([self], [factor], [plus or Balls.around(0.0, self.parts)])[0]

    def scaled(self, factors: Any) -> Balls:
        """The product with signs, with zeros, or with powers of two that are not below 1, which is exact."""
        data = self.data * factors
        np.abs(data[-1:], out=data[-1:])
        return Balls(data)

    def widened(self, radii: Reals) -> Balls:
        """The same midpoints, with these radii added."""
        return Balls(np.concatenate([self.data[:-1], [(self.radii + radii) * UP]]))

    def middle(self) -> Balls:
        """The midpoints alone."""
        return Balls(np.concatenate([self.data[:-1], np.zeros_like(self.data[-1:])]))

    def reciprocal(self) -> Balls:
        """1/x = y·(1 + e + e²/(1 − e)), where e = 1 − xy."""
        guess = Balls.around(1 / self.rough, self.parts)
        rest = self.times(-guess, Balls.around(1.0, self.parts))
        tail = np.where(rest.most < 0.5, 2 * rest.most**2, np.nan)
        return guess.times(rest.widened(tail), guess)

    @property
    def radii(self) -> Reals:
        """How far a ball's points can be from its midpoint."""
        radii: Reals = self.data[-1]
        return radii

    @property
    def rough(self) -> Reals:
        """A double near each midpoint."""
        rough: Reals = self.data[0]
        return rough

    @property
    def slack(self) -> Reals:
        """How far a ball's points can be from `rough`."""
        return np.abs(self.data[1:]).sum(axis=0) * UP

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
        return [sum(rest, arb(high, radius)) for high, *rest, radius in self.data.T.tolist()]


_ONE = Balls.around(1.0, 1)


class ComplexBalls(NamedTuple):
    """Rectangles."""

    real: Balls
    imag: Balls

    @classmethod
    def around(cls, centres: Any, parts: int = 3) -> ComplexBalls:
        """These complex doubles."""
        return cls(Balls.around(np.real(centres), parts), Balls.around(np.imag(centres), parts))

    @classmethod
    def of_points(cls, points: Points, parts: int) -> ComplexBalls:
        """A column for each point. Any further parts of it go into the radii."""
        data = np.zeros((2, parts + 1, *points.T.shape[1:]))
        for side, given in zip(data, (points.T.real, points.T.imag), strict=True):
            side[: len(given[:parts])], side[-1] = given[:parts], np.abs(given[parts:]).sum(axis=0) * UP
        return cls(*map(Balls, data))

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
        return other.times(_ONE, self)

    def times(self, factor: ComplexBalls | Balls, plus: ComplexBalls | None = None) -> ComplexBalls:
        """As `Balls.times`."""
        start = plus or ComplexBalls.around(0, self.real.parts)
        return ComplexBalls(*_multiply_add(self, [factor] if isinstance(factor, Balls) else factor, start))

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
        return self.real.slack + self.imag.slack

    @property
    def most(self) -> Reals:
        """Upper bounds on |Re| + |Im|."""
        return self.real.most + self.imag.most

    def in_arb(self) -> list[acb]:
        """A list of rectangles, at the current precision."""
        return list(map(acb, self.real.in_arb(), self.imag.in_arb()))


def sums_of_products(
    left: Sequence[Balls], right: ComplexBalls, terms: NDArray[np.intp], count: int, start: ComplexBalls
) -> ComplexBalls:
    """So many rows, which begin as `start`. Each row (k, i, j) of `terms` adds left[i]·right[j] to the k-th.

    `left` is a real side, or both sides. Like `start`, it may have one column that serves for all those of `right`.
    """
    points = right.real.shape[1]
    a, b = ([_spread(side, (side.shape[0], points)) for side in _needed(sides)] for sides in (left, right))
    sums = [_spread(side, (count, points), fresh=True) for side in start]
    accumulate(a, b, terms, sums)
    return ComplexBalls(*map(Balls, sums))


def _needed(sides: Sequence[Balls]) -> Sequence[Balls]:
    """Without an imaginary side that is exactly zero."""
    return sides if sides[-1].data.any() else sides[:1]


def _multiply_add(a: Sequence[Balls], b: Sequence[Balls], c: Sequence[Balls]) -> list[Balls]:
    """a·b + c, where each is given as its real side, or as both sides."""
    shape = np.broadcast_shapes(*(side.shape for side in (*a, *b, *c)))
    left, right = ([_spread(side, shape).reshape(len(side.data), 1, -1) for side in sides] for sides in (a, b))
    sums = [_spread(side, shape, fresh=True) for side in c]
    accumulate(left, right, _ONE_TERM, [side.reshape(len(side), 1, -1) for side in sums])
    return list(map(Balls, sums))


def _spread(balls: Balls, shape: tuple[int, ...], fresh: bool = False) -> Reals:
    """The data as a contiguous array, broadcast to this shape. It is a copy if it must be `fresh`."""
    if balls.shape == shape and not fresh:
        return np.ascontiguousarray(balls.data)
    data = np.empty((len(balls.data), *shape))
    data[...] = balls.data.reshape(len(data), *[1] * (len(shape) - len(balls.shape)), *balls.shape)
    return data
