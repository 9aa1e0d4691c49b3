"""A thin sector's unit of work: sweep some paths in their roots, and prove a box around each end."""

import time
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.homotopy.few_roots.blocks import Roots, singular_roots, tableau_places, tableau_roots
from bethecert.methods.homotopy.root_boxes import RootBox, ordinary_box
from bethecert.methods.homotopy.short_witnesses import special_roots
from bethecert.verify.checker.disjoint import Shadows, shadows

Ranks = NDArray[np.int64]
"""Names of paths: see `tableau_places` for the Wronskian system, and `singular_roots` for the singular one."""

_BLUR = 1e-9


@dataclass(frozen=True, eq=False)
class ThinChunk:
    """Paths of one system. Ends that are `stored` are only proved. With `keep`, the boxes are sent back."""

    system: str
    sector: Sector
    ranks: Ranks
    keep: bool
    care: int = 0
    stored: Roots | None = None

    @property
    def name(self) -> str:
        """Of the chunk's file in a run folder."""
        return f"roots-{self.system}-{self.sector.length}-{self.sector.magnons}-{self.ranks[0]}-{self.ranks[-1] + 1}"


class ThinFinished(NamedTuple):
    """For each path its end and its shadow, which is NaN if it was lost. By rank, the boxes and the suspects' q."""

    ends: Roots
    shadows: Shadows
    boxes: dict[int, RootBox]
    suspects: dict[int, list[complex]]
    statistics: dict[str, float]


def work_thin(chunk: ThinChunk) -> ThinFinished:
    """Track the chunk's paths and prove their boxes."""
    counters: Counter[str] = Counter()
    started, sector, paired = time.process_time(), chunk.sector, chunk.system == "singular"
    ends = _track(chunk, counters) if chunk.stored is None else chunk.stored
    tracked = time.process_time()
    done = ThinFinished(ends, np.full((len(ends), 3, 2), np.nan), {}, {}, dict(counters))
    for row in np.flatnonzero(np.isfinite(ends).all(axis=1)):
        rank, end = int(chunk.ranks[row]), ends[row].tolist()
        if (free := special_roots(sector, paired, end)) is not None:
            # No count rests on this shadow. It shows two paths that ended together.
            coefficients = np.atleast_1d(np.poly(end)).astype(np.complex128)[None, :0:-1]
            radii = np.asarray(_BLUR * (1 + abs(coefficients)), np.float64)
            done.suspects[rank], done.shadows[row] = free, shadows(coefficients, radii)[0]
        elif found := ordinary_box(sector, paired, end):
            done.shadows[row] = found[1][0]
            if chunk.keep:
                done.boxes[rank] = found[0]
    done.statistics["boxes by Arb"] = len(ends) - len(done.suspects)
    done.statistics.update({"tracking seconds": tracked - started, "proof seconds": time.process_time() - tracked})
    return done


def _track(chunk: ThinChunk, counters: Counter[str]) -> Roots:
    length = chunk.sector.length
    if chunk.system == "singular":
        return singular_roots(chunk.sector, chunk.ranks, chunk.care, counters)
    places = tableau_places(length, chunk.sector.magnons, chunk.ranks)
    return tableau_roots(np.full(len(places), length), places, chunk.care, counters)
