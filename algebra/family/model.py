"""Of a family: its systems, its variables, and its formulas for the energy, the momentum and T."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from bethecert.algebra.chains.sector import Sector


class Models(Protocol):
    """The module `model` of a family."""

    def model(self, sector: Sector) -> Any:
        """The equations of one sector."""
