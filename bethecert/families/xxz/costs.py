"""What its work costs, and where that is refused. There is no mirror symmetry to halve the exact method's matrices."""

SITES = 32
COUNTED = {"exact": 13_000}
LISTED = {"exact": 2_000}
THIN: dict[int, int] = {}
THIN_STATES = THIN
