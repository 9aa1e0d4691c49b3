"""Following solutions in Arb to a chain that is all but degenerate, or all but su(2) symmetric.

Along a line of chains the eigenvalues of the transfer matrix are analytic, so Q and P are too, once each is divided
by its largest coefficient. Extrapolation from all the points so far then gains digits faster than the condition
number loses them, and each step may be far longer than the last. Nothing here is a proof.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
from flint import acb, arb, ctx

from bethecert.algebra.chains.parameters import ball
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.elimination import complete
from bethecert.algebra.equations.systems import System
from bethecert.algebra.expansions import PART_BITS, Points, from_balls, to_balls
from bethecert.families.xxz.identity import Route
from bethecert.families.xxz.model import model as xxz_model
from bethecert.homotopy.tracking.follower import Follower, Point, newton_limit
from bethecert.verify.refine import newton

_FIRST_STEPS = (2**-18, 2**-7, 2**-1)
_ORDER, _GROWTH, _SPARE_STEPS = 24, 1.6, 40
_PARTS = 19


class Line:
    """A sector along a route. Each unit of `care` shortens the steps and raises the precision."""

    def __init__(self, sector: Sector, route: Route, care: int = 0) -> None:
        self.sector, self.route, self.nearest, self.care = sector, route, route.nearest, care

    def sector_at(self, distance: Fraction) -> Sector:
        """The sector of the chain at this distance."""
        return replace(self.sector, chain=self.route.chain_at(distance))

    def bits(self, distance: Fraction) -> int:
        """A precision that is likely to be enough there."""
        closeness = int(1 / max(distance, self.nearest)).bit_length()
        return (256 + 8 * self.sector.length + closeness * (2 + self.sector.length // 2)) * (1 + self.care)

    def follow(self, starts: Sequence[Sequence[acb]]) -> list[Point | None]:
        """The unknowns at the goal, or None for a lost solution. A start may give Q's alone, if very accurately."""
        last, degree = self.route.start, self.sector.magnons
        with ctx.workprec(self.bits(last)):
            system, stretch = self._equations(last)
            monic = slice(degree), slice(degree, None)
            paths = {
                index: Follower(ball(last).mid(), _stretched(system, found, stretch), _ORDER, monic)
                for index, start in enumerate(starts)
                if (found := corrected(system, start, strict=False))
            }
        for distance in self._stops():  # all the paths together, so that each system is built once
            paths, last = {index: path for index, path in paths.items() if self._reach(path, last, distance)}, distance
        with ctx.workprec(self.bits(last)):
            system, stretch = self._equations(last)
            ends = {index: _stretched(system, path.points[-1], 1 / stretch) for index, path in paths.items()}
        return [ends.get(index) for index in range(len(starts))]

    def follow_points(self, starts: Points) -> Points:
        """The same, for points as the tracker gives them. A lost one is NaN."""
        ends = np.full((*starts.shape[:2], _PARTS), np.nan, np.complex128)
        with ctx.workprec(PART_BITS * _PARTS):
            for row, point in enumerate(self.follow(list(map(to_balls, starts)))):
                if point:
                    ends[row] = from_balls(point, _PARTS)
        return ends

    def _stops(self) -> Iterator[Fraction]:
        yield from (self.route.start * (1 - Fraction(step)) for step in _FIRST_STEPS)
        power = 3.0
        while (distance := self.route.start / 2 ** int(power)) > 4 * self.nearest:
            yield distance
            power = max(power + 1, power * _GROWTH ** (0.5**self.care))
        yield self.route.goal

    def _reach(self, path: Follower, last: Fraction, distance: Fraction) -> bool:
        """Take the path from the `last` distance to this one, through stops between where a step fails."""
        stops = [distance]
        for _ in range(_SPARE_STEPS):
            with ctx.workprec(self.bits(stops[-1])):
                arrived = path.advance(ball(stops[-1]).mid(), partial(self._corrected, stops[-1]))
            if not arrived:
                ratio, shrink = int(last / max(stops[-1], self.nearest / 4)), 2 ** max(1, 16 >> len(path.points))
                stops.append(last / 2 ** (ratio.bit_length() // 2) if ratio > 3 else last - (last - stops[-1]) / shrink)
            elif (last := stops.pop()) == distance:
                return True
        return False

    def _corrected(self, distance: Fraction, guess: Point) -> Point | None:
        """Paths are followed in the stretched variable."""
        system, stretch = self._equations(distance)
        found = corrected(system, _stretched(system, guess, 1 / stretch), strict=True)
        return found and _stretched(system, found, stretch)

    def _equations(self, distance: Fraction) -> tuple[System, arb]:
        model = xxz_model(self.sector_at(distance))
        return model.system("wronskian"), model.stretch()


def _stretched(system: System, point: Point, factor: arb) -> Point:
    """The same polynomials in a variable that is `factor` times as large."""
    return [(value * factor**weight).mid() for value, weight in zip(point, system.weights, strict=True)]


def corrected(system: System, start: Sequence[acb], strict: bool) -> list[acb] | None:
    """The limit of Newton's method, from all the unknowns or those of Q. If `strict`, it must converge briskly."""
    point, small = [value.mid() for value in start], arb((1, -ctx.prec // 3))
    if len(point) < len(system.unknowns):
        point = complete(system, point, acb(0), lambda value: value, lambda number: 1 / acb(number))
    allowed = _next_size if strict else None
    found = newton_limit(lambda guess: newton(system, guess, 1), point, lambda sizes: sizes[-1] < small, allowed)
    return found[0] if found else None


def _next_size(size: arb) -> arb:
    """A large step is harmless if it only mends P, which enters linearly. The next one is then tiny."""
    return size / 8 if size < 0.125 else arb(1e-4)
