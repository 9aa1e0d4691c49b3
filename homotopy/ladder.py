"""The precision ladder: each path climbs from double precision only as far as it must."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.expansions import PART_BITS, Points, with_parts
from bethecert.homotopy.circuit import Circuit
from bethecert.homotopy.rungs import follow
from bethecert.homotopy.tracker import ARRIVED, Tuning

DEFAULT_MAX_BITS = 848


class Ends(NamedTuple):
    """The last good point of each path, and whether that is at the goal."""

    points: Points
    arrived: NDArray[np.bool_]


@dataclass
class Ladder:
    """Tracks with 53, 106, 212, ... bits, up to `max_bits`.

    Each unit of `care` skips a rung and shortens the steps: it is for paths that failed or collided.
    `counters` gathers the steps taken, and the paths that arrived at each precision.
    """

    max_bits: int | None = None
    care: int = 0
    counters: Counter[str] = field(default_factory=Counter)

    def track(self, circuit: Circuit, starts: Points, start: float = 1.0, goal: float = 0.0) -> Ends:
        """Follow paths from t = `start` to `goal`, and polish their ends at the next precision."""
        rungs = [1 << rung for rung in range(((self.max_bits or DEFAULT_MAX_BITS) // PART_BITS).bit_length())]
        plain, caution = Tuning(), 30.0**-self.care
        tuning = plain._replace(tolerance=plain.tolerance * caution**2, contraction=plain.contraction * caution)
        points, times = starts.copy(), np.full(len(starts), start)
        arrived = np.zeros(len(starts), bool)
        pending = np.flatnonzero(np.isfinite(starts).all(axis=(1, 2)))
        for parts in rungs[min(self.care, len(rungs) - 1) :]:
            if not len(pending):
                break
            leg = follow(circuit, points[pending], times[pending], goal, parts, tuning)
            points = with_parts(points, max(parts, points.shape[-1]))
            moved, done = leg.times < times[pending], leg.outcomes == ARRIVED
            points[pending[moved | done]] = with_parts(leg.points[moved | done], points.shape[-1])
            times[pending] = leg.times
            self.counters["steps"] += int(leg.steps.sum())
            self.counters[f"paths at {parts * PART_BITS} bits"] += int((done & moved).sum())
            if parts > 1 or len(rungs) == 1:  # an end in doubles goes round again, for Newton's steps alone
                arrived[pending[done]], pending = True, pending[~done]
        return Ends(points, arrived)
