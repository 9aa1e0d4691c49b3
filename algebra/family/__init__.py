"""What a family of chains supplies: a protocol for each module of its package in `bethecert/families`.

Everything else is written once, and asks no family's name. docs/architecture.md has the recipe for a new one.
"""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bethecert.algebra.chains.chain import Chain
    from bethecert.algebra.family.costs import Costs
    from bethecert.algebra.family.counting import Counting
    from bethecert.algebra.family.degenerate import Degenerate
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

    model: Models
    counting: Counting
    costs: Costs
    labels: Labels
    paths: Paths
    solutions: Solutions
    judging: Judging
    states: States
    lax: Lax
    degenerate: Degenerate

    def __init__(self, name: str) -> None:
        self._package = f"bethecert.families.{name}"

    if not TYPE_CHECKING:  # or mypy would accept any attribute

        def __getattr__(self, part: str) -> object:
            if part not in Family.__annotations__:
                raise AttributeError(f"a family has no part {part!r}")
            return vars(self).setdefault(part, import_module(f"{self._package}.{part}"))


_family = cache(Family)
