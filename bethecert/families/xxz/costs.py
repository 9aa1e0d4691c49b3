"""What its work costs, and where that is refused. There is no mirror symmetry to halve the exact method's matrices."""

from bethecert.algebra.chains.sector import Sector

SITES = 32
COUNTED = {"exact": 13_000}
LISTED = {"exact": 2_000}
THIN: dict[int, int] = {}
THIN_STATES = THIN


def unphysical(sector: Sector) -> int:
    """None: the one system has a solution for each state."""
    return 0
