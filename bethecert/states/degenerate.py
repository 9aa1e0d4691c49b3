"""The method for sectors that may be degenerate, whose states are then limits of those of a chain beside them."""

from collections.abc import Sequence

from bethecert.algebra.chains.sector import Sector
from bethecert.methods import Method


def method_for(name: str, sectors: Sequence[Sector]) -> Method:
    """The method of this name, made fit for degenerate sectors if there are any. The sectors are of one chain."""
    return sectors[0].family.paths.method(name, sectors)
