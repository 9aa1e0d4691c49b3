"""How its solutions are found: by the tree of tableaux, and those of the singular system from factorisations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import comb
from typing import TYPE_CHECKING

import numpy as np

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.family.paths import Homotopy, Labels, Tracked
from bethecert.homotopy.systems.sites import Tree
from bethecert.homotopy.systems.words import opposite, subset_ranks, subsets

if TYPE_CHECKING:
    from bethecert.homotopy.tracking.ladder import Ladder


def homotopy(system: str, sector: Sector, version: int) -> Homotopy:
    """In version 1 tableaux are not paired, and the singular system's ranks name the paths of another homotopy."""
    return _Singular(version) if system == "singular" else Tree(mirrored=version > 1)


class _Singular(Homotopy):
    """One path for each way to choose M − 2 of N − 1 roots."""

    is_brisk = True

    def __init__(self, version: int) -> None:
        self.version = version

    def size(self, sectors: Sequence[Sector]) -> int:
        return comb(sectors[0].length - 1, sectors[0].magnons - 2)

    def twins(self, sector: Sector, labels: Labels) -> Labels:
        return subset_ranks(opposite(subsets(sector.length - 1, sector.magnons - 2, labels)), sector.magnons - 2)

    def leading(self, labels: Labels, twins: Labels) -> Labels:
        """Either rank of a pair may lead, so that all chunks have about the same work."""
        return labels[(labels == twins) | ((labels < twins) == (np.minimum(labels, twins) % 2 == 0))]

    def track(self, wanted: Mapping[Sector, Labels], seed: int, ladder: Ladder) -> Tracked:
        from bethecert.homotopy.systems import factorisation, inhomogeneous

        solve = (inhomogeneous if self.version > 1 else factorisation).solve_singular
        for sector, labels in wanted.items():
            yield sector, (labels, solve(sector, subsets(sector.length - 1, sector.magnons - 2, labels), seed, ladder))
