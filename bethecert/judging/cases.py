"""What is judged, and what comes of it."""

from fractions import Fraction
from typing import NamedTuple

from bethecert.algebra.chains.chain import HEISENBERG, Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.describing.describe import Ranked
from bethecert.reading.root_sets import RootSet
from bethecert.results.checks import Verdict


class Standard(NamedTuple):
    """What all the sets of a file are judged by. `tolerance` is in `convention`, and `digits` are of the output."""

    length: int
    convention: str
    tolerance: Fraction | None = None
    digits: int | None = None
    chain: Chain = HEISENBERG

    def sector(self, magnons: int) -> Sector:
        """The sector of a set with so many finite roots."""
        return Sector(self.length, magnons, self.chain)


class Neighbours(NamedTuple):
    """Solutions of a sector's list that lie near a set. If `whole`, the list is proved and no other one does."""

    rows: list[Ranked]
    whole: bool


class Case(NamedTuple):
    """A task. It has `neighbours` once its sector is solved."""

    item: RootSet
    standard: Standard
    neighbours: Neighbours | None = None


class Finding(NamedTuple):
    """A verdict, with the solution that fits or that is narrowly missed, and the distance to it in λ.

    It is not `final` if the list of the solutions in `sector`, that of the finite roots, could improve on it.
    """

    verdict: Verdict
    found: Ranked | None = None
    distance: str | None = None
    hint: str | None = None
    final: bool = True
    sector: Sector | None = None
    infinite_roots: int = 0
