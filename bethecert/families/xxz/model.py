"""Its systems, its variables, and its formulas for the energy, the momentum and T."""

from functools import lru_cache

from bethecert.algebra.chains.sector import Sector
from bethecert.families.xxz.identity import XXZ
from bethecert.families.xxz.open_ends import OpenEnds
from bethecert.families.xxz.ring import Ring


@lru_cache(maxsize=256)
def model(sector: Sector) -> XXZ:
    """The equations of one sector."""
    return OpenEnds(sector) if sector.chain.open else Ring(sector)


def most_magnons(length: int) -> int:
    """Every spin may be overturned, even where the identity does not reach so far."""
    return length
