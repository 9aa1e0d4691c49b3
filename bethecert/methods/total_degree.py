"""`--method total-degree`: the paper's section 3, with every path accounted for."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from math import comb, log2, prod
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.in_roots import RootEquations
from bethecert.algebra.expansions import PART_BITS, from_balls, to_balls
from bethecert.describing.describe import Ranked, describe
from bethecert.describing.request import Request
from bethecert.gate.counts import make_count
from bethecert.homotopy.systems.charts import positions
from bethecert.homotopy.systems.total_degree import End, track_paths
from bethecert.homotopy.systems.words import subsets
from bethecert.homotopy.tracking.ladder import Ladder
from bethecert.results import KINDS, Count, Kind
from bethecert.running.compilation import COMPLEX, prepare
from bethecert.running.run import Run
from bethecert.verify.boxes import UNPROVED, Boxes
from bethecert.verify.checker.disjoint import Shadows, overlapping, shadow_of_balls, shadows
from bethecert.verify.refine import find_box, newton, tighten

_CHUNK, _RETRIES = 1024, 2
_ENDGAME_BITS = 212
"""The charts make more precision than this useless, except to a path that is beyond help."""


class Paths(NamedTuple):
    """A task."""

    sector: Sector
    ranks: NDArray[np.int64]
    seed: int
    max_bits: int
    care: int


class Outcome(NamedTuple):
    """A path's `fate`: one of KINDS, with a box around the free roots, or "repeated" or "failed"."""

    fate: str
    checkpoint: NDArray[np.complex128]
    box: Boxes | None = None
    shadow: Shadows | None = None


class Found(NamedTuple):
    """A solution to describe."""

    sector: Sector
    kind: Kind
    box: Boxes | None
    request: Request


def count(sectors: Sequence[Sector], run: Run) -> list[Count]:
    """The counts."""
    return [_study(sector, run)[0] for sector in sectors]


def solve(sector: Sector, request: Request, run: Run) -> tuple[Count, Iterable[Ranked]]:
    """The counts and the solutions."""
    counts, distinct = _study(sector, run)
    tasks = [Found(sector, kind, end.box, request) for kind in request.kinds for end in distinct[kind]]
    return counts, (ranked for _, ranked in run.map(_describe, tasks, "refining", total=len(tasks), parallel=False))


def _study(sector: Sector, run: Run) -> tuple[Count, dict[Kind, list[Outcome]]]:
    outcomes = (
        _track_all(sector, run)
        if sector.magnons
        else [Outcome("regular", np.zeros(0, np.complex128), None, shadow_of_balls([]))]
    )
    distinct = {kind: _distinct([end for end in outcomes if end.fate == kind]) for kind in KINDS}
    regular, physical, unphysical = (len(distinct[kind]) for kind in KINDS)
    fates = Counter(end.fate for end in outcomes)
    paths = {"regular": fates["regular"], "singular": fates[KINDS[1]] + fates[KINDS[2]]}
    paths |= {"repeated": fates["repeated"], "failed": fates["failed"]}
    numbers = (regular + physical + unphysical, physical + unphysical, physical, regular + physical)
    if paths["failed"]:
        reason = f"{paths['failed']} of the {len(outcomes)} paths failed"
        return make_count(sector, "total-degree", "incomplete", numbers, reason, {"paths": paths}), distinct
    reason = "the endgame is numerical, so nothing proves that no solution is missing"
    return make_count(sector, "total-degree", "numerical", numbers, reason, {"paths": paths}), distinct


def _track_all(sector: Sector, run: Run) -> list[Outcome]:
    """An outcome for each path. Paths that fail or merge are tracked again, and at last count as failed."""
    prepare(run, COMPLEX)
    total = comb(sector.length + sector.magnons - 2, sector.magnons)
    outcomes: dict[int, Outcome] = {}
    doubtful = np.arange(total)
    for care in range(_RETRIES + 1):
        pieces = max(-(-len(doubtful) // _CHUNK), run.workers if len(doubtful) > 400 else 1)
        tasks = [
            Paths(sector, ranks, run.seed, run.max_bits or _ENDGAME_BITS, care)
            for ranks in np.array_split(doubtful, pieces)
        ]
        results = run.map(
            _work, tasks, "tracking", total=len(doubtful), weight=lambda task: len(task.ranks), parallel=pieces > 1
        )
        for task, (ends, counters) in results:
            outcomes.update(zip(task.ranks.tolist(), ends, strict=True))
            run.record(dict(counters))
        doubtful = _doubtful([outcomes[rank] for rank in range(total)])
        if not len(doubtful):
            break
    outcomes |= {rank: outcomes[rank]._replace(fate="failed") for rank in doubtful.tolist()}
    return [outcomes[rank] for rank in range(total)]


def _doubtful(outcomes: list[Outcome]) -> NDArray[np.int64]:
    checkpoints = np.array([end.checkpoint for end in outcomes])
    ranks = {rank for rank, end in enumerate(outcomes) if end.fate == "failed"}
    ranks.update(overlapping(shadows(checkpoints, np.zeros(checkpoints.shape))).tolist())
    regular = [rank for rank, end in enumerate(outcomes) if end.fate == "regular"]
    ranks.update(regular[index] for index in overlapping(_shadows([outcomes[rank] for rank in regular])))
    return np.array(sorted(ranks), np.int64)


def _shadows(outcomes: list[Outcome]) -> Shadows:
    return np.concatenate([np.zeros((0, 3, 2)), *(end.shadow for end in outcomes if end.shadow is not None)])


def _distinct(outcomes: list[Outcome]) -> list[Outcome]:
    """One outcome for each solution: many paths end at a singular one."""
    bounds, kept = _shadows(outcomes), []
    open_rows = np.ones(len(outcomes), bool)
    for row, end in enumerate(outcomes):
        if open_rows[row]:
            kept.append(end)
            open_rows &= ~((bounds[..., 0] <= bounds[row, :, 1]) & (bounds[row, :, 0] <= bounds[..., 1])).all(axis=1)
    return kept


def _work(task: Paths) -> tuple[list[Outcome], Counter[str]]:
    sector, ladder = task.sector, Ladder(task.max_bits, task.care)
    choices = subsets(sector.length + sector.magnons - 2, sector.magnons, task.ranks)
    return [_finish(sector, end) for end in track_paths(sector, choices, task.seed, ladder)], ladder.counters


def _finish(sector: Sector, end: End) -> Outcome:
    """Newton's method at t = 0: on the Bethe polynomials, or on the reduced ones if the path holds the pair."""
    if end.limits is None:
        return Outcome("failed", end.checkpoint)
    if max((end.limits == side).sum() for side in (1, -1)) > 1:
        return Outcome("repeated", end.checkpoint)
    equations = RootEquations(sector, paired=bool(end.limits.any()))
    unknowns = np.where(end.limits == 0, end.unknowns, 0)
    small = [abs(value) for value, (_, offset) in zip(unknowns, end.chart, strict=True) if offset and value]
    parts = min(16, 3 + int(-2 * log2(min(small, default=1)) // PART_BITS))
    with ctx.workprec(PART_BITS * parts + 32):
        offsets, sums = (array[1:][end.limits == 0].tolist() for array in positions(end.chart))
        values = [acb(value) for value in unknowns.tolist()]
        start = [
            sum((value for value, used in zip(values, row, strict=True) if used), acb(0, offset / 2))
            for offset, row in zip(offsets, sums, strict=True)
        ]
        if not start:
            return _with_box(equations, end, None, [])
        centre = from_balls(newton(equations, start, 2 + parts.bit_length() + 2), parts)
        box = find_box(equations, to_balls(centre))
        if box is None or not all(abs(a - b) < 0.01 for a, b in zip(start, box.centre, strict=True)):
            return Outcome("failed", end.checkpoint)
        stored = Boxes(centre[None], np.array([[float(radius) for radius in box.radii]]), np.array([UNPROVED], np.int8))
        return _with_box(equations, end, stored, box.balls())


def _with_box(equations: RootEquations, end: End, box: Boxes | None, roots: list[acb]) -> Outcome:
    half = acb(0, 0.5)
    if any(root.overlaps(other) for at, root in enumerate(roots) for other in (half, -half, *roots[:at])):
        return Outcome("repeated", end.checkpoint)
    fate: Kind = "regular"
    if equations.paired:
        criterion = (-prod(((root + half) / (root - half) for root in roots), start=acb(1))) ** equations.sector.length
        fate = "physical_singular" if criterion.contains(arb(1)) else "unphysical_singular"
    return Outcome(fate, end.checkpoint, box, shadow_of_balls(acb_poly.from_roots(roots).coeffs()[:-1]))


def _describe(found: Found) -> Ranked:
    return describe(found.sector, found.kind, partial(_enclose, found), found.request)


def _enclose(found: Found, bits: int) -> list[acb]:
    if found.box is None:
        return []
    with ctx.workprec(found.box.bits):
        balls = found.box.box(0).balls()
    roots = tighten(RootEquations(found.sector, found.kind != "regular"), balls, bits + 4 * found.sector.magnons)
    return list(acb_poly.from_roots([2 * root for root in roots]).coeffs()[:-1])
