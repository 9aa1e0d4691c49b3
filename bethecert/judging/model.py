"""All that judging needs to know about a chain. Roots are given as zeros of Q, which name them uniquely."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import acb

from bethecert.algebra.chains.conventions import CONVENTIONS, from_rapidity
from bethecert.algebra.chains.sector import Sector
from bethecert.describing.describe import Ranked
from bethecert.describing.request import Request
from bethecert.results import Kind

if TYPE_CHECKING:
    from bethecert.judging.cases import Standard
    from bethecert.judging.claims import Claim
    from bethecert.judging.fitting import Match
    from bethecert.reading.root_sets import RootSet

Point = tuple[Any, Any]
"""A root in homogeneous coordinates, in which the Bethe equations are polynomials: balls, or series of balls."""
Factor = tuple[Any, int]
"""A value and its power. A list of factors is an equation: those with positive powers are its left side, and the
others are its right side."""


class Candidate(NamedTuple):
    """A proved solution with distinct roots, and narrow balls around them.

    It is `listed` if it is proved to be among those that the census of its sector finds. A `limit` state from
    that census has points in place of balls, and these are off by up to `slack` as they are written.
    """

    kind: Kind
    roots: list[acb]
    describe: Callable[[Request], Ranked]
    listed: bool = True
    slack: float = 0


class Wanted(NamedTuple):
    """How solutions will be described, and the bits to which their roots should be known."""

    request: Request
    bits: int


Starts = dict[int, list[acb]]
"""Numbered sets of rough roots."""


class JudgedChain(ABC):
    """The chain of `sector`, in all its sectors. Functions of balls return enclosures, which need not be finite."""

    def __init__(self, sector: Sector) -> None:
        self.sector, self.model = sector, sector.model

    @property
    def conventions(self) -> Sequence[str]:
        """The variables in which roots may be written. Where λ has no period, `rapidity` is λ itself."""
        return tuple(name for name in CONVENTIONS if name != "rapidity" or self.period() is not None)

    @property
    def most_roots(self) -> int:
        """The largest M that has a sector."""
        return self.sector.length // (1 if self.model.reaches_past_equator else 2)

    @property
    @abstractmethod
    def descendant_momentum(self) -> acb | None:
        """The momentum of a root at infinity, if such roots give further states of the same energy."""

    def period(self) -> acb | None:
        """That of λ, if it has one."""
        return None

    @abstractmethod
    def root(self, value: acb, convention: str) -> acb:
        """The root that is written so."""

    def writings(self, root: acb, convention: str, near: acb) -> list[acb]:
        """The ways to write a root in a convention, each moved by whole periods to the place nearest to `near`.

        On an open chain −λ is the same root.
        """
        rapidity = self.model.rapidity(root)
        both = [rapidity, -rapidity] if self.sector.chain.open else [rapidity]
        values = [from_rapidity(self.sector, each, convention) for each in both]
        if convention == "momenta":
            return [nearest_image(each, 2 * acb.pi(), near) for each in values]
        if convention == "phases" or (period := self.period()) is None:
            return values
        return [nearest_image(each, from_rapidity(self.sector, period, convention), near) for each in values]

    @abstractmethod
    def point(self, value: acb, convention: str) -> Point:
        """The point of the root that is written so."""

    @abstractmethod
    def has_equation(self, point: Point) -> bool:
        """True proves that a root of a solution obeys its Bethe equation, if it is here."""

    @abstractmethod
    def alone(self, point: Point) -> list[Factor]:
        """A root's Bethe equation is made of these, and of its `scattering` with each other root."""

    @abstractmethod
    def scattering(self, point: Point, other: Point) -> list[Factor]:
        """The first two are on the left and on the right. With the roots exchanged, they change places but for one
        common sign."""

    @abstractmethod
    def candidates(self, sector: Sector, roots: Sequence[acb]) -> Iterator[list[Candidate]]:
        """The solutions that Newton's method finds from these roots: in one way after another, the best first."""

    def candidates_at_once(self, sector: Sector, starts: Starts, wanted: Wanted) -> dict[int, Candidate]:
        """For some of the starts, a solution near it that is cheap to prove together with the others."""
        return {}

    def known_states(self, item: RootSet, standard: Standard, claim: Claim) -> list[Match]:
        """The nearest state of a chain that is solved in closed form. It comes twice if another fits too."""
        return []

    def census_cost(self, sector: Sector) -> float:
        """What listing a solution costs, in units of the cost on the paper's chain."""
        return 1


def has_list(sector: Sector) -> bool:
    """Whether the sector can be solved. Known states are judged past the equator even where it cannot."""
    return 2 * sector.magnons <= sector.length or sector.model.reaches_past_equator


def nearest_image(value: acb, period: acb, near: acb) -> acb:
    """`value` plus the whole number of periods that brings it nearest to `near`."""
    turns = (((near - value) / period).real + 0.5).mid()
    return value + period * turns.floor() if turns.is_finite() else value
