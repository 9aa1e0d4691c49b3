"""The exact real numbers that a chain is given by: fractions, and multiples of π."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from bethecert.algebra.errors import InputError, LimitError
from bethecert.algebra.grammar import DECIMAL, Dialect, Node, parse_tree

if TYPE_CHECKING:
    from flint import arb

MAX_SIZE = 100
MAX_DIGITS = 40
"""Of a numerator or a denominator."""

_LONGEST_TEXT = 200
_DIALECT = Dialect(rf"{DECIMAL}(?:e[+-]?[0-9]+)?|pi|\S", implies_times=True)


@dataclass(frozen=True)
class WithPi:
    """rational + multiple·π, where the multiple is not zero. It is irrational, so it equals no fraction."""

    rational: Fraction
    multiple: Fraction

    def __float__(self) -> float:
        from flint import ctx

        with ctx.workprec(512):  # the two terms may cancel
            return float(ball(self))

    def __neg__(self) -> WithPi:
        return WithPi(-self.rational, -self.multiple)

    def __str__(self) -> str:
        top, bottom = abs(self.multiple).as_integer_ratio()
        text = f"{top if top > 1 else ''}pi{f'/{bottom}' if bottom > 1 else ''}"
        sign = "-" if self.multiple < 0 else "+" if self.rational else ""
        return f"{self.rational or ''}{sign}{text}"


Parameter = Fraction | WithPi


def parts(value: Parameter) -> tuple[Fraction, Fraction]:
    """(a, b) with value = a + bπ."""
    return (value.rational, value.multiple) if isinstance(value, WithPi) else (value, Fraction(0))


def plus(value: Parameter, rational: Fraction | int = 0, multiple: Fraction | int = 0) -> Parameter:
    """value + rational + multiple·π."""
    a, b = parts(value)
    return WithPi(a + rational, b + multiple) if b + multiple else a + rational


def ball(value: Parameter) -> arb:
    """An enclosure at the current precision."""
    from flint import arb, fmpq

    a, b = (arb(fmpq(*part.as_integer_ratio())) for part in parts(value))
    return a + b * arb.pi()


def read_parameter(name: str, given: Any) -> Parameter:
    """A number from its text, so that the float 0.3 is 3/10. Raises InputError, which says `name`."""
    try:
        text = str(given)
    except ValueError:  # an integer of thousands of digits
        text = "9" * _LONGEST_TEXT * 2
    if len(text) > _LONGEST_TEXT:
        raise LimitError(f"{name} is longer than the limit of {MAX_DIGITS} digits")
    plain = text.lower().replace("−", "-").replace("π", "pi").replace("\\pi", "pi").strip()
    value: Parameter = Fraction(0)
    is_long = False
    for term in re.split(r"(?<=[^e\s])\s*(?=[+-])", plain):  # so a term has one sign, and the first fault is named
        try:
            if re.search("[(^]", term):
                raise ValueError
            value = plus(value, *_exact(parse_tree(term, _constant, _DIALECT)))
        except OverflowError:
            is_long = True
        except ValueError:
            raise InputError(f"{name} must be a real number such as 0.3, 1/2 or 2pi/3, not {text[:40]!r}") from None
        except ZeroDivisionError:
            raise InputError(f"{name} divides by zero: {text[:40]!r}") from None
    if is_long or any(max(abs(part.numerator), part.denominator) > 10**MAX_DIGITS for part in parts(value)):
        raise LimitError(f"{name} has a numerator or a denominator past the limit of {MAX_DIGITS} digits")
    if abs(float(value)) > MAX_SIZE:
        raise LimitError(f"{name} is {text[:40]}, and the limit is ±{MAX_SIZE}")
    return value


def _constant(word: str) -> str:
    if word != "pi":
        raise ValueError
    return word


def _exact(node: Node) -> list[Fraction]:
    """[a] for a tree without π, and [a, b] for a + bπ. Raises ValueError if π is squared or below the line."""
    if not node.operands:
        return [Fraction(0), Fraction(1)] if node.operation == "name" else [Fraction(node.value)]
    match node.operation, [_exact(operand) for operand in node.operands]:
        case "e", [[mantissa]]:
            if mantissa and abs(int(node.value)) > 2 * _LONGEST_TEXT:
                raise OverflowError
            return [mantissa and mantissa * Fraction(10) ** int(node.value)]
        case "-", [first, second]:
            return [a - b for a, b in zip_longest(first, second, fillvalue=Fraction(0))]
        case "*", [[factor], other] | [other, [factor]]:
            return [part * factor for part in other]
        case "/", [other, [divisor]]:
            return [part / divisor for part in other]
    raise ValueError
