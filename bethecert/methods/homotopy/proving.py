"""The route through a system's own unknowns: track some paths, and have the gate prove a box around each end."""

import time
from collections import Counter
from typing import NamedTuple

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.gate.evidence import enclose_points
from bethecert.gate.receipts import Enclosed
from bethecert.methods.homotopy.chunks import Chunk, track, twins_of
from bethecert.methods.homotopy.suspects import find_witness as find_witness
from bethecert.running.compilation import prepare
from bethecert.running.folder import Endpoints
from bethecert.running.run import Run

PREFIX = ""
LARGEST_CHUNK = 2048
_WORTH_WORKERS = 1000
"""Fewer paths than this, at N = 14, take less time than workers take to start."""


class Finished(NamedTuple):
    """A chunk's receipts, the new `ends` that a run folder keeps, and counters and timings."""

    receipts: list[Enclosed]
    ends: Endpoints | None
    statistics: dict[str, float]


def plan(longest: Sector, total: int) -> tuple[bool, int]:
    """Whether this many paths repay starting workers, and how many make a chunk."""
    parallel = total * (longest.length / 14) ** 4 > _WORTH_WORKERS
    return parallel, min(LARGEST_CHUNK, max(64, total // 16)) if parallel else total


def compile_kernels(longest: Sector, run: Run) -> None:
    """Compile what `work` needs."""
    prepare(run)


def work(chunk: Chunk) -> Finished:
    """Track the chunk's paths, and prove their boxes and the mirror images that those stand for."""
    counters: Counter[str] = Counter()
    started = time.process_time()
    stored = _usable(chunk)
    ends = stored if stored is not None else dict(track(chunk, counters))
    tracked = time.process_time()
    receipts = [
        enclose_points(sector, chunk.system, labels, points, twins_of(chunk, sector, labels), counters)
        for sector, (labels, points) in ends.items()
    ]
    seconds = {"tracking seconds": tracked - started, "proof seconds": time.process_time() - tracked}
    return Finished(receipts, ends if stored is None else None, {**counters, **seconds})


def _usable(chunk: Chunk) -> Endpoints | None:
    """The stored ends, unless they are of another sector or have another shape."""
    for sector, (labels, points) in (chunk.stored or {}).items():
        if sector not in chunk.sectors:
            return None
        if points.shape[:-1] != (*labels.shape, len(build_system(chunk.system, sector).unknowns)):
            return None
    return chunk.stored
