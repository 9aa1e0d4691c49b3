"""Isolating the zeros of an integer polynomial whose values cancel by thousands of bits.

At high degree, flint's isolation does all its n² operations a sweep at full precision. Here that precision is spent
only on values of the polynomial, and the search is left to doubles.
"""

from collections.abc import Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, arb, ctx, fmpz, fmpz_poly
from numpy.typing import NDArray

from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.secular import Points, clusters, settle, starts

_FLINT_DEGREE = 24
_ZOOMS = 100
_MARGIN = 64
"""Each approximation is this many times the degree nearer to its zero than to any other."""


class Disc(NamedTuple):
    """A disc that is claimed to hold a zero. Each number is a mantissa and an exponent, since balls do not pickle."""

    real: tuple[fmpz, fmpz]
    imag: tuple[fmpz, fmpz]
    radius: tuple[fmpz, fmpz]


class Zeros:
    """The zeros of a squarefree polynomial, constant term first. `headroom` is the bits that its values lose."""

    def __init__(self, coefficients: Sequence[int], headroom: int = 64) -> None:
        self.exact, self.headroom = fmpz_poly(list(coefficients)), headroom
        self.degree = self.exact.degree()
        # From lists of integers, since a conversion from fmpz_poly would round them.
        self.polynomial, self.slope = acb_poly(self.exact.coeffs()), acb_poly(self.exact.derivative().coeffs())

    def discs(self) -> list[Disc]:
        """As many disjoint discs as zeros. If `refine` finds a zero in every one, then they isolate the zeros."""
        points = None
        if self.degree > _FLINT_DEGREE:
            points = self._zoomed(acb(0), starts(self.exact.coeffs()), np.arange(self.degree), _ZOOMS)
        points = points or self._by_flint()
        return [_disc(point, gap / 3) for point, gap in zip(points, _gaps(points), strict=True)]

    def refine(self, disc: Disc, bits: int) -> acb:
        """A ball of radius below 2^−bits that holds a zero which lies in the disc."""
        with ctx.workprec(max(64, *(part[0].bit_length() for part in disc))):
            point = centre = acb(arb(disc.real), arb(disc.imag))
            radius = arb(disc.radius)
        accuracy = 48 + max(0, -_exponent(radius))
        for _ in range(bits.bit_length() + 32):
            step = self._newton(point, min(accuracy, max(16, bits + 32 - accuracy)) + 16, max(bits, accuracy))
            with ctx.workprec(max(bits, accuracy) + max(0, _exponent(abs(point))) + 128):
                # Some zero lies within degree·|f/f′| of any point.
                reach = arb(0, (self.degree * abs(step)).upper())
                if reach.rad() < arb((1, -bits)) and abs(point - centre) + reach.rad() < radius:
                    return point + acb(reach, reach)
                accuracy = max(accuracy, -2 * _exponent(abs(step)) + _exponent(radius))
                point = (point - step).mid()
            with ctx.workprec(accuracy + max(0, _exponent(abs(point))) + 32):
                point = (+point).mid()
        raise IncompleteError("the zeros of the eliminant could not be isolated")

    def _newton(self, point: acb, bits: int, goal: int) -> acb:
        """f/f′ with about this many correct bits, or else far below 2^−goal."""
        near = 0
        for _ in range(64):
            with ctx.workprec(bits + self.headroom):
                slope = self.slope(point)
            if slope.rel_accuracy_bits() < bits:
                self.headroom += 16 + self.headroom // 8
                continue
            near = near or max(0, *(part.mid().bits() for part in (point.real, point.imag)))
            with ctx.workprec(bits + near + self.headroom):
                step = self.polynomial(point) / slope
                if step.rel_accuracy_bits() >= bits - 16 or abs(step) < arb((1, -goal - 64)):
                    return step
            near += 32 + near // 2
        raise IncompleteError("the zeros of the eliminant could not be isolated")

    def _logarithm(self, centre: acb, offset: complex) -> complex:
        """Of f over its leading coefficient, at centre + offset, to about the precision of a double."""
        point, extra = _sum(centre, acb(offset)), 64
        for attempt in range(64):
            with ctx.workprec(self.headroom + extra):
                value = self.polynomial(point)
            if value.is_zero():
                break
            if value.rel_accuracy_bits() >= 48:
                with ctx.workprec(64):
                    return complex((value.mid() / self.polynomial[self.degree]).log())
            if attempt and centre.is_zero():
                self.headroom += 16 + self.headroom // 8
            else:  # the point is near a zero, which says nothing of other points
                extra *= 2
        return complex(-np.inf)

    def _zoomed(self, centre: acb, offsets: Points, own: NDArray[np.intp], depth: int) -> list[acb] | None:
        """The zeros that the points centre + offsets[own] stand for. The other offsets are taken for zeros already.

        A cluster that doubles do not resolve is solved again about its own centre.
        """
        found = settle(offsets, own, partial(self._logarithm, centre)) if depth else None
        if found is None:
            return None
        (offsets, errors), zeros = found, []
        for group in clusters(offsets, own, _MARGIN * self.degree * errors):
            middle = offsets[group].mean()
            inner: list[acb] | None = [_sum(centre, acb(complex(middle)))]
            if inner and len(group) > 1:
                inner = self._zoomed(inner[0], offsets - middle, group, depth - 1)
            if inner is None:
                return None
            zeros += inner
        return zeros

    def _by_flint(self) -> list[acb]:
        for bits in (64 << doublings for doublings in count()):
            with ctx.workprec(bits):
                balls = [zero for zero, _ in self.exact.complex_roots()]
            gaps = _gaps(centres := [ball.mid() for ball in balls])
            if all(_MARGIN * self.degree * ball.rad() < gap for ball, gap in zip(balls, gaps, strict=True)):
                break
        return centres


def _sum(a: acb, b: acb) -> acb:
    """Of two points, with next to no rounding."""
    with ctx.workprec(a.bits() + 2200):
        return (a + b).mid()


def _gaps(points: Sequence[acb]) -> list[arb]:
    """For each point, a lower bound on its distance from all the others."""
    rough, gaps = np.array([complex(point) for point in points]), []
    with np.errstate(all="ignore"), ctx.workprec(64):
        for index, point in enumerate(points):
            # Rounding to doubles moves a distance by less than `blur`, so only the nearest few need balls.
            distances, blur = np.abs(rough - rough[index]), 2.0**-48 * (np.abs(rough) + abs(rough[index])) + 1e-300
            distances[index] = np.inf
            near = np.flatnonzero(~(distances - blur > (distances + blur).min())).tolist()
            gaps.append(min((abs(point - points[at]).lower() for at in near if at != index), default=arb(1)))
    return gaps


def _disc(centre: acb, radius: arb) -> Disc:
    return Disc(*(part.mid().man_exp() for part in (centre.real, centre.imag, radius)))


def _exponent(value: arb) -> int:
    mantissa, exponent = value.upper().man_exp()
    return int(mantissa.bit_length() + exponent)
