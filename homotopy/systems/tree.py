"""The paths of a chain with su(2) symmetry: the tree of tableaux, which all its sectors share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.family.paths import Ends, Homotopy, Labels
from bethecert.homotopy.systems.words import evacuated, tableaux

if TYPE_CHECKING:
    from bethecert.homotopy.tracking.ladder import Ladder


class Tree(Homotopy):
    """Labels are tableaux. Ranks range over the longest, and a shorter one has the rank of itself padded with 1s.

    If it is `mirrored`, the first of two mirror images leads, which halves the tree.
    """

    is_shared = True

    def __init__(self, mirrored: bool) -> None:
        self.mirrored = mirrored

    def size(self, sectors: Sequence[Sector]) -> int:
        return sum(replace(sectors[-1], magnons=magnons).expected for magnons in {each.magnons for each in sectors})

    def labels(self, sectors: Sequence[Sector], ranks: Labels) -> dict[Sector, Labels]:
        words = tableaux(sectors[-1].length, {sector.magnons for sector in sectors}, ranks)
        magnons, last = np.strings.count(words, b"2"), np.strings.rfind(words, b"2")
        return {
            sector: words[(magnons == sector.magnons) & (last < sector.length)].astype(f"S{sector.length}")
            for sector in sectors
        }

    def twins(self, sector: Sector, labels: Labels) -> Labels:
        return evacuated(labels) if self.mirrored else labels

    def track(self, wanted: Mapping[Sector, Labels], seed: int, ladder: Ladder) -> Ends:
        from bethecert.homotopy.systems.sites import grow

        for level in grow(np.concatenate(list(wanted.values())), ladder, wanted, max(wanted).chain):
            if level.sector in wanted and (owned := np.isin(level.words, wanted[level.sector])).any():
                yield level.sector, (level.words[owned], level.points[owned])
