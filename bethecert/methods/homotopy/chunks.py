"""The paths of a system, in chunks that workers track."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import system_names
from bethecert.algebra.expansions import Points
from bethecert.homotopy.systems.words import evacuated, opposite, subset_ranks, subsets, tableaux
from bethecert.running.folder import VERSION

Labels = NDArray[Any]
"""Names of paths: tableaux as bytes in the Wronskian system of a chain with su(2), and else ranks of subsets."""

Endpoints = dict[Sector, tuple[Labels, Points]]


@dataclass(frozen=True, eq=False)
class Chunk:
    """Paths of one system: those with the ranks in `span`, or else those in `labels` again, with `care`.

    In the Wronskian system, a span ranges over the tableaux of the greatest length in `sectors`. A shorter
    tableau belongs to the span that holds it padded with 1s. Of a pair of mirror images, one path leads, and its
    span holds both. Endpoints that are `stored` are only proved.

    `version` is that of the run folder. In version 1 the singular system's ranks name the paths of another homotopy,
    and tableaux are not paired.
    """

    system: str
    sectors: tuple[Sector, ...]
    seed: int
    max_bits: int | None
    span: range = range(0)
    labels: Labels | None = None
    care: int = 0
    stored: Endpoints | None = None
    version: int = VERSION

    @property
    def name(self) -> str:
        """Of the chunk's file in a run folder."""
        last = self.sectors[-1]
        return f"{self.system}-{last.length}-{last.magnons}-{self.span.start}-{self.span.stop}"

    @property
    def size(self) -> int:
        """The number of paths that it ends."""
        return len(self.span if self.labels is None else self.labels)


def path_counts(sectors: Sequence[Sector], physical: bool) -> list[tuple[str, tuple[Sector, ...], int]]:
    """The families of paths for these sectors: the system, the sectors, and the number of ranks.

    The sectors with su(2) symmetry share one tree of tableaux.
    """
    ordered = sorted(sectors, reverse=True)
    tree = tuple(sector for sector in reversed(ordered) if sector.highest_weight)
    paired = [sector for sector in ordered if "singular" in system_names(sector, physical)]
    families = [("singular", (sector,), comb(sector.length - 1, sector.magnons - 2)) for sector in paired]
    families += [("wronskian", (sector,), sector.expected) for sector in ordered if not sector.highest_weight]
    if not tree:
        return list(families)
    leaves = sum(replace(tree[-1], magnons=magnons).expected for magnons in {sector.magnons for sector in tree})
    return [*families, ("wronskian", tree, leaves)]


def twins_of(chunk: Chunk, sector: Sector, labels: Labels) -> Labels:
    """For each path, the one that ends at its mirror image, or else itself if it stands for no other."""
    if chunk.labels is not None or not sector.chain.is_heisenberg:
        return labels
    if chunk.system == "singular":
        chosen = sector.magnons - 2
        return subset_ranks(opposite(subsets(sector.length - 1, chosen, labels)), chosen)
    return evacuated(labels) if chunk.version > 1 else labels


def track(chunk: Chunk, counters: Counter[str]) -> Iterator[tuple[Sector, tuple[Labels, Points]]]:
    from bethecert.homotopy.systems import factorisation, inhomogeneous
    from bethecert.homotopy.systems.sites import grow
    from bethecert.homotopy.tracking.ladder import Ladder
    from bethecert.methods.homotopy.plain_paths import track_choices

    last = chunk.sectors[-1]
    ladder = Ladder(chunk.max_bits, chunk.care, counters, brisk=chunk.system == "singular")
    labels: Labels = np.arange(chunk.span.start, chunk.span.stop) if chunk.labels is None else chunk.labels
    if chunk.system == "singular":
        twins = twins_of(chunk, last, labels)
        # Either rank of a pair may lead, so that all chunks have about the same work.
        labels = labels[(labels == twins) | ((labels < twins) == (np.minimum(labels, twins) % 2 == 0))]
        solve = (inhomogeneous if chunk.version > 1 else factorisation).solve_singular
        if len(labels):
            yield last, (labels, solve(last, subsets(last.length - 1, last.magnons - 2, labels), chunk.seed, ladder))
        return
    if not last.highest_weight:
        yield last, (labels, track_choices(last, labels, chunk.seed, ladder))
        return
    if chunk.labels is None:
        labels = tableaux(last.length, {sector.magnons for sector in chunk.sectors}, labels)
    wanted = {sector: _leading_words(chunk, sector, labels) for sector in chunk.sectors}
    for level in grow(np.concatenate(list(wanted.values())), ladder, chunk.sectors, last.chain):
        if level.sector in wanted and (owned := np.isin(level.words, wanted[level.sector])).any():
            yield level.sector, (level.words[owned], level.points[owned])


def _leading_words(chunk: Chunk, sector: Sector, longest: Labels) -> Labels:
    """The sector's tableaux among these padded ones. Of a mirror pair the first leads, which halves the tree."""
    fits = (np.strings.count(longest, b"2") == sector.magnons) & (np.strings.rfind(longest, b"2") < sector.length)
    words = longest[fits].astype(f"S{sector.length}")
    return words[words <= twins_of(chunk, sector, words)]
