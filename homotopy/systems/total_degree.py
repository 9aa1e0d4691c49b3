"""The paper's own homotopy, (1 − t)·f + γ·t·g with g_k = λ_k^(N+M−2) − 1, and its endgame.

Most paths end at singular points, which they approach like a small power of t. The endgame follows each
path down in stages of several decades, in the chart that suits it, until every root has either stopped or
is plainly on its way to ±i/2.
"""

import random
from collections import defaultdict
from functools import lru_cache, reduce
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import acb
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.homotopy.systems.charts import Chart, Differences, best_charts, differences, plain_chart, positions
from bethecert.homotopy.tracking.circuit import RELATIVE, Circuit
from bethecert.homotopy.tracking.ladder import Ladder

SLOWING = 8
"""The tracker's parameter is t^(1/SLOWING), so that one step can cover more than a decade of t."""
DECADES, LAST_DECADE = 5, 280
"""Of t in one stage, and where doubles run out."""
VANISHED, LAST_VANISHED = 1e-6, 1e-3
"""A root that is this near ±i/2 and still closing in ends there. The second serves where a path can go no further."""
STOPPED = 1e-4
"""The relative change, over a stage, of a quantity that has reached its limit."""


class End(NamedTuple):
    """Where a path was left, and for each root whether it tends to i/2 (1), to −i/2 (−1) or elsewhere (0).

    A path that failed has no `limits`. `checkpoint` is its polynomial Q after the first stage, by which two
    paths that have merged can be told.
    """

    chart: Chart
    unknowns: NDArray[np.complex128]
    limits: NDArray[np.int64] | None
    checkpoint: NDArray[np.complex128]


def track_paths(sector: Sector, choices: NDArray[np.bool_], seed: int, ladder: Ladder) -> list[End]:
    """Follow the paths that start at these choices of roots of unity, a row each."""
    count, size = len(choices), sector.magnons
    angles = np.nonzero(choices)[1].reshape(count, size) / choices.shape[1]
    charts, unknowns = [plain_chart(size)] * count, np.exp(2j * np.pi * angles)
    limits: list[NDArray[np.int64] | None] = [None] * count
    checkpoints = np.full((count, size), np.nan, np.complex128)
    active = list(range(count))
    for decade in range(0, LAST_DECADE, DECADES):
        start, goal = (10.0 ** (-power / SLOWING) for power in (decade, decade + DECADES))
        groups = defaultdict(list)
        for path in active:
            groups[charts[path]].append(path)
        active = []
        for chart, members in groups.items():
            ends, arrived = ladder.track(_circuit(sector, seed, chart), unknowns[members, :, None], start, goal)
            paths, before, after = np.array(members)[arrived], unknowns[members][arrived], ends[arrived, :, 0]
            if not len(paths):
                continue
            if decade == 0:
                checkpoints[paths] = [np.poly(roots)[1:] for roots in after]
            points = differences(chart, after)
            decided, likely, targets = _judge(chart, before, after, differences(chart, before), points)
            fresh, unknowns[paths], orders = best_charts(points)
            for row, path in enumerate(paths.tolist()):
                charts[path] = fresh[row]
                limits[path] = targets[row, orders[row]] if likely[row] else None
            active += paths[~decided].tolist()
    return list(map(End, charts, unknowns, limits, checkpoints))


def _judge(
    chart: Chart, before: NDArray[np.complex128], after: NDArray[np.complex128], old: Differences, new: Differences
) -> tuple[NDArray[np.bool_], NDArray[np.bool_], NDArray[np.int64]]:
    """Which paths are decided, which would be if they could go no further, and the limit of each root."""
    sides = np.where(new.near(0)[:, 1:, 0].imag > 0, 1, -1)
    was, now = (np.where(sides > 0, points.near(1)[:, 1:, 0], points.near(-1)[:, 1:, 0]) for points in (old, new))
    closing = np.abs(now) < 0.95 * np.abs(was)
    floors = np.array([offset == 0 for _, offset in chart])
    still = np.abs(after - before) < STOPPED * (np.abs(after) + floors)

    def verdict(threshold: float, slack: float) -> tuple[NDArray[np.bool_], NDArray[np.int64]]:
        targets = np.where(closing & (np.abs(now) < threshold), sides, 0)
        above, below = (targets > 0).sum(axis=1), (targets < 0).sum(axis=1)
        resting = (targets != 0) | (np.abs(now - was) < slack * np.abs(now))
        paired = (above == 1) & (below == 1) & resting.all(axis=1)
        return (above > 1) | (below > 1) | paired | (still & (targets == 0)).all(axis=1), targets

    (decided, targets), (likely, guesses) = verdict(VANISHED, STOPPED), verdict(LAST_VANISHED, 100 * STOPPED)
    return decided, decided | likely, np.where(decided[:, None], targets, guesses)


@lru_cache(maxsize=512)
def _circuit(sector: Sector, seed: int, chart: Chart) -> Circuit:
    circuit = Circuit([RELATIVE if offset else index for index, (_, offset) in enumerate(chart)], is_complex=True)
    phase = random.Random(seed).uniform(0.1, 0.4)
    half, gamma = circuit.constant(lambda: acb(0, 0.5)), circuit.constant(lambda: acb(phase).exp_pi_i())
    offsets, sums = (array[1:].tolist() for array in positions(chart))
    roots = [
        circuit.combine([(offset, half), *zip(row, circuit.unknowns, strict=True)])
        for offset, row in zip(offsets, sums, strict=True)
    ]
    t, equations = circuit.time**SLOWING, []
    for root in roots:
        left, right = (
            reduce(
                mul,
                (root - other - 2 * sign * half for other in roots if other is not root),
                (root + sign * half) ** sector.length,
            )
            for sign in (1, -1)
        )
        equations.append((1 - t) * (left - right) + gamma * t * (root ** (sector.length + sector.magnons - 2) - 1))
    return circuit.close(equations)
