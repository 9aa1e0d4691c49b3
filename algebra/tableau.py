"""Two-row standard Young tableaux as words in 1 and 2, and their rigged configurations."""

from collections.abc import Sequence
from typing import NamedTuple

from bethecert.algebra.errors import InputError
from bethecert.algebra.sector import Sector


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


def rigged_configuration(word: str) -> tuple[RiggedString, ...]:
    """The image of a tableau under the Kerov-Kirillov-Reshetikhin bijection, longest strings first.

    Each letter 2 lengthens the longest string whose rigging equals its vacancy, or starts a new string, and
    leaves that string's rigging equal to its new vacancy.
    """
    strings: list[tuple[int, int]] = []
    for sites, letter in enumerate(word):
        if letter == "2":
            vacancies = _vacancies(sites, strings)
            chosen = max((string for string in strings if string[1] == vacancies[string[0]]), default=(0, 0))
            if chosen[0]:
                strings.remove(chosen)
            longer = chosen[0] + 1
            strings.append((longer, _vacancies(sites + 1, [*strings, (longer, 0)])[longer]))
    vacancies = _vacancies(len(word), strings)
    return tuple(RiggedString(size, rigging, vacancies[size]) for size, rigging in sorted(strings, reverse=True))


def tableau_of_single_strings(length: int, riggings: Sequence[int]) -> str:
    """The tableau whose rigged configuration has strings of length 1 alone, with these riggings."""
    letters = ["1"] * length
    for before, rigging in enumerate(sorted(riggings)):
        letters[rigging + 2 * before + 1] = "2"
    return "".join(letters)


def _vacancies(sites: int, strings: Sequence[tuple[int, int]]) -> dict[int, int]:
    sizes = [size for size, _ in strings]
    return {size: sites - 2 * sum(min(size, other) for other in sizes) for size in set(sizes)}
