"""Describing the boxes of a survey of an XXZ chain, in which every solution is a state."""

from collections.abc import Iterator
from typing import NamedTuple

from flint import acb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.describing.describe import Ranked
from bethecert.describing.request import Request
from bethecert.families.xxz.solutions import describe_xxz
from bethecert.methods.homotopy.survey import Survey
from bethecert.verify.boxes import Boxes
from bethecert.verify.refine import tighten

_BATCH = 32


class _Batch(NamedTuple):
    sector: Sector
    boxes: Boxes
    holds_pair: bool | None
    request: Request


def list_states(survey: Survey, sector: Sector, request: Request) -> Iterator[Ranked]:
    """The solution in each box that the survey counts, in any order."""
    total = sum(survey.ledgers["wronskian", sector].tally)
    parallel = total * (1 + request.digits // 200) > 200
    batches = _batches(survey, sector, request)
    for _, described in survey.run.map(_describe, batches, "refining", total=total, weight=_size, parallel=parallel):
        yield from described


def _batches(survey: Survey, sector: Sector, request: Request) -> Iterator[_Batch]:
    ledger = survey.ledgers["wronskian", sector]
    physical = ledger.settled.physical or [False] * len(ledger.suspects)
    for box, proved in zip(ledger.suspects.values(), physical, strict=True):
        yield _Batch(sector, box, proved or None, request)
    for labels, boxes in survey.ordinary_boxes("wronskian", sector):
        for start in range(0, len(labels), _BATCH):
            yield _Batch(sector, boxes.take(slice(start, start + _BATCH)), False, request)


def _describe(batch: _Batch) -> list[Ranked]:
    return [_describe_row(batch, row) for row in range(_size(batch))]


def _describe_row(batch: _Batch, row: int) -> Ranked:
    system = build_system("wronskian", batch.sector)
    with ctx.workprec(batch.boxes.bits):
        balls = batch.boxes.box(row).balls()

    def enclose(bits: int) -> list[acb]:
        balls[:] = tighten(system, balls, bits)
        return balls[: system.degree]

    return describe_xxz(batch.sector, enclose, batch.request, batch.holds_pair)


def _size(batch: _Batch) -> int:
    return len(batch.boxes.radii)
