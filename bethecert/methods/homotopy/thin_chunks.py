"""The route through the roots, for a thin sector: it builds no system in N unknowns. See docs/long-chains.md."""

import time
from collections import Counter
from collections.abc import Sequence

import numpy as np

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.family.paths import Labels
from bethecert.gate.evidence import enclose_roots
from bethecert.gate.receipts import Witnessed
from bethecert.homotopy.few_roots.blocks import Roots, singular_roots, tableau_places, tableau_roots
from bethecert.methods.homotopy.chunks import Chunk
from bethecert.methods.homotopy.proving import LARGEST_CHUNK, Finished
from bethecert.methods.homotopy.root_boxes import boxes_near
from bethecert.methods.homotopy.short_witnesses import find_short_witness, special_roots
from bethecert.running.compilation import SWEEP, prepare
from bethecert.running.run import Run
from bethecert.verify.checker.disjoint import shadows

PREFIX = "roots-"
_BLUR = 1e-9
_WORTH_WORKERS = 20_000
"""Less than this, in paths times M², takes less time than workers take to start."""


def plan(longest: Sector, total: int) -> tuple[bool, int]:
    """Whether this many paths repay starting workers, and how many make a chunk."""
    return total * longest.magnons**2 > _WORTH_WORKERS, min(LARGEST_CHUNK, max(64, total // 16))


def compile_kernels(longest: Sector, run: Run) -> None:
    """Compile what `work` needs."""
    prepare(run, SWEEP if longest.magnons > 1 else ())


def work(chunk: Chunk) -> Finished:
    """Sweep the chunk's paths and prove their boxes. `tableau_places` and `singular_roots` say what a rank names."""
    counters: Counter[str] = Counter()
    started, (sector,) = time.process_time(), chunk.sectors
    paired = chunk.system in sector.family.counting.PAIRED
    ranks = np.arange(chunk.span.start, chunk.span.stop) if chunk.labels is None else chunk.labels
    _, stored = (chunk.stored or {}).get(sector, (None, np.zeros(0)))
    fits = stored.shape == (len(ranks), sector.magnons - 2 * paired, 1)
    ends = stored[..., 0].astype(np.complex128) if fits else _track(chunk, ranks, counters)
    tracked, offers, guesses = time.process_time(), {}, {}
    for row in np.flatnonzero(np.isfinite(ends).all(axis=1)).tolist():
        if (free := special_roots(sector, paired, end := ends[row].tolist())) is None:
            offers[row] = (found.coordinates for found in boxes_near(sector, paired, end))
        else:
            coefficients = np.atleast_1d(np.poly(end)).astype(np.complex128)[None, :0:-1]
            guesses[row] = free, shadows(coefficients, np.asarray(_BLUR * (1 + abs(coefficients)), np.float64))
    receipt = enclose_roots(sector, chunk.system, ranks, offers, guesses)
    counters["boxes by Arb"] = len(ends) - len(guesses)
    seconds = {"tracking seconds": tracked - started, "proof seconds": time.process_time() - tracked}
    return Finished([receipt], None if fits else {sector: (ranks, ends[..., None])}, {**counters, **seconds})


def find_witness(sector: Sector, name: str, suspects: Sequence[Sequence[complex]]) -> Witnessed | None:
    """The receipt for a short witness of the solutions with about these free roots."""
    found = find_short_witness(sector, name in sector.family.counting.PAIRED, suspects)
    return found.receipt if found else None


def _track(chunk: Chunk, ranks: Labels, counters: Counter[str]) -> Roots:
    (sector,) = chunk.sectors
    if chunk.system in sector.family.counting.PAIRED:
        return singular_roots(sector, ranks, chunk.care, counters)
    places = tableau_places(sector.length, sector.magnons, ranks)
    return tableau_roots(np.full(len(places), sector.length), places, chunk.care, counters)
