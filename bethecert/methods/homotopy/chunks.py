"""The paths of a system, in chunks that workers track."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import system_names
from bethecert.algebra.family.paths import Homotopy, Labels, Tracked
from bethecert.running.folder import VERSION, Endpoints


@dataclass(frozen=True, eq=False)
class Chunk:
    """Paths of one system: those with the ranks in `span`, or else those in `labels` again, with `care`.

    Of a pair of mirror images one path leads, and its span holds both. Endpoints that are `stored` are only proved.
    `version` is that of the run folder.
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
    """The groups of paths, longest first: the system, the sectors that share a range of ranks, and its size."""
    apart: list[tuple[str, tuple[Sector, ...]]] = []
    shared: dict[str, tuple[Sector, ...]] = {}
    for sector in sorted(sectors, reverse=True):
        for system in system_names(sector, physical):
            if _homotopy(system, sector).is_shared:
                shared[system] = (sector, *shared.get(system, ()))
            else:
                apart.append((system, (sector,)))
    return [(system, group, _homotopy(system, group[-1]).size(group)) for system, group in (*apart, *shared.items())]


def twins_of(chunk: Chunk, sector: Sector, labels: Labels) -> Labels:
    """For each path, the one that ends at its mirror image, or else itself if it stands for no other."""
    return _homotopy(chunk.system, sector, chunk.version).twins(sector, labels) if chunk.labels is None else labels


def track(chunk: Chunk, counters: Counter[str]) -> Tracked:
    """The ends of the chunk's leading paths, by sector."""
    from bethecert.homotopy.tracking.ladder import Ladder

    homotopy = _homotopy(chunk.system, chunk.sectors[-1], chunk.version)
    if chunk.labels is None:
        named = homotopy.labels(chunk.sectors, np.arange(chunk.span.start, chunk.span.stop))
    else:
        named = dict.fromkeys(chunk.sectors, chunk.labels)
    leading = {sector: homotopy.leading(labels, twins_of(chunk, sector, labels)) for sector, labels in named.items()}
    if any(map(len, leading.values())):
        yield from homotopy.track(leading, chunk.seed, Ladder(chunk.max_bits, chunk.care, counters, homotopy.is_brisk))


def _homotopy(system: str, sector: Sector, version: int = VERSION) -> Homotopy:
    return sector.family.paths.homotopy(system, sector, version)
