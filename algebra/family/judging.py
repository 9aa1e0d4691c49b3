"""Of a family: its Bethe equations, as `check` uses them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from bethecert.algebra.chains.sector import Sector
    from bethecert.judging.model import JudgedChain


class Judging(Protocol):
    """The module `judging` of a family."""

    def judged_chain(self, sector: Sector) -> JudgedChain:
        """All that `check` knows of this sector's chain. Raises LimitError if it is too long."""
