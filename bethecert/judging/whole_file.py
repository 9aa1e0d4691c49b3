"""Judging a whole file: each set on its own, and then against the proved list of its sector where needed."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from statistics import mode
from typing import NamedTuple

import numpy as np
from flint import acb, ctx
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.describing.describe import Ranked
from bethecert.describing.request import Request
from bethecert.judging.cases import Case, Finding, Neighbours, Standard
from bethecert.judging.claims import given_digits, make_claim, model_of, precision
from bethecert.judging.listed import listed_roots
from bethecert.judging.matching import best_pairing, discs
from bethecert.judging.model import has_list
from bethecert.judging.one_set import NARROW, judge_all
from bethecert.methods import method_for
from bethecert.results import Count, Kind, Solution
from bethecert.results.vocabulary import ALL_KINDS
from bethecert.running.limits import check_limit, is_thin, size
from bethecert.running.run import Run

CENSUS_SOLUTIONS = 7_000
"""A sector is solved whole, if that would settle a set, up to the cost of so many solutions at N = 16."""

_CENSUS_DIGITS, _MOST_CENSUS_DIGITS = 16, 100
_MOST_NEIGHBOURS = 8
_WORTH_WORKERS = 200
_BATCH_ROOTS = 1536


class Search(NamedTuple):
    """A request for the solutions that a file lacks: all of them, or the physical ones."""

    physical: bool
    no_limit: bool


class Examination(NamedTuple):
    """A finding for each case, the counts of the sectors that were searched, and the solutions that none reaches."""

    findings: list[Finding]
    searched: list[Count]
    missing: list[Solution]


class _Census(NamedTuple):
    counts: Count
    listed: list[Ranked]


class _Listed(NamedTuple):
    """By row and root: discs that hold the roots of a census, and points that only order the rows."""

    centres: NDArray[np.complex128]
    radii: NDArray[np.float64]
    points: NDArray[np.complex128]


def examine(cases: Sequence[Case], run: Run, search: Search | None) -> Examination:
    """Judge the cases, which share one standard. Only sectors with an accepted set are searched."""
    judged: dict[int, Finding] = {}
    members: dict[Sector, list[int]] = {}
    searched, missing = [], []
    for index, finding in _findings(dict(enumerate(cases)), run):
        judged[index] = finding
        if finding.sector is not None and has_list(finding.sector):
            members.setdefault(finding.sector, []).append(index)
            if search and finding.verdict in ALL_KINDS:
                check_limit("homotopy", finding.sector, physical=search.physical, no_limit=search.no_limit)
    for sector in sorted(members, key=lambda sector: sector.magnons):
        standard, census = cases[0].standard, None
        unsettled = {index: cases[index] for index in members[sector] if not judged[index].final}
        if unsettled and _is_affordable(sector, standard):
            census = _census(sector, standard, run, physical=False)
            judged.update(_findings(_with_neighbours(unsettled, standard, census), run))
            left = {index: case for index, case in unsettled.items() if judged[index].verdict == "undecided"}
            judged.update(_at_own_digits(left, sector, census, run))
        if search and any(judged[index].verdict in ALL_KINDS for index in members[sector]):
            census = census or _census(sector, standard, run, search.physical)
            missing += _missing(census, (judged[index] for index in members[sector]), search.physical)
            searched.append(census.counts)
    return Examination([judged[index] for index in range(len(cases))], searched, missing)


def duplicates(findings: Sequence[Finding]) -> tuple[tuple[int, ...], ...]:
    """The groups of sets, counted from 1, that reach the same solution, or the same descendant of it."""
    groups: dict[tuple[float, ...], list[int]] = {}
    for index, finding in enumerate(findings, 1):
        if finding.found is not None:
            groups.setdefault((finding.infinite_roots, *finding.found.key), []).append(index)
    return tuple(tuple(group) for group in groups.values() if len(group) > 1)


def _at_own_digits(cases: dict[int, Case], sector: Sector, census: _Census, run: Run) -> Iterator[tuple[int, Finding]]:
    """The roots of a `limit` state depend on the digits of its list, so it is made again with those of the sets."""
    lengths = {index: given_digits(case.item) for index, case in cases.items() if case.standard.digits is None}
    longer = [digits for digits in lengths.values() if _CENSUS_DIGITS < digits <= _MOST_CENSUS_DIGITS]
    if longer and any(row.solution.kind == "limit" for row in census.listed):
        digits = mode(longer)
        chosen = {index: cases[index] for index in lengths if lengths[index] == digits}
        standard = cases[min(chosen)].standard._replace(digits=digits)
        yield from _findings(_with_neighbours(chosen, standard, _census(sector, standard, run, physical=False)), run)


def _findings(cases: dict[int, Case], run: Run) -> Iterator[tuple[int, Finding]]:
    parallel = len(cases) > _WORTH_WORKERS
    for batch, found in run.map(_judge, _batches(cases), "judging", total=len(cases), weight=len, parallel=parallel):
        yield from zip(batch, found, strict=True)


def _batches(cases: dict[int, Case]) -> Iterator[dict[int, Case]]:
    batch: dict[int, Case] = {}
    roots = 0
    for index, case in cases.items():
        batch[index], roots = case, roots + max(4, case.item.size)
        if roots >= _BATCH_ROOTS:
            yield batch
            batch, roots = {}, 0
    if batch:
        yield batch


def _judge(batch: dict[int, Case]) -> list[Finding]:
    return judge_all(list(batch.values()))


def _is_affordable(sector: Sector, standard: Standard) -> bool:
    share = min(1, 100 / sector.length) if is_thin(sector) else min(1, 16 / sector.length) ** 4
    share /= model_of(standard).census_cost(sector)
    return size("homotopy", sector) <= CENSUS_SOLUTIONS * share


def _census(sector: Sector, standard: Standard, run: Run, physical: bool) -> _Census:
    run.physical = physical
    request = Request(standard.digits or _CENSUS_DIGITS, standard.convention, _kinds(physical))
    counts, described = method_for("homotopy", [sector]).solve(sector, request, run)
    return _Census(counts, sorted(described, key=lambda ranked: ranked.key))


def _missing(census: _Census, findings: Iterable[Finding], physical: bool) -> list[Solution]:
    counts, reached = census.counts, {finding.found.key: finding.found for finding in findings if finding.found}
    if counts.status == "incomplete":
        raise IncompleteError(f"the solutions with M = {counts.magnons} could not all be found: {counts.reason}")
    left = [item for item in census.listed if item.key not in reached and item.solution.kind in _kinds(physical)]
    listed = {item.key for item in census.listed}
    for found in (found for key, found in reached.items() if key not in listed and found.solution.kind == "limit"):
        # Free fermions are another basis of the `limit` states that have their energy and momentum.
        if alike := [item for item in left if item.solution.kind == "limit" and item.key[:3] == found.key[:3]]:
            left.pop(list(map(id, left)).index(id(min(alike, key=partial(_separation, found)))))
    return [item.solution for item in left]


def _separation(first: Ranked, second: Ranked) -> float:
    ours, theirs = (np.tanh(np.real(item.rough_roots)) for item in (first, second))
    return float(np.abs(ours - theirs).sum())


def _kinds(physical: bool) -> tuple[Kind, ...]:
    return tuple(kind for kind in ALL_KINDS if not (physical and kind == "unphysical_singular"))


def _with_neighbours(cases: dict[int, Case], standard: Standard, census: _Census) -> dict[int, Case]:
    model, shape = model_of(standard), (len(census.listed), census.counts.magnons)
    with ctx.workprec(128):
        centres, radii = discs([root for row in census.listed for root in listed_roots(model, row)])
        # Near infinity a ball's midpoint says nothing, so rows are ordered by the images of their own numbers.
        points = _points(model.root(acb(root), "lambda") for row in census.listed for root in row.rough_roots)
    listed = _Listed(centres.reshape(*shape, 1), radii.reshape(*shape, 1), points.reshape(*shape, 1))
    found = {}
    for index, case in cases.items():
        near = list(islice(_near_rows(case, listed), _MOST_NEIGHBOURS + 1))
        whole = len(near) <= _MOST_NEIGHBOURS and census.counts.status == "proved"
        found[index] = case._replace(
            neighbours=Neighbours([census.listed[at] for at in near[:_MOST_NEIGHBOURS]], whole)
        )
    return found


def _near_rows(case: Case, listed: _Listed) -> Iterator[int]:
    """The places in the list of all the solutions that could fit the case or be narrowly missed, the nearest first."""
    with ctx.workprec(precision(case.item)):
        claim = make_claim(case.item, case.standard)
        centres, radii = discs([region.root for region in claim.regions])
    near = np.abs(listed.centres - centres) <= listed.radii + radii + 2 * NARROW * (1 + np.abs(centres))
    likely = np.flatnonzero(near.any(axis=1).all(axis=1) & near.any(axis=2).all(axis=1))
    rows = likely[np.argsort(_separations(listed.points[likely], _points(claim.centres)), kind="stable")].tolist()
    return (row for row in rows if best_pairing(np.where(near[row], 0, np.inf)) is not None)


def _points(roots: Iterable[acb]) -> NDArray[np.complex128]:
    """As doubles, with a huge one for each that may be infinite."""
    return np.array([complex(root) if abs(root) < 1e100 else 1e100 for root in roots], np.complex128)


def _separations(rows: NDArray[np.complex128], given: NDArray[np.complex128]) -> NDArray[np.float64]:
    """How far each row is from the roots, on the Riemann sphere: those of `limit` states may be huge."""
    chords = np.abs(rows - given) / np.hypot(1, np.abs(rows)) / np.hypot(1, np.abs(given))
    return np.asarray((chords.min(axis=1, initial=1) + chords.min(axis=2, initial=1)).sum(axis=1))
