"""Of a family: which counts its proved solutions give. This part is trusted, and imports no solver."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from bethecert.algebra.chains.sector import Sector
    from bethecert.algebra.sums.observables import Observables

Numbers = tuple[int | None, int | None, int | None, int | None]
"""(distinct, singular, physical_singular, physical), with None for what is not known."""

Tallies = Mapping[str, tuple[int, int, int, int]]
"""For each system, by name: its ordinary, physical, dropped and undecided solutions."""


class Counting(Protocol):
    """The module `counting` of a family."""

    EVIDENCE: Sequence[str]
    """The evidence that it admits, beside boxes, points modulo a prime and witnesses of its systems."""
    METHODS: Sequence[str]
    """The methods that are written for it."""
    COUNTS_KINDS: bool
    """Whether the counts depend on each solution's class. If not, every solution is a state."""
    PAIRED: Sequence[str]
    """The systems whose free roots leave out the singular pair."""
    EXACT_SHADOWS: bool
    """Whether solutions can agree to more digits than doubles hold."""
    HAS_PARAMETERS: bool
    """Whether a certificate must state the chain, with a digest. Parameters also make its witnesses longer."""

    def bezout_number(self, name: str, sector: Sector) -> int:
        """The `bezout` of a system of a sector that is not degenerate, without its equations."""

    def is_degenerate(self, sector: Sector) -> bool:
        """False proves that the systems have that many solutions, and no others."""

    def counts(self, tallies: Tallies, physical: bool) -> Numbers:
        """The counts that these tallies show at least. With `physical`, they are those of fewer systems."""

    def listed(self, counts: Numbers) -> dict[tuple[str, ...], int]:
        """For groups of kinds, how many solutions a listing with these counts has."""

    def observables(self) -> type[Observables]:
        """Its exact energy, Q and T."""
