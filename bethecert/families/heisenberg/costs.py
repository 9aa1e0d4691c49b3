"""What its work costs, and where that is refused."""

from math import comb

from bethecert.algebra.chains.sector import Sector

SITES = 48
COUNTED: dict[str, int] = {}
LISTED: dict[str, int] = {}
THIN = {magnons: max(16, 5 * magnons + 3) for magnons in range(6)}
THIN_STATES = dict.fromkeys(range(11), SITES + 1) | THIN


def unphysical(sector: Sector) -> int:
    """The Bézout number of the singular system."""
    return comb(sector.length - 1, sector.magnons - 2) if sector.magnons >= 2 else 0
