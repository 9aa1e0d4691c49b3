"""Enclosing the zeros of Q, which may hold the pair ±i/2, or have multiple or very close zeros."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import combinations
from math import prod
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.family.model import Model
from bethecert.describing.decimals import TooWide
from bethecert.results import Kind

KIND_BITS = 1024
"""A kind that cannot be proved is what the solution looks like with this many bits."""


class Shape(NamedTuple):
    """How often the pair's polynomial divides Q, and whether the other roots are distinct."""

    pairs: int = 0
    distinct: bool = True

    @property
    def kind(self) -> Kind:
        """That of a state with such a Q."""
        return "physical_singular" if self.pairs else "regular" if self.distinct else "limit"


def shape_of(model: Model, enclose: Callable[[int], Sequence[acb]]) -> Shape:
    """What the Q with these lower coefficients looks like. The result Shape() proves that the solution is ordinary."""
    with ctx.workprec(KIND_BITS + 128):
        whole, pairs = acb_poly([*enclose(KIND_BITS), 1]), 0
        while not all(abs(free_part(model, whole, pairs)(pole)) > 0 for pole in model.poles()):
            pairs += 1
        if _common_factor(free_part(model, whole, pairs)).degree() < 1:
            with suppress(TooWide):
                zeros = free_zeros(model, whole, Shape(pairs), KIND_BITS)
                return Shape(pairs, all(abs(a - b) > 0 for a, b in combinations(zeros, 2)))
        return Shape(pairs, distinct=False)


def without_pair(model: Model, lower: Sequence[acb], times: int = 1) -> list[acb]:
    """The lower coefficients of the monic polynomial of the other roots, from those of a Q that holds the pair."""
    return list(divmod(acb_poly([*lower, 1]), acb_poly.from_roots(model.poles() * times))[0].coeffs()[:-1])


def free_part(model: Model, whole: acb_poly, pairs: int) -> acb_poly:
    """The same for whole polynomials."""
    return acb_poly([*without_pair(model, whole.coeffs()[:-1], pairs), 1]) if pairs else whole


def free_zeros(model: Model, whole: acb_poly, shape: Shape, bits: int) -> list[acb]:
    """A ball for each zero of Q but those of the pair. Raises TooWide."""
    free = free_part(model, whole, shape.pairs)
    if shape.distinct or free.degree() < 2:
        with suppress(TooWide):
            return isolate_zeros(free, bits)
    return zero_clusters(free, bits)


def isolate_zeros(monic: acb_poly, bits: int) -> list[acb]:
    """Disjoint balls with one zero each. Raises TooWide if the coefficients do not determine them."""
    degree = monic.degree()
    slope, middle = monic.derivative(), acb_poly([value.mid() for value in monic.coeffs()])
    with np.errstate(all="ignore"):
        guesses = np.roots([complex(value) for value in reversed(middle.coeffs())])
    zeros = []
    for guess in guesses.tolist():
        zero = acb(guess)
        for _ in range((bits // 20).bit_length()):
            zero = (zero - middle(zero) / slope(zero).mid()).mid()
        # Some zero lies within degree·|f/f′| of any point.
        reach = arb(0, (degree * abs(monic(zero) / slope(zero))).upper())
        zeros.append(zero + acb(reach, reach))
    accurate = all(zero.rad() < arb((1, -bits // 2)) for zero in zeros)
    if accurate and not any(zeros[i].overlaps(zeros[j]) for i in range(degree) for j in range(i)):
        return zeros
    try:
        return list(monic.roots(tol=arb((1, -bits // 2)), maxprec=4 * bits))
    except ValueError as error:
        raise TooWide from error


def zero_clusters(monic: acb_poly, bits: int) -> list[acb]:
    """A ball for each zero, counted with multiplicity. Raises TooWide.

    With Weierstrass's corrections Wᵢ at any distinct points, the discs of radius degree·|Wᵢ| hold all the zeros, and
    each connected set of them holds as many zeros as discs. So nothing depends on how the points are guessed.
    """
    common, points = _common_factor(monic), []
    simple, slope = (divmod(part, common)[0] for part in (monic, monic.derivative()))
    for zero in _guesses(simple, bits):
        share = (slope(zero) / simple.derivative()(zero)).real if common.degree() > 0 else arb(1)
        times = max(1, round(float(share))) if abs(share) < monic.degree() + 1 else 1
        radius = arb((1, -bits // times)) * (times > 1)
        points += [(zero + radius * (acb(2 * turn) / times).exp_pi_i()).mid() for turn in range(times)]
    total = sum(map(abs, corrections(monic, points)), arb(0))
    if len(points) != monic.degree() or not total.is_finite():
        raise TooWide
    reach = arb(0, (2 * len(points) * total).upper())
    return [point + acb(reach, reach) for point in points]


def _guesses(monic: acb_poly, bits: int) -> list[acb]:
    """Durand and Kerner's iteration, which gains a bit a step until it has parted the closest zeros."""
    middle = acb_poly([value.mid() for value in monic.coeffs()])
    degree = middle.degree()
    reach = middle.root_bound().mid()
    points = [((1 + reach) * acb(0, 2.4 * turn + 0.3).exp()).mid() for turn in range(degree)]
    for _ in range(degree * (bits + 64)):
        steps = corrections(middle, points)
        points = [(point - step).mid() for point, step in zip(points, steps, strict=True)]
        if not any(abs(step) > arb((1, -bits)) for step in steps):
            break
    return points


def corrections(monic: acb_poly, points: list[acb]) -> list[acb]:
    """Weierstrass's Wᵢ = f(zᵢ)/∏(zᵢ − zⱼ)."""
    others = (points[:index] + points[index + 1 :] for index in range(len(points)))
    return [monic(point) / prod(point - other for other in rest) for point, rest in zip(points, others, strict=True)]


def _common_factor(monic: acb_poly) -> acb_poly:
    """Euclid's algorithm on the polynomial and its derivative, where a ball that holds zero counts as zero."""
    dividend, divisor = monic, monic.derivative().coeffs()
    while True:
        while divisor and divisor[-1].contains(0):
            divisor.pop()
        if not divisor:
            return dividend
        scaled = acb_poly([*(value / divisor[-1] for value in divisor[:-1]), 1])
        dividend, divisor = scaled, divmod(dividend, scaled)[1].coeffs()[: scaled.degree()]
