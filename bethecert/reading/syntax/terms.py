"""Joining the signed products between two separators into numbers, by their kinds and the space around them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import product
from typing import Any, NamedTuple

from bethecert.reading.nodes import NAN, Failure, Word, failure_of
from bethecert.reading.syntax.arithmetic import add, multiply
from bethecert.reading.written_numbers import ZERO, Complex, Unreadable

FLAT = "flat"
"""The opener of a Bracket whose pieces are already numbers."""

_MOST_SIGNS = 16


class Bracket(NamedTuple):
    """An opening bracket, with any name before it, and the terms and tokens up to its end."""

    opener: str
    pieces: list[Any]
    line: int


@dataclass(slots=True)
class Term:
    """A signed product, and where it stands.

    `value` is a list of numbers, which has several after a ±, or else a Failure, a Word or a Bracket. `space` follows
    the sign. `shape` is "(" for a number in parentheses, "i" for a number and its unit, "unit" for the unit alone,
    "i*" for a product that starts with it, and "symbol" if there is a constant or a function; or "j" for numpy's unit.
    """

    value: Any
    sign: str = ""
    space: int = 0
    shape: str = ""
    quotient: bool = False
    start: int = 0
    end: int = 0


def split_at(pieces: list[Any], separators: tuple[str, ...]) -> list[list[Any]]:
    """The runs of pieces between these separators."""
    runs: list[list[Any]] = [[]]
    for piece in pieces:
        if isinstance(piece, str) and piece.startswith(separators):
            runs.append([])
        else:
            runs[-1].append(piece)
    return runs


def combined(operation: Callable[..., Complex], *terms: Term) -> Any:
    """The value of an operation, for each choice of signs."""
    operands: list[Any] = [operand(term) for term in terms]
    for item in operands:
        if isinstance(item, Failure):
            return item
    if len(operands) > 1 and len(operands[0]) * len(operands[1]) > _MOST_SIGNS:
        return Failure("an expression has too many ± signs")
    try:
        return [operation(*choice) for choice in product(*operands)]
    except Unreadable as error:
        return Failure(str(error))


def operand(term: Term) -> list[Complex] | Failure:
    """The term where it must be a number. There, any bracket only groups."""
    if not isinstance(term.value, Bracket):
        return failure_of(term.value) if isinstance(term.value, Word) else term.value
    return whole_sum(term.value.pieces)


def whole_sum(pieces: list[Any]) -> list[Complex] | Failure:
    """These terms as one expression."""
    if not pieces or not all(isinstance(piece, Term) for piece in pieces):
        return Failure("a list stands where a number should")
    return operand(reduce(partial(merged, add), products(pieces, lambda a, b: True)))


def merged(operation: Callable[..., Complex], first: Term, second: Term) -> Term:
    """The two terms as one."""
    shape = "symbol" if "symbol" in (first.shape, second.shape) else "j" if second.shape == "j" else "i"
    return replace(first, end=second.end, value=combined(operation, first, second), shape=shape)


def products(terms: list[Term], binds: Callable[[Term, Term], bool]) -> list[Term]:
    """The terms, multiplied where one follows another with no sign and `binds` to it."""
    done = terms[:1]
    for term in terms[1:]:
        last = done[-1]
        if term.sign or not binds(last, term):
            done.append(term)
        elif _is_digits(last) and _is_digits(term):
            done[-1] = replace(last, end=term.end, value=Failure("two numbers stand with nothing between them"))
        elif last.quotient and last.end == term.start and term.shape == "symbol":
            done[-1] = replace(last, end=term.end, value=Failure("a/bc may be (a/b)c or a/(bc): add parentheses"))
        else:
            done[-1] = merged(multiply, last, term)
    return done


class Joiner:
    """Reads cells. `a -bi` may be one root or two: `tight` says which, and `wavered` that the case came up."""

    def __init__(self, tight: bool) -> None:
        self.tight = tight
        self.wavered = False

    def cell(self, terms: list[Term], delimited: bool, bracketed: bool) -> list[Term]:
        """A term for each item. A `delimited` cell has separators around it, so it is likely to be one item."""
        terms = products(terms, lambda a, b: _binds(a, b, delimited or bracketed))
        single = delimited and len(terms) == 2
        padded = _is_padded(terms)
        done = terms[:1]
        for term in terms[1:]:
            last = done[-1]
            if term.sign and self._adds(last, term, single or padded, delimited or (bracketed and len(terms) == 2)):
                done[-1] = merged(add, last, term)
            else:
                done.append(term)
        return done

    def _adds(self, first: Term, second: Term, always: bool, alone: bool) -> bool:
        gap, kinds = second.start - first.end, (_kind(first), _kind(second))
        if "list" in kinds or ("fault" in kinds and gap and not second.space):
            return False
        if "symbol" in (first.shape, second.shape) or "fault" in kinds:
            if gap and not second.space and kinds[0] == kinds[1]:
                return False
            if gap == 0 or alone:
                return True
            if set(kinds) != {"real", "imaginary"}:
                return 0 < gap <= second.space and not first.sign == second.sign == "±"
        if set(kinds) != {"real", "imaginary"}:
            return alone and second.sign != "±" and (gap == second.space or 0 < second.space < gap)
        if always or gap == 0:
            return True
        if kinds[0] == "imaginary" or gap > max(1, second.space):
            return False
        if second.space == 0 or first.sign == second.sign == "±":
            self.wavered = True
            return self.tight
        return True


def _kind(term: Term) -> str:
    if not isinstance(term.value, list):
        return "fault" if isinstance(term.value, Failure | Word) else "list"
    real, imag = term.value[0]
    return "real" if imag is ZERO else "imaginary" if real is ZERO else "complex"


def _is_digits(term: Term) -> bool:
    return isinstance(term.value, list) and not term.shape


def _binds(first: Term, second: Term, enclosed: bool) -> bool:
    """Whether two terms with no sign between them are factors."""
    gap, kinds = second.start - first.end, (_kind(first), _kind(second))
    if "list" in kinds or first.shape == second.shape == "(":
        return False
    if gap == 0:
        return not (isinstance(first.value, Word) and second.shape == "(")
    if gap > 1 or first.value is NAN or isinstance(first.value, Word) or isinstance(second.value, Word):
        return False
    if second.shape == "unit":
        return kinds[0] == "real"
    if not enclosed or kinds[0] == kinds[1] == "imaginary" or (kinds[0] == "real" and not first.value[0][0].value):
        return False
    if second.shape == "i*" or (second.shape == "symbol" and _is_digits(first)):
        return kinds[0] == "real" and (first.value[0][0].place or 0) > -3
    return first.shape == "unit" or "symbol" in (first.shape, second.shape)


def _is_padded(terms: list[Term]) -> bool:
    """numpy's columns, in which every number has both parts, with any space between them."""
    waiting = False
    for term in terms:
        kind = _kind(term)
        if waiting != (kind == "imaginary" and term.shape == "j"):
            return False
        waiting = kind == "real"
    return not waiting
