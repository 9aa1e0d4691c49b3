"""Somebody's roots as regions: where each root may lie, given how it was rounded."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, arb

from bethecert.algebra.chains.conventions import PAIR, POLES
from bethecert.algebra.family import family_of
from bethecert.judging.accuracy import allowances, ball, significant_digits
from bethecert.judging.cases import Standard
from bethecert.judging.model import JudgedChain
from bethecert.judging.rough_polynomials import enclose_zeros
from bethecert.reading.root_sets import RootSet
from bethecert.reading.written_numbers import Complex, Real

INFINITE = 10**12
"""A rapidity from this size on is what floating point makes of infinity, as in tan(π/2)."""

_MOST_ROOTS, _MOST_COEFFICIENTS = 1000, 128
_PAIR = tuple(map(acb, PAIR))


class Region(NamedTuple):
    """Where one root is claimed to be: the rectangle `written`, in `convention`.

    `root` encloses the image of the rectangle in the variable of Q, and `centre` is the image of its centre.
    """

    written: acb
    convention: str
    root: acb
    centre: acb

    @property
    def width(self) -> float:
        """The radius as it is written or, if that is less, in λ and relative to the root's size above 1."""
        relative = _radius(self.root) / max(2.0, float(abs(self.centre))) if self.root.is_finite() else np.inf
        return min(_radius(self.written), relative)


class Claim(NamedTuple):
    """The regions of the finite roots and of the momenta that may be zero, and the number of infinite roots."""

    model: JudgedChain
    regions: list[Region]
    zero_momenta: list[Region]
    infinite: int

    @property
    def widest(self) -> float:
        """The largest width of a finite root."""
        return max((region.width for region in self.regions), default=0.0)

    @property
    def centres(self) -> list[acb]:
        """The finite roots as they were written, in the variable of Q."""
        return [region.centre for region in self.regions]

    @property
    def may_descend(self) -> bool:
        """Whether a root that is not written as infinite may be so."""
        return bool(self.zero_momenta) or any(_holds_infinity(self.model, region) for region in self.regions)

    def widened(self, amount: float) -> "Claim":
        """A claim that holds this one, and all that is within `amount` of it in its own convention."""
        square = _square(arb(amount))
        regions, zero_momenta = (
            [_region(self.model, region.written + square, region.convention) for region in group]
            for group in (self.regions, self.zero_momenta)
        )
        return self._replace(regions=regions, zero_momenta=zero_momenta)


def model_of(standard: Standard) -> JudgedChain:
    """The chain that the sets are judged on."""
    return family_of(standard.chain).judging.judged_chain(standard.sector(0))


def given_digits(item: RootSet) -> int:
    """The most significant digits that a number of the set has."""
    return significant_digits(item.coefficients or item.roots)


def precision(item: RootSet) -> int:
    """The bits at which a set's claim is made and compared."""
    return int(3.33 * max(16, given_digits(item))) + 128


def refusal(item: RootSet, standard: Standard) -> str | None:
    """Why no claim is made of the set, if none is."""
    if item.failure is not None:
        return item.failure
    if item.size > standard.length:
        return (
            f"the set has {item.size:,} roots, and {standard.length} sites have at most {model_of(standard).most_roots}"
        )
    if item.size > (limit := _MOST_ROOTS if item.coefficients is None else _MOST_COEFFICIENTS):
        return f"the set has {item.size:,} roots, and the limit is {limit:,}"
    return None


def make_claim(item: RootSet, standard: Standard) -> Claim:
    """The claim at the current precision. The tolerance only ever widens it. That of a refused set is empty."""
    model, convention = model_of(standard), standard.convention
    if refusal(item, standard) is not None:
        return Claim(model, [], [], 0)
    if item.coefficients is not None:
        zeros = enclose_zeros(_rectangles(item.coefficients, standard, "lambda"))
        rapidities = [model.writings(zero, "lambda", acb(0))[0] for zero in zeros] + list(_PAIR) * item.paired
        return Claim(model, [_region(model, value, "lambda") for value in rapidities], [], 0)
    finite, poles = [], []
    huge = model.descendant_momentum is not None and convention not in POLES
    for real, imag in item.roots:
        if convention in POLES and (imag.infinite or (real.infinite and convention == "phases")):
            poles.append(_region(model, _PAIR[convention == "momenta" and imag.value > 0], "lambda"))
        elif not any(_is_infinite(part, huge) for part in (real, imag)):
            finite.append((real, imag))
    claim = Claim(model, poles, [], len(item.roots) - len(finite) - len(poles))
    for rectangle in _rectangles(finite, standard, convention):
        region = _region(model, rectangle, convention)
        # A whole number such as the phase −1 is so rough that it holds 1 as well, which is not what it means.
        meant = (
            convention != "phases"
            or _radius(rectangle) < 1
            or _holds_infinity(model, region._replace(written=rectangle.mid()))
        )
        (claim.zero_momenta if meant and _holds_infinity(model, region) else claim.regions).append(region)
    return claim


def _is_infinite(part: Real, or_huge: bool) -> bool:
    return part.infinite or (or_huge and abs(part.value.numerator) >= INFINITE * part.value.denominator)


def _holds_infinity(model: JudgedChain, region: Region) -> bool:
    """Whether it holds the momentum or the phase of a descendant's root."""
    if region.convention not in POLES or (momentum := model.descendant_momentum) is None:
        return False
    if region.convention == "phases":
        return bool(region.written.overlaps((momentum * 1j).exp()))
    gap = region.written - momentum
    return bool(gap.imag.contains(0) and (gap.real / (2 * arb.pi())).contains_integer())


def _rectangles(numbers: Sequence[Complex], standard: Standard, convention: str) -> list[acb]:
    least = ball(standard.tolerance) if standard.tolerance else arb(0)
    return [
        acb(ball(real.value) + arb(0, across.max(least).upper()), ball(imag.value) + arb(0, up.max(least).upper()))
        for (real, imag), (across, up) in zip(numbers, allowances(numbers, standard.length, convention), strict=True)
    ]


def _region(model: JudgedChain, rectangle: acb, convention: str) -> Region:
    return Region(
        rectangle, convention, model.root(rectangle, convention), model.root(rectangle.mid(), convention).mid()
    )


def _square(radius: arb) -> acb:
    reach = arb(0, radius.upper())
    return acb(reach, reach)


def _radius(rectangle: acb) -> float:
    return max(float(rectangle.real.rad()), float(rectangle.imag.rad()))
