"""Which counts the paper's two systems give. docs/proof.md has the proofs."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bethecert.algebra.chains.sector import Sector
    from bethecert.algebra.family.counting import Numbers, Tallies
    from bethecert.algebra.sums.observables import Observables

EVIDENCE: Sequence[str] = ("root_boxes", "short_witness", "layers")
METHODS: Sequence[str] = ("homotopy", "exact", "tq", "symmetrised", "total-degree", "transfer")
PAIRED: Sequence[str] = ("singular",)
COUNTS_KINDS = True
EXACT_SHADOWS = False
HAS_PARAMETERS = False


def bezout_number(name: str, sector: Sector) -> int:
    """The number of states, or (N−1)!/((M−2)!·K!) for the singular system."""
    return comb(sector.length - 1, sector.magnons - 2) if name in PAIRED else sector.expected


def is_degenerate(sector: Sector) -> bool:
    """No sector is."""
    return False


def counts(tallies: Tallies, physical: bool) -> Numbers:
    """The Wronskian system has the regular solutions, and each system has the physical singular ones."""
    regular, special, _, _ = tallies["wronskian"]
    if physical:
        return None, None, special, regular + special
    unphysical, special, _, _ = tallies.get("singular", (0, 0, 0, 0))
    return regular + unphysical + special, unphysical + special, special, regular + special


def listed(counts: Numbers) -> dict[tuple[str, ...], int]:
    """The number of each kind."""
    _, singular, special, physical = counts
    assert special is not None and physical is not None
    numbers: dict[tuple[str, ...], int] = {("regular",): physical - special, ("physical_singular",): special}
    return numbers if singular is None else numbers | {("unphysical_singular",): singular - special}


def observables() -> type[Observables]:
    """Its exact energy, Q and T."""
    from bethecert.families.heisenberg.observables import HeisenbergObservables

    return HeisenbergObservables
