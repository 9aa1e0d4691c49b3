"""What a reader of root files returns."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bethecert.algebra.chains.chain import HEISENBERG, Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.reading.written_numbers import Complex, Real

Line = tuple[int, str]
"""A line's number, from 1, and its text."""


class RootSet(NamedTuple):
    """The roots of one claimed solution, the line where they start, and the file's own label for them.

    A row that holds data and gives no roots has the reason in `failure`. A set that is given as a polynomial has
    no `roots`, but the `coefficients` of u^0, u^1, ... in the monic Q(u), u = 2λ, or in Q/(u²+1) if it is `paired`.
    The numbers `beside` it are left out as its energy or momentum, which is yet to be shown.
    """

    roots: list[Complex]
    line: int | None
    label: str | None = None
    failure: str | None = None
    coefficients: list[Complex] | None = None
    paired: bool = False
    beside: tuple[Real, ...] = ()

    @property
    def size(self) -> int:
        """The number of roots, with those at infinity."""
        return len(self.roots) if self.coefficients is None else len(self.coefficients) + 2 * self.paired


@dataclass
class RootFile:
    """The sets of a file, what it says of its own length, convention and chain, and notes on how it was read."""

    sets: list[RootSet] = field(default_factory=list)
    length: int | None = None
    convention: str | None = None
    notes: set[str] = field(default_factory=set)
    chain: Chain | None = None


class Wishes(NamedTuple):
    """What the caller says of the input.

    `select` has the names of the fields that hold the roots, or ranges of columns counted from 1.
    """

    length: int
    convention: str | None = None
    layout: str = "auto"
    select: tuple[str | range, ...] = ()
    chain: Chain | None = None

    @property
    def most(self) -> int:
        """The largest number of finite roots in a set."""
        return self.length // (1 if Sector(self.length, 0, self.chain or HEISENBERG).model.reaches_past_equator else 2)

    def selects(self, name: str, position: int | None) -> bool:
        """Whether this field or column is selected."""
        return any((position or 0) in item if isinstance(item, range) else item == name for item in self.select)
