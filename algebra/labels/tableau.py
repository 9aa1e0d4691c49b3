"""Two-row standard Young tableaux as words in 1 and 2, and their rigged configurations."""

from collections.abc import Iterable, Mapping, Sequence, Sized
from functools import lru_cache
from typing import NamedTuple

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError

_Rows = dict[int, list[int]]
"""The riggings of the strings of each size."""


class RiggedString(NamedTuple):
    """A row of a rigged configuration: a string of `length` roots, with 0 ≤ rigging ≤ vacancy."""

    length: int
    rigging: int
    vacancy: int


def tableau_sector(word: str, length: int) -> Sector:
    """The sector of the state that `word` names. Raises InputError, with the cause, if it names none."""
    if not isinstance(word, str):
        raise InputError(f"a tableau is a string of the letters 1 and 2, not {type(word).__name__}")
    lead = 0
    for place, letter in enumerate(word, 1):
        if letter not in "12":
            raise InputError(f"letter {place} of the tableau is {letter!r}: a tableau has only 1 and 2")
        lead += 1 if letter == "1" else -1
        if lead < 0:
            raise InputError(f"the tableau is not standard: at letter {place} it has more 2s than 1s so far")
    if len(word) != length:
        raise InputError(f"the tableau has {len(word)} letters, and a chain of {length} sites needs {length}")
    return Sector(length, word.count("2"))


@lru_cache(maxsize=16)
def rigged_configuration(word: str) -> tuple[RiggedString, ...]:
    """The image of a tableau under the Kerov-Kirillov-Reshetikhin bijection, longest strings first.

    Each letter 2 lengthens the longest string whose rigging equals its vacancy, or starts a new string, and
    leaves that string's rigging equal to its new vacancy.
    """
    rows: _Rows = {}
    sites = -1
    while (sites := word.find("2", sites + 1)) >= 0:
        size = max(_full(sites, rows), default=0)
        _resize(rows, sites, size, 1)
    strings = (RiggedString(size, each, vacancy(len(word), size, rows)) for size in rows for each in rows[size])
    return tuple(sorted(strings, reverse=True))


def tableau_of(length: int, strings: Iterable[RiggedString]) -> str:
    """The inverse of `rigged_configuration`. From the last site back, the shortest full string gives up a root."""
    rows: _Rows = {}
    for string in strings:
        rows.setdefault(string.length, []).append(string.rigging)
    letters = ["1"] * length
    for sites in range(length, 0, -1):
        if size := min(_full(sites, rows), default=0):
            letters[sites - 1] = "2"
            _resize(rows, sites, size, -1)
    return "".join(letters)


def tableau_of_single_strings(length: int, riggings: Sequence[int]) -> str:
    """The tableau whose rigged configuration has strings of length 1 alone, with these riggings."""
    return word_of(length, (rigging + 2 * before + 1 for before, rigging in enumerate(sorted(riggings))))


def word_of(length: int, places: Iterable[int]) -> str:
    """The tableau with its letters 2 at these places, counted from 0."""
    letters = bytearray(b"1" * length)
    for place in places:
        letters[place] = ord("2")
    return letters.decode()


def vacancy(sites: int, size: int, rows: Mapping[int, Sized]) -> int:
    """The vacancy number of the strings of this size, given those of each size."""
    for other, row in rows.items():
        sites -= 2 * len(row) * (size if size < other else other)
    return sites


def _full(sites: int, rows: _Rows) -> list[int]:
    """The sizes of the strings whose rigging equals their vacancy."""
    return [size for size, row in rows.items() if vacancy(sites, size, rows) in row]


def _resize(rows: _Rows, sites: int, size: int, step: int) -> None:
    """Change a full string and the chain by `step`, and leave the string full."""
    if size:
        rows[size].remove(vacancy(sites, size, rows))
        if not rows[size]:
            del rows[size]
    if size := size + step:
        rows.setdefault(size, []).append(0)
        rows[size][-1] = vacancy(sites + step, size, rows)
