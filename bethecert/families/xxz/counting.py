"""Which counts an XXZ chain's one system gives: every solution is a state. docs/chains.md has the proof."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bethecert.algebra.chains.sector import Sector
    from bethecert.algebra.family.counting import Numbers, Tallies
    from bethecert.algebra.sums.observables import Observables

EVIDENCE: Sequence[str] = ()
METHODS: Sequence[str] = ("homotopy", "exact")
PAIRED: Sequence[str] = ()
COUNTS_KINDS = False
EXACT_SHADOWS = True
HAS_PARAMETERS = True


def bezout_number(name: str, sector: Sector) -> int:
    """The number of states."""
    return sector.expected


def is_degenerate(sector: Sector) -> bool:
    """Whether the model says so, or the equations have another Bézout number."""
    return bool(sector.model.is_degenerate or sector.model.system("wronskian").bezout != sector.expected)


def counts(tallies: Tallies, physical: bool) -> Numbers:
    """The singular states are counted only if no solution is undecided."""
    _, special, _, undecided = tally = tallies["wronskian"]
    return None, None, None if undecided else special, sum(tally)


def listed(counts: Numbers) -> dict[tuple[str, ...], int]:
    """The number of states. The kind of an undecided one is only numerical."""
    return {("regular", "physical_singular", "limit"): counts[3] or 0}


def observables() -> type[Observables]:
    """Its exact energy, Q and T."""
    from bethecert.families.xxz.observables import XXZObservables

    return XXZObservables
