"""From the survey of a thin sector to its described solutions."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from bethecert.algebra.chains.sector import Sector
from bethecert.describing.compiled.solutions import describe_many
from bethecert.describing.describe import Enclose, Ranked, describe
from bethecert.describing.request import Request
from bethecert.homotopy.few_roots.blocks import tableau_places, word_of
from bethecert.methods.homotopy.thin_survey import ThinSurvey
from bethecert.results import Kind

_BATCH = 256
_WORTH_WORKERS = 5000
"""Fewer roots in all than this, at 16 digits and without T, are described before workers could start."""


class ThinBatch(NamedTuple):
    """Solutions to describe, with the ranks of their paths."""

    sector: Sector
    kind: Kind
    ranks: Sequence[int]
    enclosures: Sequence[Enclose]
    request: Request


def thin_solutions(survey: ThinSurvey, request: Request, total: int) -> Iterator[Ranked]:
    """The solutions of the kinds requested, which number about `total`."""
    parallel = (
        total * survey.sector.magnons * (1 + request.digits // 200) * (1 + request.needs_t * survey.sector.length // 20)
        > _WORTH_WORKERS
    )
    batches = (batch for kind in request.kinds for batch in _batches(survey, kind, request))
    results = survey.run.map(describe_thin, batches, "refining", total=total, weight=_size, parallel=parallel)
    return (ranked for _, described in results for ranked in described)


def describe_thin(batch: ThinBatch) -> list[Ranked]:
    """Describe each solution. The physical ones are those of the Wronskian system, and have tableaux."""
    sector, kind, ranks, enclosures, request = batch
    words: Sequence[str | None] = [None] * len(ranks)
    if kind != "unphysical_singular":
        places = tableau_places(sector.length, sector.magnons, np.array(ranks))
        words = [word_of(sector.length, row) for row in places.tolist()]
    if sector.magnons > 1:  # one root is described sooner than compiled code loads
        return describe_many(sector, kind, enclosures, request, words, lasting=True)
    pairs = zip(enclosures, words, strict=True)
    return [describe(sector, kind, enclose, request, word, lasting=True) for enclose, word in pairs]


def _batches(survey: ThinSurvey, kind: Kind, request: Request) -> Iterator[ThinBatch]:
    found = _enclosures(survey, kind)
    while batch := dict(islice(found, _BATCH)):
        yield ThinBatch(survey.sector, kind, list(batch), list(batch.values()), request)


def _enclosures(survey: ThinSurvey, kind: Kind) -> Iterator[tuple[int, Enclose]]:
    if kind != "physical_singular":
        boxes = survey.ordinary_boxes("wronskian" if kind == "regular" else "singular")
        yield from ((rank, box.coefficients) for rank, box in boxes)
    else:
        yield from ((rank, point.coefficients) for rank, point in survey.physical_singular().items())


def _size(batch: ThinBatch) -> int:
    return len(batch.ranks)
