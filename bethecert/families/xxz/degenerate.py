"""Every state of a degenerate chain, from the proved solutions of one beside it. See docs/chains.md."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError, LimitError
from bethecert.describing.describe import Dyadics, Ranked
from bethecert.describing.request import Request
from bethecert.families.xxz.approach import Line
from bethecert.families.xxz.identity import NEAR, NEAR_EXPONENT, Route
from bethecert.families.xxz.limit_states import describe_beside, eta, eta_exponent
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.solutions import unpacked
from bethecert.gate.counts import make_count
from bethecert.methods import Method, load_method
from bethecert.results import Count
from bethecert.running.run import Run
from bethecert.verify.checker.disjoint import Shadows, exact_shadow, overlapping
from bethecert.verify.refine import find_box

MAX_DIGITS = 1000

_BATCH, _RETRIES = 24, 2


class _Task(NamedTuple):
    sector: Sector
    request: Request
    care: int
    starts: dict[int, Dyadics]


class Perturbing:
    """A method that solves each degenerate sector on a chain beside it, and the other sectors as they are."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.method: Method = load_method(name)

    def count(self, sectors: Sequence[Sector], run: Run) -> list[Count]:
        """The counts. They have no digits to be right to, so a degenerate chain is moved by NEAR alone."""
        plain = [sector for sector in sectors if not sector.model.is_degenerate]
        moved = {sector: _beside(sector, NEAR) for sector in sectors if sector.model.is_degenerate}
        counts = dict(zip(plain, self.method.count(plain, run) if plain else (), strict=True))
        if plain and run.run_dir is not None:
            run.run_dir = run.run_dir / "beside"  # a run folder belongs to one chain
        for sector, found in zip(moved, self.method.count(list(moved.values()), run), strict=True):
            counts[sector] = self._restated(sector, found.physical, NEAR_EXPONENT, found.reason)
        return [counts[sector] for sector in sectors]

    def solve(self, sector: Sector, request: Request, run: Run) -> tuple[Count, Iterable[Ranked]]:
        """The counts and the states of a degenerate sector."""
        if request.digits > MAX_DIGITS:
            raise LimitError(f"states of a degenerate chain have at most {MAX_DIGITS:,} digits, not {request.digits:,}")
        base, listed = self.method.solve(_beside(sector, NEAR), Request(1), run)
        starts = dict(enumerate(ranked.solution.inner_q for ranked in listed))
        reached: dict[int, tuple[Shadows, Ranked]] = {}
        for care in range(_RETRIES + 1):
            left = [index for index in starts if index not in reached]
            batches = (left[first : first + _BATCH] for first in range(0, len(left), _BATCH))
            tasks = [_Task(sector, request, care, {index: starts[index] for index in batch}) for batch in batches]
            options = {"total": len(left), "weight": _size, "parallel": len(left) > 2 * _BATCH}
            for _, ends in run.map(_follow, tasks, "taking the limit", **options):  # type: ignore[arg-type]
                reached |= ends
            indices = sorted(reached)
            for row in overlapping(np.concatenate([reached[index][0] for index in indices])) if indices else ():
                del reached[indices[row]]
            if len(reached) == len(starts):
                break
        lost = f"{len(starts) - len(reached)} states were lost on the way there" if len(reached) < len(starts) else None
        counts = self._restated(sector, len(reached), eta_exponent(request.digits), base.reason or lost)
        return counts, [ranked for _, ranked in reached.values()]

    def _restated(self, sector: Sector, states: int | None, exponent: int, failure: str | None) -> Count:
        moved = "h1" if xxz_model(sector).is_isotropic else "delta"
        reason = f"the chain is degenerate, so {moved} was moved by eta = 1e-{exponent}"
        details = {"moved": moved, "eta": f"1e-{exponent}"}
        if failure or states != sector.expected:
            return make_count(
                sector, self.name, "incomplete", [None, None, None, states], f"{reason}; {failure}", details
            )
        reason += "; completeness is proved there, and each energy moves by at most N*eta/2"
        return make_count(sector, self.name, "numerical", [None, None, None, states], reason, details)


method = Perturbing


def _beside(sector: Sector, step: Fraction) -> Sector:
    return replace(sector, chain=xxz_model(sector).perturbed(step))


def _size(task: _Task) -> int:
    return len(task.starts)


def _follow(task: _Task) -> dict[int, tuple[Shadows, Ranked]]:
    """The shadow of a proved box at η, and the state, for each start that gets there."""
    goal, found = eta(task.request.digits), {}
    line = Line(task.sector, Route(xxz_model(task.sector).perturbed, NEAR, goal, goal), task.care)
    system = build_system("wronskian", line.sector_at(goal))
    for index, point in zip(task.starts, line.follow(list(map(unpacked, task.starts.values()))), strict=True):
        with ctx.workprec(line.bits(goal)):
            box = point and find_box(system, point)
            if not box:
                continue
            balls = box.balls()
            shadow = exact_shadow(balls)
        try:
            found[index] = shadow, describe_beside(task.sector, system, balls, task.request)
        except IncompleteError:
            continue
    return found
