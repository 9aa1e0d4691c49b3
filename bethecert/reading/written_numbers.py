"""Numbers as people write them, kept exact and with the place of their last digit."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

MAX_LETTERS, MAX_EXPONENT = 25_000, 25_000

_POWER = r"(?:[eEdDbf]|\*\^| E(?=[+-]?[0-9])|\*10\^)[+-]?[0-9]++"
UNSIGNED = (
    r"(?:[0-9]++(?:\.(?!\.\.)[0-9]*+(?:\.\.\.|\([0-9]{1,3}\))?+)?+|\.[0-9]++)"
    rf"(?:\?|`{{1,2}}(?:[0-9]++(?:\.[0-9]*+)?)?)?+(?:{_POWER})?+"
)
"""A decimal. After its digits may come an ellipsis, an uncertainty as in 0.28(3), Sage's ? or Mathematica's mark."""

_PIECES = re.compile(r"([0-9]*)\.?([0-9]*)(?:\.\.\.|\(([0-9]+)\))?\??(`*)([0-9.]*)(?:.+?([+-]?[0-9]+))?")
_QUOTIENT = re.compile(rf"\s*+([+-]?)\s*+({UNSIGNED}|inf)(?:\s*+/\s*+([0-9]{{1,99}}))?\s*+")


class Unreadable(Exception):
    """Some text is not what it should be. The reader adds the line."""


class Real(NamedTuple):
    """A written real number. `place` is the power of ten of its last digit, or None if it is exact.

    An `infinite` one keeps only its sign in `value`. `radius` is a bound that comes with the number: that of a
    written ball, or of the enclosure of a computed constant. `bits` is the mantissa's length, if it was a binary
    float, and then the digits are the fewest that name that float.
    """

    value: Fraction
    place: int | None = None
    significant: int = 0
    infinite: bool = False
    radius: Fraction = Fraction(0)
    bits: int | None = None

    def scaled(self, sign: int) -> "Real":
        """Times 1 or −1."""
        return self if self is ZERO or sign > 0 else Real(-self.value, *self[1:])

    @property
    def is_integer(self) -> bool:
        """Whether it has no digit after the point, and no doubt."""
        return self.place in (0, None) and self.value.denominator == 1 and not (self.infinite or self.radius)


ZERO = Real(Fraction(0))
"""The part that was not written: a number is real if its imaginary part is this very object."""
INFINITY = Real(Fraction(1), infinite=True)
Complex = tuple[Real, Real]


def parse_real(text: str) -> Real:
    """A decimal with an optional sign, or a fraction of two integers."""
    match = _QUOTIENT.fullmatch(text)
    if match is None or (match[3] and not (match[2].isdigit() and int(match[3]))):
        raise Unreadable(f"{text.strip()[:40]!r} is not a number")
    if match[2] == "inf":
        return INFINITY.scaled(-1 if match[1] == "-" else 1)
    number = decimal(match[2], match[1] == "-")
    return Real(number.value / int(match[3])) if match[3] else number


def decimal(text: str, negative: bool = False, bits: int | None = None) -> Real:
    """The number that a match of UNSIGNED writes."""
    if len(text) > MAX_LETTERS:
        raise Unreadable(f"a number is longer than the limit of {MAX_LETTERS:,} characters")
    mantissa, _, exponent = text.partition("e")
    whole, _, part = mantissa.partition(".")
    doubt = ticks = mark = ""
    if len(exponent) > 3 or not (whole + part).isdigit():
        whole, part, doubt, ticks, mark, exponent = _PIECES.findall(text.replace("*10^", "e"))[0]
        if len(exponent) > 7 or abs(int(exponent or 0)) > MAX_EXPONENT:
            raise Unreadable(f"the exponent of {text[:40]!r} is beyond the limit of {MAX_EXPONENT:,}")
    digits, place = (whole + part).lstrip("0"), int(exponent or 0) - len(part)
    integer = int(digits or 0) if len(digits) < 600 else int(Decimal(digits))  # int() refuses long text
    integer = -integer if negative else integer
    value = Fraction(integer, 10**-place) if place < 0 else Fraction(integer * 10**place)
    radius, top = int(doubt) * Fraction(10) ** place if doubt else ZERO.radius, len(digits) + place
    if mark and digits and len(mark) < 30:  # digits past a precision or accuracy mark mean nothing
        place = min(max(place, (top if ticks == "`" else 0) - int(float(mark))), MAX_EXPONENT)
    return Real(value, place, top - place if digits else 0, False, radius, bits)
