"""The precision ladder: each path climbs from double precision only as far as it must."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.expansions import PART_BITS, Points, with_parts
from bethecert.homotopy.tracking.circuit import Circuit
from bethecert.homotopy.tracking.extrapolation import extrapolate
from bethecert.homotopy.tracking.rungs import COMPILED_PARTS, Leg, follow
from bethecert.homotopy.tracking.tracker import ARRIVED, STALLED, Tuning

DEFAULT_MAX_BITS = 848

_FRESH_STARTS = 3
_BRISK = Tuning(tolerance=4e-3, contraction=0.02, worst_contraction=0.15, noise=0.03, misses=6)
_ANY_STEP = Tuning(tolerance=1e3, worst_contraction=1e9, noise=1e9)
"""Accepts whatever Newton's method does."""


class Ends(NamedTuple):
    """The last good point of each path, and whether that is at the goal."""

    points: Points
    arrived: NDArray[np.bool_]

    def or_nan(self) -> Points:
        """The points, with NaN for those that did not arrive."""
        return np.where(self.arrived[:, None, None], self.points, np.nan)


@dataclass
class Ladder:
    """Tracks with 53, 106, 212, ... bits, up to `max_bits`.

    Each unit of `care` skips a rung and shortens the steps: it is for paths that failed or collided.
    Without care, `brisk` lengthens the steps and leaves Arb out. Two paths may then change places unnoticed, so it
    suits a caller that wants the set of ends alone, and will track again those that are lost or end together.
    `counters` gathers the steps taken, and the paths that arrived at each precision.
    """

    max_bits: int | None = None
    care: int = 0
    counters: Counter[str] = field(default_factory=Counter)
    brisk: bool = False

    def track(
        self, circuit: Circuit, starts: Points, start: float = 1.0, goal: float = 0.0, polish: bool = True
    ) -> Ends:
        """Follow paths from t = `start` to `goal`. With `polish`, ends in doubles are corrected with 106 bits."""
        rungs = [1 << rung for rung in range(((self.max_bits or DEFAULT_MAX_BITS) // PART_BITS).bit_length())]
        brisk = self.brisk and not self.care
        rungs = rungs[: len(COMPILED_PARTS)] if brisk else rungs
        plain, caution = _BRISK if brisk else Tuning(), 30.0**-self.care
        tuning = plain._replace(tolerance=plain.tolerance * caution**2, contraction=plain.contraction * caution)
        points, times = starts.copy(), np.full(len(starts), start)
        arrived = np.zeros(len(starts), bool)
        pending = np.flatnonzero(np.isfinite(starts).all(axis=(1, 2)))
        for parts in rungs[min(self.care, len(rungs) - 1) :]:
            if parts == 2 * COMPILED_PARTS[-1] and self.care < len(COMPILED_PARTS) and len(pending):
                points = with_parts(points, max(rungs[-1], points.shape[-1]))
                for row in pending:  # in Arb, this is far quicker than the tracker
                    if (end := extrapolate(circuit, points[row], times[row], goal, rungs[-1])) is not None:
                        points[row], arrived[row] = with_parts(end, points.shape[-1]), True
                        self.counters[f"paths at {rungs[-1] * PART_BITS} bits"] += 1
                pending = pending[~arrived[pending]]
            if not len(pending):
                break
            leg = follow(circuit, points[pending], times[pending], goal, parts, tuning)
            if parts in COMPILED_PARTS[1:]:
                _persist(circuit, leg, goal, tuning)
            points = with_parts(points, max(parts, points.shape[-1]))
            moved, done = leg.times < times[pending], leg.outcomes == ARRIVED
            points[pending[moved | done]] = with_parts(leg.points[moved | done], points.shape[-1])
            times[pending] = leg.times
            self.counters["steps"] += int(leg.steps.sum())
            self.counters[f"paths at {parts * PART_BITS} bits"] += int((done & moved).sum())
            if parts > 1 or len(rungs) == 1 or not polish:  # or else it goes round again, for Newton's steps alone
                arrived[pending[done]], pending = True, pending[~done]
        return Ends(points, arrived)


def _persist(circuit: Circuit, leg: Leg, goal: float, tuning: Tuning) -> None:
    """Start stalled paths afresh, since a path may stall at a sharp turn that more bits would not help with.

    Brisk steps can also leave a point too rough to start from, so such a point first gets Newton's steps.
    """
    for _ in range(_FRESH_STARTS):
        rough = (leg.outcomes == STALLED) & (leg.steps == 1) & (tuning == _BRISK)
        stalled = np.flatnonzero(rough | ((leg.outcomes == STALLED) & (leg.steps > 1)))
        if not len(stalled):
            return
        parts = leg.points.shape[-1]
        if rough.any():
            leg.points[rough] = follow(circuit, leg.points[rough], leg.times[rough], np.inf, parts, _ANY_STEP).points
        again = follow(circuit, leg.points[stalled], leg.times[stalled], goal, parts, tuning)
        for column, values in zip(leg, again, strict=True):
            column[stalled] = values
