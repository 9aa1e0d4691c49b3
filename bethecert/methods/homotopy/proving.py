"""The homotopy method's unit of work: track some paths, and prove a box around each end."""

import time
from collections import Counter
from typing import NamedTuple

import numpy as np

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.methods.homotopy.chunks import Chunk, Endpoints, Labels, track, twins_of
from bethecert.verify.boxes import Boxes, prove


class Finished(NamedTuple):
    """A chunk's boxes with their labels, by sector, the `ends` that a run folder keeps, and counters and timings."""

    boxes: dict[Sector, tuple[Labels, Boxes]]
    ends: Endpoints
    counters: Counter[str]
    seconds: dict[str, float]


def work(chunk: Chunk) -> Finished:
    """Track the chunk's paths, prove their boxes, and add the mirror images that those stand for."""
    counters: Counter[str] = Counter()
    started = time.process_time()
    ends = chunk.stored if chunk.stored is not None else dict(track(chunk, counters))
    tracked, found = time.process_time(), {}
    for sector, (labels, points) in ends.items():
        system, twins = build_system(chunk.system, sector), twins_of(chunk, sector, labels)
        boxes, lacking = prove(system, points, counters), ~np.isin(twins, labels)
        if lacking.any():
            labels, boxes = np.concatenate([labels, twins[lacking]]), boxes.joined(boxes.take(lacking).mirrored(system))
        found[sector] = labels, boxes
    seconds = {"tracking seconds": tracked - started, "proof seconds": time.process_time() - tracked}
    return Finished(found, ends, counters, seconds)
