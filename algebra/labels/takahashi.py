"""Bethe-Takahashi quantum numbers: the riggings of a rigged configuration, in other coordinates.

The j-th of m strings of one length, counted from 0 by ascending rigging, has I = rigging + j − (vacancy + m − 1)/2.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any

from bethecert.algebra.errors import InputError
from bethecert.algebra.labels.tableau import RiggedString, vacancy

Numbered = tuple[int, Fraction]
"""The length of a string and its quantum number."""

_ITEM = re.compile(r"(?:([1-9][0-9]{0,8}):)?([+-]?(?:[0-9]{1,9}(?:/[1-9][0-9]{0,8}|\.[0-9]{0,20})?|\.[0-9]{1,20}))")


def numbers_text(strings: Sequence[RiggedString]) -> tuple[str, ...]:
    """The text length:I for each string, longest first and then by I. If all have length 1, just I."""
    texts = []
    for size, group in groupby(strings, key=lambda string: string.length):
        row, prefix = sorted(group), f"{size}:" if strings[0].length > 1 else ""
        for before, string in enumerate(row):
            twice = 2 * (string.rigging + before) - (string.vacancy + len(row) - 1)
            texts.append(f"{prefix}{twice}/2" if twice % 2 else f"{prefix}{twice // 2}")
    return tuple(texts)


def ground_numbers(length: int) -> list[Fraction]:
    """Those of the ground state. For odd N it is the one of the two that leans to the negative."""
    return [at - Fraction(length - length // 2 - 1, 2) for at in range(length // 2)]


def read_numbers(given: Any) -> list[Numbered]:
    """The strings that a user names: in text, in a list of numbers, texts or pairs, or in a dict by length."""
    if isinstance(given, str):
        items = re.findall(r"[^\s,;\[\]{}()]+", ":".join(part.strip() for part in given.split(":")))
    elif isinstance(given, Mapping):
        items = [f"{size}:{number}" for size, row in given.items() for number in _listed(row)]
    elif _is_list(given):
        items = [":".join(map(str, _listed(item))) for item in given]
    else:
        raise InputError(f"quantum numbers must be a list or text, not {type(given).__name__}")
    found = []
    for item in items:
        if not (match := _ITEM.fullmatch(item.replace("−", "-"))):
            raise InputError(
                f"the quantum number {item[:40]!r} is not a number such as 2, -1.5 or 3/2, "
                "or a string's length and number such as 2:-1/2"
            )
        found.append((int(match[1] or 1), Fraction(match[2])))
    return found


def rigged_strings(length: int, given: Sequence[Numbered]) -> list[RiggedString]:
    """The rigged configuration with these quantum numbers. Raises InputError, with the cause, if there is none."""
    rows: dict[int, list[Fraction]] = {}
    for size, number in sorted(given):
        rows.setdefault(size, []).append(number)
    magnons = sum(size for size, _ in given)
    real = magnons == len(given)
    if 2 * magnons > length:
        what = f"{magnons} quantum numbers" if real else f"strings of {magnons} roots in all"
        raise InputError(f"{what} are too many: {length} sites have at most {length // 2} roots")
    strings = []
    for size, row in rows.items():
        free = vacancy(length, size, rows)
        largest = Fraction(free + len(row) - 1, 2)
        where = f"with N = {length} and " + (f"M = {magnons}" if real else f"these strings, at length {size}")
        for before, number in enumerate(row):
            if (largest - number).denominator != 1:
                kind = "integers" if largest.denominator == 1 else "halves of odd integers"
                raise InputError(f"{where} the quantum numbers are {kind}, and {number} is not")
            if abs(number) > largest:
                raise InputError(f"{number} is out of range: {where}, |I| is at most {largest}")
            strings.append(RiggedString(size, int(number + largest) - before, free))
        for low, high in pairwise(row):
            if low == high:
                raise InputError(f"the quantum number {low} is repeated; write a string as length:I, such as 2:0")
    return strings


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def _listed(value: Any) -> list[Any]:
    return list(value) if _is_list(value) else [value]
