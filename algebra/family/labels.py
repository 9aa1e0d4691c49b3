"""Of a family: its labels, columns and headings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from bethecert.algebra.chains.chain import Chain
    from bethecert.algebra.chains.sector import Sector
    from bethecert.results import Kind, Pair, Solution

Columns = dict[str, Callable[["Solution"], object]]
"""By heading, how to get a value from a solution."""
ChainColumns = dict[str, Callable[["Chain"], object]]
Published = dict[tuple[int, int], tuple[int, int, int, int]]


class Labels(Protocol):
    """The module `labels` of a family. The writers of every format take from here all that they know of it."""

    VERSION: int
    """The first format version whose readers know the family. Version 1 names no chain."""
    KINDS: tuple[Kind, ...]
    """The kinds that its solutions can have."""
    SYSTEMS: tuple[str, ...]
    """Those that `ideal` offers."""
    PUBLISHED: Published
    """By N and M, counts in print to show beside ours."""
    DROPPED: str
    """What `verify` calls the solutions of a system that are not counted."""

    SECTOR: tuple[str, str]
    """The attribute of counts and solutions that tells the sectors of one length apart, and its heading."""
    FIELDS: tuple[str, ...]
    """The optional fields of a Solution that it fills. Its repr, JSON, CSV and Mathematica form show these."""
    DERIVED: tuple[str, ...]
    """Properties of a Solution that its JSON shows before those."""
    COLUMNS: Columns
    """Of a table of solutions, between the momentum and the roots."""
    LATEX_COLUMNS: tuple[str, ...]
    """Which of them LaTeX shows, in the one cell of the quantum numbers."""
    CHAIN_COLUMNS: ChainColumns
    """The chain's parameters in CSV."""

    def hamiltonian(self, chain: Chain) -> str:
        """In plain text, with the chain's numbers in it. Stored results must repeat it exactly."""

    def levels(self, solution: Solution) -> Sequence[Sequence[Pair]]:
        """Its `roots_text`, cut into the levels that a table sets apart."""

    def t_terms(self, length: int) -> range:
        """How many coefficients a stored T may have."""

    def system_variable(self, sector: Sector) -> str:
        """The variable of the systems that `ideal` writes, in terms of that of Q."""

    def past_equator(self, chain: Chain, length: int, magnons: int, command: str) -> str:
        """What to tell a user of `command` whose M is more than the equations reach."""

    def latex_legend(self, chain: Chain) -> list[str]:
        """Sentences that explain a table of solutions."""

    def energy_axis(self, chain: Chain) -> str:
        """The Hamiltonian, in matplotlib's TeX."""
