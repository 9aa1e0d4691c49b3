"""From the gate's conclusion about a survey to its described solutions."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.labels.tableau import word_of
from bethecert.describing.compiled.solutions import describe_many
from bethecert.describing.describe import Enclose, Ranked, describe
from bethecert.describing.proved_boxes import Batch, describe_batch
from bethecert.describing.request import Request
from bethecert.gate.ledger import Conclusion
from bethecert.gate.listing import special_boxes
from bethecert.homotopy.few_roots.blocks import tableau_places
from bethecert.methods.homotopy.root_boxes import RootBox
from bethecert.methods.homotopy.short_witnesses import SpecialSet
from bethecert.results import Kind
from bethecert.running.run import Run

_THIN_BATCH = 256
_WORTH_WORKERS = 5000
"""Fewer roots in all than this, at 16 digits and without T, are described before workers could start."""


class ThinBatch(NamedTuple):
    """Solutions of a thin sector to describe, with the ranks of their paths."""

    sector: Sector
    kind: Kind
    ranks: Sequence[int]
    enclosures: Sequence[Enclose]
    request: Request


def solutions(found: Conclusion, request: Request, run: Run) -> Iterator[Ranked]:
    """The solutions of the kinds requested, in any order, and those whose kind is not known beforehand."""
    sector, counts = found.sector, found.count
    total = (counts.distinct if "unphysical_singular" in request.kinds else None) or counts.physical or 0
    work = total * (1 + request.digits // 200)
    batches: Iterator[Batch | ThinBatch]
    if found.ordinary_kind("wronskian") == "root_boxes":
        batches = _thin_batches(found, request)
        parallel = work * sector.magnons * (1 + request.needs_t * sector.length // 20) > _WORTH_WORKERS
    else:
        size, serial = sector.family.solutions.batching(request.digits)
        batches, parallel = _batches(found, request, size), work > serial
    for _, described in run.map(_describe, batches, "refining", total=total, weight=_size, parallel=parallel):
        yield from described


def _ordinary_kinds(found: Conclusion, request: Request) -> Iterator[tuple[str, Kind]]:
    for name in found.tallies:
        kind: Kind = "unphysical_singular" if name in found.sector.family.counting.PAIRED else "regular"
        if kind in request.kinds:
            yield name, kind


def _batches(found: Conclusion, request: Request, size: int) -> Iterator[Batch]:
    sector, all_are_states = found.sector, not found.sector.family.counting.COUNTS_KINDS
    if all_are_states or "physical_singular" in request.kinds:
        for label, box, physical in special_boxes(found, "wronskian"):
            if physical or all_are_states:
                yield Batch(sector, "physical_singular" if physical else None, box, [_word(sector, label)], request)
    for name, kind in _ordinary_kinds(found, request):
        for labels, boxes in found.ordinary(name):
            for rows in (slice(start, start + size) for start in range(0, len(labels), size)):
                words = [_word(sector, label) for label in labels[rows].tolist()]
                yield Batch(sector, kind, boxes.take(rows), words, request)


def _word(sector: Sector, label: Any) -> str | None:
    return label.decode() if isinstance(label, bytes) and "tableau" in sector.family.labels.COLUMNS else None


def _thin_batches(found: Conclusion, request: Request) -> Iterator[ThinBatch]:
    sector = found.sector
    if "physical_singular" in request.kinds and (receipt := found.witnessed("wronskian")):
        ranks, guesses = zip(*found.suspects("wronskian").items(), strict=True)
        points = sorted(SpecialSet(receipt, guesses).physical_points().items())
        yield from _batched(
            sector, "physical_singular", ((ranks[at], each.coefficients) for at, each in points), request
        )
    for name, kind in _ordinary_kinds(found, request):
        rows = (row for labels, boxes in found.ordinary(name) for row in zip(labels.tolist(), boxes, strict=True))
        enclosures = ((rank, RootBox(sector, kind != "regular", box).coefficients) for rank, box in rows)
        yield from _batched(sector, kind, enclosures, request)


def _batched(sector: Sector, kind: Kind, rows: Iterator[tuple[int, Enclose]], request: Request) -> Iterator[ThinBatch]:
    while batch := dict(islice(rows, _THIN_BATCH)):
        yield ThinBatch(sector, kind, list(batch), list(batch.values()), request)


def _describe(batch: Any) -> list[Ranked]:
    if isinstance(batch, Batch):
        return describe_batch(batch)
    sector, kind, ranks, enclosures, request = batch
    words: Sequence[str | None] = [None] * len(ranks)
    if kind != "unphysical_singular":
        places = tableau_places(sector.length, sector.magnons, np.array(ranks))
        words = [word_of(sector.length, row) for row in places.tolist()]
    if sector.magnons > 1:  # one root is described sooner than compiled code loads
        return describe_many(sector, kind, enclosures, request, words, lasting=True)
    pairs = zip(enclosures, words, strict=True)
    return [describe(sector, kind, enclose, request, word, lasting=True) for enclose, word in pairs]


def _size(batch: Any) -> int:
    return len(batch.tableaux if isinstance(batch, Batch) else batch.ranks)
