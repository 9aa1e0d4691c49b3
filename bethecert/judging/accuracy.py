"""How far written numbers may be from the true ones. docs/verdicts.md states these rules."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np
from flint import arb, ctx, fmpq

from bethecert.algebra.chains.conventions import POLES
from bethecert.reading.written_numbers import Complex, Real

SLACK = 2
"""In units of the last digit. Honest rounding needs a half."""
DOUBLE_NOISE = 1e-14
SINGLE_NOISE = 5e-6
"""Relative to the size of the numbers: 90 units of the last bit."""

_SINGLE_BIT = 2.0**-23
_DOUBLE_BIT = 2.0**-52
_QUIET_SITES = 16
_DOUBLE_DIGITS, _SURE_DIGITS, _SINGLE_DIGITS = 17, 15, 9
_FEWEST_GUARD_DIGITS, _MOST_GUARD_DIGITS = 5, 20
_LONG = 3
_DROPPED_ZEROS = 5
_MOST_MAGNIFIED = 9
_DOUBLE_RANGE = 300


def significant_digits(numbers: Sequence[Complex]) -> int:
    """The most that any number in the set has."""
    return max((part.significant for number in numbers for part in number), default=0)


def ball(value: Fraction) -> arb:
    """A ball that holds `value`."""
    return arb(fmpq(value.numerator, value.denominator))


def allowances(numbers: Sequence[Complex], length: int, convention: str = "lambda") -> list[tuple[arb, arb]]:
    """How far the real and the imaginary part of each finite number may be off, on a chain of `length` sites.

    No allowance is wider than it would be without the shorter numbers.
    """
    written = [part for number in numbers for part in number]
    together = _is_one_print(written)
    parts = _as_computed(written) if together else written
    long = list(filter(_is_long, parts))
    digits = max((part.significant for part in parts if part.place is not None), default=0)
    places = [part.place for part in long or parts if part.place is not None]
    usual = max(places) if long else min(places, default=0)
    noise = _noise(written) if together and places else arb(0)
    singles = all(map(_is_printed_single, long))
    growth = max(1, length / _QUIET_SITES)

    @cache
    def largest(least: int) -> arb:
        return _size(_peers(parts, least))

    def allowed(part: Real, number: Complex) -> arb:
        if part.place is None:
            return arb(0)
        least, size = min(_length(part), _SURE_DIGITS), abs(ball(part.value))
        scale = _magnified(number, least, convention) if convention in POLES else largest(least)
        reach = _units(part.place if _is_long(part) else _restored_place(part, usual, digits))
        reach = reach.max((arb(SINGLE_NOISE) if part.bits and part.bits < 53 else noise) * scale * growth)
        if _is_long(part) and part.significant <= _DOUBLE_DIGITS:
            single = singles and part.value / Fraction(10) ** part.place % 10  # a shortest print ends in no zero
            reach = reach.max(size * (_SINGLE_BIT if single else _DOUBLE_BIT))
        return (reach + size if _is_stray(part, digits) else reach).upper()

    found = []
    for real, imag in zip(parts[::2], parts[1::2], strict=True):
        across, up = allowed(real, (real, imag)), allowed(imag, (real, imag))
        across, up = (up if real.place is None else across), (across if imag.place is None else up)
        found.append((across + ball(real.radius), up + ball(imag.radius)))
    return found


def _length(part: Real) -> int:
    """Its significant digits, or its decimal places if those are more. An exact number has none."""
    return 0 if part.place is None else max(part.significant, -part.place)


def _is_long(part: Real) -> bool:
    return _length(part) >= _LONG


def _is_one_print(parts: Sequence[Real]) -> bool:
    """Whether the numbers may be one program's own, and not rounded by turns: none is far shorter than another."""
    digits = max((part.significant for part in parts if part.place is not None), default=0)
    if digits > _DOUBLE_DIGITS and _doubles(parts):
        digits = _DOUBLE_DIGITS
    return all(_length(part) >= digits - _DROPPED_ZEROS for part in filter(_is_long, parts))


def _restored_place(part: Real, usual: int, digits: int) -> int:
    """The last digit of a short number, which has lost zeros up to a common place or a common number of digits."""
    assert part.place is not None
    by_digits = part.place + part.significant - digits
    if not part.value:
        by_digits = -digits if digits >= _LONG else usual
    return min(part.place, max(usual, by_digits))


def _is_stray(part: Real, digits: int) -> bool:
    """Whether it may be the noise on a zero, printed to as many digits as the true values beside it."""
    size = abs(part.value)
    return (size < DOUBLE_NOISE and digits <= _DOUBLE_DIGITS) or (part.significant > _LONG and size * 10**digits < 1)


def _peers(parts: Iterable[Real], least: int) -> list[Real]:
    return [part for part in parts if _length(part) >= least]


def _size(parts: Iterable[Real]) -> arb:
    return ball(max([Fraction(1), *(abs(part.value) for part in parts)]))


def _magnified(number: Complex, least: int, convention: str) -> arb:
    """Near λ = ±i/2, momenta and phases magnify the noise of the λ that they came from."""
    size, most = _size(_peers(number, least)), arb(_MOST_MAGNIFIED).exp()
    if convention == "phases":
        return size * size.min(most)
    return size.max(most.min(abs(ball(number[1].value)).exp())) if _peers(number[1:], least) else size


@lru_cache(maxsize=256)
def _units(place: int) -> arb:
    with ctx.workprec(64):
        return (SLACK * arb(10) ** place).upper()


def _noise(parts: Sequence[Real]) -> arb:
    """The relative error of the arithmetic that gave these numbers, however many of their digits were printed."""
    digits = max(part.significant for part in parts)
    doubles = _doubles(parts) if digits > _SINGLE_DIGITS else None
    if doubles and _are_singles(doubles):
        return arb(SINGLE_NOISE)
    if digits <= _DOUBLE_DIGITS or doubles:
        return arb(DOUBLE_NOISE)
    guard = min(_MOST_GUARD_DIGITS, max(_FEWEST_GUARD_DIGITS, digits // 6))
    return (_units(guard - digits) / SLACK).min(DOUBLE_NOISE)


def _doubles(parts: Sequence[Real]) -> list[float] | None:
    """The doubles that these numbers are prints of, in full or padded with zeros, if all the long ones are."""
    doubles = []
    for part in filter(_is_long, parts):
        if part.place is None or (part.value and abs(part.place + part.significant) > _DOUBLE_RANGE):
            return None
        doubles.append(double := float(part.value))
        if part.significant > _DOUBLE_DIGITS:
            padded = (part.value / Fraction(10) ** (part.place + part.significant - _DOUBLE_DIGITS)).denominator == 1
            if not padded and abs(part.value - Fraction(double)) > Fraction(10) ** part.place:
                return None
    return doubles


def _are_singles(doubles: Sequence[float]) -> bool:
    """Whether these are single-precision numbers, and not merely round ones."""
    if not all(abs(double) < 1e38 and float(np.float32(double)) == double for double in doubles):
        return False
    return any(double.as_integer_ratio()[0].bit_length() > 16 for double in doubles)


def _is_printed_single(part: Real) -> bool:
    """Whether it is the shortest text of a single-precision number, which may show a digit more than that holds."""
    return (
        part.significant <= _SINGLE_DIGITS
        and abs(part.value) < 10**38
        and Fraction(str(np.float32(part.value))) == part.value
    )


def _as_computed(parts: list[Real]) -> list[Real]:
    """Short decimals that passed through doubles, such as 0.2886750000000000149, have only their own digits."""
    digits = max((part.significant for part in parts), default=0)
    if digits < _DOUBLE_DIGITS or not (doubles := _doubles(parts)):
        return parts
    shortest = [Decimal(repr(double)).normalize().as_tuple() for double in doubles]
    if not _LONG <= max(len(number.digits) for number in shortest) < _DOUBLE_DIGITS - 3:
        return parts
    lengths = iter((int(number.exponent), len(number.digits) * any(number.digits)) for number in shortest)
    return [Real(part.value, *next(lengths), radius=part.radius) if _is_long(part) else part for part in parts]
