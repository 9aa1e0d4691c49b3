"""Constant expressions in bounded ball arithmetic. What a decimal's last digit leaves open goes into the radius."""

import operator
from collections.abc import Callable
from fractions import Fraction
from math import floor, log10
from typing import Any

from flint import acb, arb, ctx, fmpq

from bethecert.reading.written_numbers import ZERO, Complex, Real, Unreadable

BITS = 512
"""An irrational constant is enclosed to this many bits more than its longest decimal has."""
LARGEST = 10**300

ONE = Real(Fraction(1))
UNIT: Complex = (ZERO, ONE)

FUNCTIONS: dict[str, Callable[[acb], acb]] = {
    **{name: getattr(acb, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "cot", "sec", "csc")},
    **{name: getattr(acb, name) for name in ("sinh", "cosh", "tanh", "coth")},
    **{prefix + name: getattr(acb, "a" + name) for prefix in ("a", "arc") for name in ("sin", "cos", "tan")},
    **dict.fromkeys(("acot", "arccot"), lambda z: (1 / z).atan()),
    "cotan": acb.cot,
    "ln": acb.log,
}


def negated(number: Complex) -> Complex:
    """Its negative."""
    return number[0].scaled(-1), number[1].scaled(-1)


def add(a: Complex, b: Complex) -> Complex:
    """The sum. A real number and an imaginary one each keep their digits."""
    real, imag = (x if y is ZERO else y if x is ZERO else _sum(x, y) for x, y in zip(a, b, strict=True))
    return real, imag


def multiply(a: Complex, b: Complex) -> Complex:
    """The product. A factor of ±1 or ±i leaves the digits of the other as they are."""
    for unit, other in ((b, a), (a, b)):
        size = unit[0] if unit[1] is ZERO else unit[1] if unit[0] is ZERO else ZERO
        if size.is_integer and abs(size.value) == 1:
            turned = other if unit[1] is ZERO else (other[1].scaled(-1), other[0])
            return turned if size.value == 1 else negated(turned)
    if _is_rational(*a, *b):
        (p, q), (r, s) = ((z[0].value, z[1].value) for z in (a, b))
        return _exact(p * r - q * s, p * s + q * r)
    return apply(operator.mul, a, b)


def divide(a: Complex, b: Complex) -> Complex:
    """The quotient."""
    if not (b[0].value or b[1].value):
        raise Unreadable("a number is divided by zero")
    if _is_rational(*a, *b):
        (p, q), (r, s) = ((z[0].value, z[1].value) for z in (a, b))
        return _exact((p * r + q * s) / (r * r + s * s), (q * r - p * s) / (r * r + s * s))
    return apply(operator.truediv, a, b)


def power(a: Complex, b: Complex) -> Complex:
    """The principal value."""
    return apply(operator.pow, a, b)


def apply(function: Callable[..., acb], *arguments: Complex) -> Complex:
    """The function's value, with a radius that covers its values over the arguments' rounding."""
    parts = [part for argument in arguments for part in argument]
    if any(part.infinite for part in parts):
        raise Unreadable("infinity stands inside an expression")
    digits = max((part.significant for part in parts if _is_rounded(part)), default=0)
    with ctx.workprec(BITS + 4 * digits):
        centre = function(*(acb(_ball(a.value), _ball(b.value)) for a, b in arguments))
        whole = function(*(acb(*map(_with_doubt, argument)) for argument in arguments))
        if not abs(whole) < LARGEST:
            raise Unreadable("an expression is undefined, or larger than 1e300")
        return _part(centre.real, whole.real, digits), _part(centre.imag, whole.imag, digits)


def _sum(x: Real, y: Real) -> Real:
    return Real(x.value + y.value) if _is_rational(x, y) else apply(operator.add, (x, ZERO), (y, ZERO))[0]


def _exact(real: Fraction, imag: Fraction) -> Complex:
    return Real(real) if real or not imag else ZERO, Real(imag) if imag else ZERO


def _is_rounded(part: Real) -> bool:
    """In an expression, integers and such decimals as 3.0, 0.5 and 0.25 are meant exactly."""
    if part.place is None or (part.place >= 0 and not part.radius):
        return False
    return bool(part.radius) or part.significant > 3 or part.place < -3 or (8 * part.value).denominator > 1


def _is_rational(*parts: Real) -> bool:
    """Exact, and so short that exact arithmetic stays cheap."""
    return all(
        not (part.infinite or part.radius or _is_rounded(part))
        and max(abs(part.value.numerator), part.value.denominator) < LARGEST
        for part in parts
    )


def _ball(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def _with_doubt(part: Real) -> arb:
    """A decimal may be off by two units of its last digit, as it may when it stands alone."""
    doubt = max(part.radius, 2 * Fraction(10) ** (part.place or 0)) if _is_rounded(part) else part.radius
    return _ball(part.value) + arb(0, _ball(doubt).upper())


def _part(centre: arb, whole: arb, digits: int) -> Real:
    if whole.is_zero():
        return ZERO
    tiny = arb((1, -2 * ctx.prec))  # keeps the fractions short
    middle = centre.mid() if abs(centre.mid()) > tiny else arb(0)
    gap = abs(whole - middle).upper()
    value, radius = _fraction(middle), _fraction(gap.max(tiny).upper()) if gap > 0 else Fraction(0)
    if not digits or not radius:
        return Real(value, radius=radius)
    place = _magnitude(radius / 2)
    return Real(value, place, max(0, _magnitude(abs(value)) - place + 1) if value else 0, radius=radius)


def _fraction(exact: Any) -> Fraction:
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _magnitude(value: Fraction) -> int:
    return floor(log10(value.numerator) - log10(value.denominator))
