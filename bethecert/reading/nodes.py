"""The tree into which every kind of input is read, before any layout is chosen."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeGuard, cast, overload

from bethecert.reading.written_numbers import ZERO, Complex, Real


@dataclass(frozen=True, slots=True)
class Failure:
    """What stands where a number should, and why it is none."""

    reason: str


@dataclass(frozen=True, slots=True)
class Word:
    """A bare word: a label, part of a sentence, or a constant that we do not know."""

    text: str


class Pair(tuple[Real, Real]):
    """A complex number that was written (a, b), and so may also be a list of two real ones."""

    __slots__ = ()


@dataclass(slots=True)
class Group:
    """A list, or the items of a `bare` line.

    An `upright` one is taken for a column vector, where its items allow. `keys` are the fields beside the roots
    that may tell which set they belong to. `polynomial` is "Q" or "q" if the items are coefficients of Q or of
    Q/(u²+1). The numbers `beside` it have no name, and are not among its items.
    """

    items: Sequence[Node]
    line: int | None = None
    label: str | None = None
    bare: bool = False
    upright: bool = False
    keys: dict[str, str] | None = None
    polynomial: str | None = None
    beside: tuple[Real, ...] = ()


@dataclass(slots=True)
class Row(Group):
    """Numbers, and failures in their places. The rows of a `block` share a list, or have no gap between them."""

    items: list[Cell]
    block: int = 0

    def holding(self, items: list[Cell]) -> Row:
        """The same row with other items."""
        return Row(
            items, self.line, self.label, self.bare, self.upright, self.keys, self.polynomial, self.beside, self.block
        )


@dataclass(slots=True)
class Record:
    """Named values: a row of a table, a JSON object, a list of rules, or the arrays in a file.

    A value may still be text, which is parsed only if it is needed. In a `table`, empty cells are padding.
    """

    names: tuple[str, ...]
    values: Sequence[Node]
    line: int | None = None
    label: str | None = None
    table: bool = False


@dataclass(frozen=True, slots=True)
class Deferred:
    """A named array or group that is loaded only if its name is taken. `load` gives its tree each time.

    A `nested` one may have names inside it.
    """

    load: Callable[[], Node]
    nested: bool = False


Cell = Complex | Failure
"""What a row holds in the end."""
Node = Cell | Word | Group | Record | Deferred | str
"""A tree. A string in it is text that is not parsed yet."""

NAN = Failure("a root is NaN or missing")


def leaves(node: Node | None) -> Iterator[Node]:
    """The numbers, words and failures in a plain tree."""
    if isinstance(node, Group):
        for item in node.items:
            yield from leaves(item)
    elif node is not None:
        yield node


def are_numbers(nodes: Sequence[Node]) -> TypeGuard[list[Complex]]:
    """Whether each is a number."""
    return all(isinstance(node, tuple) for node in nodes)


def real_part(node: Node) -> Real:
    """Of a node that is known to be a number."""
    return cast("Complex", node)[0]


def is_real(node: object) -> TypeGuard[Complex]:
    """Whether it is a number that was written with no imaginary part."""
    return isinstance(node, tuple) and node[1] is ZERO


def is_integer(node: object) -> TypeGuard[Complex]:
    """Whether it is a number that could be an index."""
    if not isinstance(node, tuple) or node[1] is not ZERO:
        return False
    return node[0].value.denominator == 1 and not node[0].infinite and node[0].value.numerator.bit_length() <= 512


def is_whole(node: object) -> TypeGuard[Complex]:
    """Whether it is a count as counts are written: with no sign, point or exponent."""
    return is_real(node) and node[0].place == 0 and node[0].value >= 0 and not node[0].bits


@overload
def from_parts(real: Cell, imag: Cell) -> Cell: ...
@overload
def from_parts(real: Node | None, imag: Node | None) -> Cell | Word: ...
def from_parts(real: Node | None, imag: Node | None) -> Cell | Word:
    """The number with these two parts, or what is wrong with them."""
    if is_real(real) and is_real(imag):
        return real[0], imag[0]
    wrong = next((part for part in (real, imag) if isinstance(part, Failure | Word)), None)
    return wrong or Failure("a real or imaginary part is not a real number")


def failure_of(node: Failure | Word) -> Failure:
    """A word among numbers is a constant that we do not know."""
    return Failure(f"{node.text[:40]!r} is not a number or a known constant") if isinstance(node, Word) else node
