"""Guessing an exact witness from a set of points known to many digits."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count

from flint import acb, acb_poly, arb

from bethecert.algebra.equations.point_sets import Witness

_CONFIDENCE_BITS = 24


def separating_forms(degree: int, size: int) -> Iterator[tuple[int, ...]]:
    """Linear forms in the first `degree` of `size` unknowns, simplest first. One separates any finite set."""
    for used in range(1, degree):
        yield tuple(int(degree - used <= index < degree) for index in range(size))
    for base in count(1):
        yield tuple(base ** (degree - 1 - index) if index < degree else 0 for index in range(size))


def form_value(form: Sequence[int], point: Sequence[acb]) -> acb:
    """The linear form at a point."""
    return sum((weight * value for weight, value in zip(form, point, strict=True) if weight), acb(0))


def guess_witness(points: Sequence[Sequence[acb]], degree: int) -> Witness | None:
    """The witness of a set of points that is defined over ℚ, or None if the balls are too wide to show it.

    The points must differ in their first `degree` coordinates. The result is a guess until it is checked.
    """
    for attempt, form in enumerate(separating_forms(degree, len(points[0]))):
        values = [form_value(form, point) for point in points]
        if not any(values[i].overlaps(values[j]) for i in range(len(values)) for j in range(i)):
            break
        if attempt > degree + 16:
            return None
    modulus = acb_poly.from_roots(values)
    denominator = _common_denominator(modulus.coeffs(), 1)
    if denominator is None:
        return None
    numerators = [_padded(numerator, len(points)) for numerator in _interpolated(points, values)[1]]
    denominator = _common_denominator([value for row in numerators for value in row], denominator)
    if denominator is None:
        return None
    rows = [tuple(_nearest(value.real * denominator) for value in row) for row in (modulus.coeffs(), *numerators)]
    return Witness(form, rows[0], tuple(rows[1:]))


def _interpolated(points: Sequence[Sequence[acb]], values: Sequence[acb]) -> tuple[acb_poly, list[acb_poly]]:
    """g = ∏(z − z_k), and for each coordinate Σ x(z_k)·g/(z − z_k), which by Lagrange is x·g′ at the z_k."""
    if len(points) == 1:
        return acb_poly([-values[0], 1]), [acb_poly([value]) for value in points[0]]
    (left, firsts), (right, seconds) = (_interpolated(points[side::2], values[side::2]) for side in range(2))
    return left * right, [first * right + second * left for first, second in zip(firsts, seconds, strict=True)]


def _padded(polynomial: acb_poly, length: int) -> list[acb]:
    return [*polynomial.coeffs(), *[acb(0)] * (length - polynomial.length())]


def _common_denominator(values: Sequence[acb], denominator: int) -> int | None:
    """A multiple of `denominator` that makes each of these balls hold an integer, beyond coincidence."""
    for value in reversed(values):
        scaled = value.real * denominator
        if not (value.imag.contains(0) and scaled.rad() < 2.0**-_CONFIDENCE_BITS):
            return None
        if not scaled.contains_integer():
            radius = _fraction(scaled.rad()) or Fraction(1, _fraction(scaled).denominator ** 2 << 64)
            largest = 1 << max(0, int(1 / radius).bit_length() - _CONFIDENCE_BITS) // 2
            guess = _fraction(scaled).limit_denominator(largest)
            if abs(guess - _fraction(scaled)) > radius:
                return None
            denominator *= guess.denominator
    return denominator


def _fraction(value: arb) -> Fraction:
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _nearest(value: arb) -> int:
    return int((value.mid() + 0.5).mid().floor().unique_fmpz())
