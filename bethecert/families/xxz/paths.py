"""How its solutions are found: by the tree of tableaux with su(2), and else from factorisations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.family.paths import Homotopy, Labels, Tracked
from bethecert.families.xxz.model import model as xxz_model
from bethecert.homotopy.systems.sites import Tree
from bethecert.homotopy.systems.words import subsets

if TYPE_CHECKING:
    from bethecert.homotopy.tracking.ladder import Ladder


def homotopy(system: str, sector: Sector, version: int) -> Homotopy:
    """The paths of its one system."""
    return Tree(mirrored=False) if sector.highest_weight else _Choices()


class _Choices(Homotopy):
    """One path for each way to choose M of N roots. A chain with huge roots is reached from one without."""

    def size(self, sectors: Sequence[Sector]) -> int:
        return sectors[0].expected

    def track(self, wanted: Mapping[Sector, Labels], seed: int, ladder: Ladder) -> Tracked:
        from bethecert.families.xxz.approach import Line
        from bethecert.homotopy.systems.factorisation import solve_identity

        for sector, labels in wanted.items():
            route, choices = xxz_model(sector).detour(), subsets(sector.length, sector.magnons, labels)
            if route is None:
                ends = solve_identity(build_system("wronskian", sector), choices, seed, ladder)
            else:
                line = Line(sector, route, ladder.care)
                easy = build_system("wronskian", line.sector_at(route.start))
                ends = line.follow_points(solve_identity(easy, choices, seed, ladder))
            yield sector, (labels, ends)
