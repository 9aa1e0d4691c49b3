"""All that judging needs to know about a chain. Roots are given as zeros of Q, which name them uniquely."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from flint import acb

from bethecert.algebra.chains.sector import Sector
from bethecert.describing.describe import Ranked
from bethecert.describing.request import Request
from bethecert.results import Kind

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


class Model(Protocol):
    """A chain. Functions of balls return enclosures, which need not be finite."""

    @property
    def conventions(self) -> Sequence[str]:
        """The variables in which roots may be written."""

    @property
    def most_roots(self) -> int:
        """The largest M that has a sector."""

    @property
    def descendant_momentum(self) -> acb | None:
        """The momentum of a root at infinity, if such roots give further states of the same energy."""

    def root(self, value: acb, convention: str) -> acb:
        """The root that is written so."""

    def writings(self, root: acb, convention: str, near: acb) -> list[acb]:
        """The ways to write a root in a convention, each moved by whole periods to the place nearest to `near`."""

    def point(self, value: acb, convention: str) -> Point:
        """The point of the root that is written so."""

    def has_equation(self, point: Point) -> bool:
        """True proves that a root of a solution obeys its Bethe equation, if it is here."""

    def alone(self, point: Point) -> list[Factor]:
        """A root's Bethe equation is made of these, and of its `scattering` with each other root."""

    def scattering(self, point: Point, other: Point) -> list[Factor]:
        """The first two are on the left and on the right. With the roots exchanged, they change places but for one
        common sign."""

    def candidates(self, sector: Sector, roots: Sequence[acb]) -> Iterator[list[Candidate]]:
        """The solutions that Newton's method finds from these roots: in one way after another, the best first."""

    def candidates_at_once(self, sector: Sector, starts: Starts, wanted: Wanted) -> dict[int, Candidate]:
        """For some of the starts, a solution near it that is cheap to prove together with the others."""


def nearest_image(value: acb, period: acb, near: acb) -> acb:
    """`value` plus the whole number of periods that brings it nearest to `near`."""
    turns = (((near - value) / period).real + 0.5).mid()
    return value + period * turns.floor() if turns.is_finite() else value
