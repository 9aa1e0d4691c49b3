"""The paths of a sector with no su(2) symmetry: one for each way to choose M of N roots."""

import numpy as np
from flint import ctx
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.expansions import PART_BITS, Points, from_balls, to_balls
from bethecert.families.xxz.model import model as xxz_model
from bethecert.homotopy.systems.identity import solve_identity
from bethecert.homotopy.systems.words import subsets
from bethecert.homotopy.tracking.ladder import Ladder
from bethecert.methods.homotopy.approach import Line

_PARTS = 19


def track_choices(sector: Sector, ranks: NDArray[np.int64], seed: int, ladder: Ladder) -> Points:
    """The ends of the paths with these ranks. A chain with huge roots is reached from one without."""
    route, choices = xxz_model(sector).detour(), subsets(sector.length, sector.magnons, ranks)
    if route is None:
        return solve_identity(build_system("wronskian", sector), choices, seed, ladder)
    line = Line(sector, route, ladder.care)
    starts = solve_identity(build_system("wronskian", line.sector_at(route.start)), choices, seed, ladder)
    ends = np.full((len(ranks), sector.length, _PARTS), np.nan, np.complex128)
    with ctx.workprec(PART_BITS * _PARTS):
        for row, point in enumerate(line.follow(list(map(to_balls, starts)))):
            if point:
                ends[row] = from_balls(point, _PARTS)
    return ends
