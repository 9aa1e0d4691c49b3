"""Of a family: what its work costs, and where that is refused."""

from typing import Protocol


class Costs(Protocol):
    """The module `costs` of a family. `running/limits.py` has each method's own limits, and does the refusing."""

    SITES: int
    """The most sites of a system in N unknowns, for any method."""
    COUNTED: dict[str, int]
    """The most solutions that a method counts, where this family's limit is not the method's own."""
    LISTED: dict[str, int]
    """The same for listing them."""
    THIN: dict[int, int]
    """By the number of roots, the length from which a sector is solved in its roots, and not in N unknowns."""
    THIN_STATES: dict[int, int]
    """The same for one state."""
