"""Describing the boxes of a survey of an XXZ chain, in which every solution is a state."""

from collections.abc import Iterator

from bethecert.algebra.chains.sector import Sector
from bethecert.describing.describe import Ranked
from bethecert.describing.proved_boxes import Batch, describe_batch
from bethecert.describing.request import Request
from bethecert.methods.homotopy.survey import Survey

_BATCH = 32


def list_states(survey: Survey, sector: Sector, request: Request) -> Iterator[Ranked]:
    """The solution in each box that the survey counts, in any order."""
    total = sum(survey.ledgers["wronskian", sector].tally)
    parallel = total * (1 + request.digits // 200) > 200
    batches = _batches(survey, sector, request)
    for _, described in survey.run.map(
        describe_batch, batches, "refining", total=total, weight=_size, parallel=parallel
    ):
        yield from described


def _batches(survey: Survey, sector: Sector, request: Request) -> Iterator[Batch]:
    ledger = survey.ledgers["wronskian", sector]
    physical = ledger.settled.physical or [False] * len(ledger.suspects)
    for box, proved in zip(ledger.suspects.values(), physical, strict=True):
        yield Batch(sector, "physical_singular" if proved else None, box, [None], request)
    for labels, boxes in survey.ordinary_boxes("wronskian", sector):
        for start in range(0, len(labels), _BATCH):
            some = boxes.take(slice(start, start + _BATCH))
            yield Batch(sector, "regular", some, [None] * len(some.radii), request)


def _size(batch: Batch) -> int:
    return len(batch.boxes.radii)
