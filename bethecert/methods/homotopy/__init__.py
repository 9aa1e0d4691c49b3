"""`--method homotopy`: one path and one proved box for each solution."""

from collections.abc import Iterator, Sequence

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import system_names
from bethecert.describing.describe import Ranked
from bethecert.describing.proved_boxes import Batch, batch_size, describe_batch
from bethecert.describing.request import Request
from bethecert.methods.homotopy.survey import Survey
from bethecert.methods.homotopy.thin_listing import thin_solutions
from bethecert.methods.homotopy.thin_survey import ThinSurvey
from bethecert.methods.homotopy.xxz_listing import list_states
from bethecert.results import Count, Kind
from bethecert.running.limits import LIMITS, is_thin
from bethecert.running.run import Run


def count(sectors: Sequence[Sector], run: Run) -> list[Count]:
    """The counts, from one walk of the tree of tableaux. Thin sectors that it does not pass are solved apart."""
    walked = max((sector.length for sector in sectors if not is_thin(sector)), default=0)
    apart = {sector: survey_of(sector, run).count(sector) for sector in sectors if sector.length > walked}
    rest = [sector for sector in sectors if sector not in apart]
    survey = Survey(rest, run) if rest else None
    return [survey.count(sector) if survey and sector in rest else apart[sector] for sector in sectors]


def survey_of(sector: Sector, run: Run, keep_boxes: bool = False) -> Survey | ThinSurvey:
    """The solutions of one sector: in their roots if it is thin, and by the tree of tableaux otherwise.

    The tree also finishes a run folder that it began, and on a short chain whatever the roots leave unproved.
    """
    patterns = (f"{name}-{sector.length}-{sector.magnons}-*.chunk" for name in system_names(sector))
    begun = run.run_dir and any(any(run.run_dir.glob(pattern)) for pattern in patterns)
    if is_thin(sector) and not begun:
        survey = ThinSurvey(sector, run, keep_boxes)
        if sector.length > LIMITS["homotopy"].length or survey.count(sector).status == "proved":
            return survey
    return Survey([sector], run, keep_boxes)


def solve(sector: Sector, request: Request, run: Run) -> tuple[Count, Iterator[Ranked]]:
    """The counts and the solutions."""
    survey = survey_of(sector, run, keep_boxes=True)
    counts = survey.count(sector)
    total = counts.distinct if "unphysical_singular" in request.kinds and counts.distinct else counts.physical
    if isinstance(survey, ThinSurvey):
        return counts, thin_solutions(survey, request, total or 0)
    if not sector.chain.is_heisenberg:
        return counts, list_states(survey, sector, request)
    batches = (batch for batch in _batches(survey, sector, request) if batch.kind in request.kinds)
    parallel = (total or 0) * (1 + request.digits // 200) > 10 * batch_size(request)
    results = run.map(describe_batch, batches, "refining", total=total, weight=_size, parallel=parallel)
    return counts, (ranked for _, described in results for ranked in described)


def _size(batch: Batch) -> int:
    return len(batch.tableaux)


def _batches(survey: Survey, sector: Sector, request: Request) -> Iterator[Batch]:
    ledger = survey.ledgers["wronskian", sector]
    for (word, box), physical in zip(ledger.suspects.items(), ledger.settled.physical, strict=False):
        if physical and isinstance(word, bytes):
            yield Batch(sector, "physical_singular", box, [word.decode()], request)
    kinds: dict[str, Kind] = {"wronskian": "regular", "singular": "unphysical_singular"}
    for system, kind in kinds.items():
        for labels, boxes in survey.ordinary_boxes(system, sector):
            words = labels.astype(str).tolist() if kind == "regular" else [None] * len(labels)
            for start in range(0, len(labels), batch_size(request)):
                rows = slice(start, start + batch_size(request))
                yield Batch(sector, kind, boxes.take(rows), words[rows], request)
