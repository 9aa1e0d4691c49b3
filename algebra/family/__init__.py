"""What a family of chains supplies: a protocol for each module of its package in `bethecert/families`.

Everything else is written once, and asks no family's name. docs/architecture.md has the recipe for a new one.
"""

from __future__ import annotations

from functools import cache, cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bethecert.algebra.chains.chain import Chain
    from bethecert.algebra.family.costs import Costs
    from bethecert.algebra.family.counting import Counting
    from bethecert.algebra.family.judging import Judging
    from bethecert.algebra.family.labels import Labels
    from bethecert.algebra.family.lax import Lax
    from bethecert.algebra.family.model import Models
    from bethecert.algebra.family.paths import Paths
    from bethecert.algebra.family.solutions import Solutions
    from bethecert.algebra.family.states import States

    Parts = tuple[Models, Counting, Paths, Solutions, Judging, States, Lax, Labels, Costs]


def family_of(chain: Chain) -> Family:
    """The one place where a family is chosen."""
    return _family("heisenberg" if chain.is_heisenberg else "xxz")


class Family:
    """The modules of one family. Each loads on first use, so that checking a certificate loads no solver."""

    def __init__(self, name: str) -> None:
        self._package = f"bethecert.families.{name}"

    @cached_property
    def model(self) -> Models:
        """Its systems, its variables, and its formulas for the energy, the momentum and T."""
        return self._part("model")

    @cached_property
    def counting(self) -> Counting:
        """Which counts its proved solutions give."""
        return self._part("counting")

    @cached_property
    def paths(self) -> Paths:
        """How its solutions are found."""
        return self._part("paths")

    @cached_property
    def solutions(self) -> Solutions:
        """What it adds to the description of a solution."""
        return self._part("solutions")

    @cached_property
    def judging(self) -> Judging:
        """Its Bethe equations, as `check` uses them."""
        return self._part("judging")

    @cached_property
    def states(self) -> States:
        """Its single states."""
        return self._part("states")

    @cached_property
    def lax(self) -> Lax:
        """Its Lax operator."""
        return self._part("lax")

    @cached_property
    def labels(self) -> Labels:
        """Its labels, columns and headings."""
        return self._part("labels")

    @cached_property
    def costs(self) -> Costs:
        """What its work costs, and where that is refused."""
        return self._part("costs")

    def _part(self, name: str) -> Any:
        return import_module(f"{self._package}.{name}")


_family = cache(Family)
