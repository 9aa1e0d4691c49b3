"""Following solutions in Arb to a chain that is all but degenerate, or all but su(2) symmetric.

Along a line of chains the eigenvalues of the transfer matrix are analytic, so Q and P are too, once each is divided
by its largest coefficient. Extrapolation from all the points so far then gains digits faster than the condition
number loses them, and each step may be far longer than the last. Nothing here is a proof.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod

from flint import acb, acb_mat, arb, ctx

from bethecert.algebra.chains.parameters import ball
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.elimination import complete
from bethecert.algebra.equations.systems import System
from bethecert.families.xxz.identity import Route
from bethecert.families.xxz.model import model as xxz_model
from bethecert.verify.refine import newton

_FIRST_STEPS = (2**-18, 2**-7, 2**-1)
_MOST_POINTS = 24
_GROWTH, _SPARE_STEPS, _NEWTON_STEPS = 1.6, 40, 10

Known = list[tuple[Fraction, list[acb]]]
"""Distances along the line, each with the unknowns there in the stretched variable."""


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

    def follow(self, starts: Sequence[Sequence[acb]]) -> list[list[acb] | None]:
        """The unknowns at the goal, or None for a lost solution. A start may give Q's alone, if very accurately."""
        paths: list[Known | None] = []
        with ctx.workprec(self.bits(self.route.start)):
            model = xxz_model(self.sector_at(self.route.start))
            system = model.system("wronskian")
            for start in starts:
                found = corrected(system, start, strict=False)
                paths.append([(self.route.start, _stretched(system, found, model.stretch()))] if found else None)
        ends: list[list[acb] | None] = [None] * len(paths)
        for distance in self._stops():  # all the paths together, so that each system is built once
            for index, known in enumerate(paths):
                ends[index] = self._reach(known, distance) if known else None
                paths[index] = known if ends[index] else None
        return ends

    def _stops(self) -> Iterator[Fraction]:
        yield from (self.route.start * (1 - Fraction(step)) for step in _FIRST_STEPS)
        power = 3.0
        while (distance := self.route.start / 2 ** int(power)) > 4 * self.nearest:
            yield distance
            power = max(power + 1, power * _GROWTH ** (0.5**self.care))
        yield self.route.goal

    def _reach(self, known: Known, distance: Fraction) -> list[acb] | None:
        """Extend `known` to this distance, through stops between where a step fails."""
        stops = [distance]
        for _ in range(_SPARE_STEPS):
            if found := self._step(known, stops[-1]):
                if stops.pop() == distance:
                    return found
                continue
            last, shrink = known[-1][0], 2 ** max(1, 16 >> len(known))
            ratio = int(last / max(stops[-1], self.nearest / 4))
            stops.append(last / 2 ** (ratio.bit_length() // 2) if ratio > 3 else last - (last - stops[-1]) / shrink)
        return None

    def _step(self, known: Known, distance: Fraction) -> list[acb] | None:
        with ctx.workprec(self.bits(distance)):
            model = xxz_model(self.sector_at(distance))
            system, stretch = model.system("wronskian"), model.stretch()
            guess = _stretched(system, _extrapolated(known[-_MOST_POINTS:], distance, system.degree), 1 / stretch)
            if found := corrected(system, guess, strict=True):
                known.append((distance, _stretched(system, found, stretch)))
            return found


def _stretched(system: System, point: Sequence[acb], factor: arb) -> list[acb]:
    """The same polynomials in a variable that is `factor` times as large."""
    return [(value * factor**weight).mid() for value, weight in zip(point, system.weights, strict=True)]


def _extrapolated(known: Known, distance: Fraction, degree: int) -> list[acb]:
    """The unknowns, by Lagrange's formula."""
    places, offsets = ([ball(start - place) for place, _ in known] for start in (known[-1][0], distance))
    weights = [
        prod(offsets[other] / (places[other] - place) for other in range(len(known)) if other != at)
        for at, place in enumerate(places)
    ]
    guess = []
    for columns in (slice(degree), slice(degree, None)):
        rows = [[*point[columns], acb(1)] for _, point in known]
        largest = max(range(len(rows[-1])), key=lambda index: abs(rows[-1][index]).mid())
        scaled = acb_mat([[(weight / row[largest]).mid() for weight, row in zip(weights, rows, strict=True)]])
        *lower, leading = (scaled * acb_mat(rows)).mid().entries()
        guess += [value / leading for value in lower]
    return guess


def corrected(system: System, start: Sequence[acb], strict: bool) -> list[acb] | None:
    """The limit of Newton's method, from all the unknowns or those of Q. If `strict`, it must converge briskly."""
    point, sizes = [value.mid() for value in start], []
    if len(point) < len(system.unknowns):
        point = complete(system, point, acb(0), lambda value: value, lambda number: 1 / acb(number))
    for _ in range(_NEWTON_STEPS):
        before, point = point, newton(system, point, 1)
        sizes.append(sum((abs(a - b) / (1 + abs(b)) for a, b in zip(point, before, strict=True)), arb(0)).mid())
        if sizes[-1] < arb((1, -ctx.prec // 3)):
            return point
        if not sizes[-1].is_finite() or (strict and len(sizes) > 1 and not sizes[-1] < _next_size(sizes[-2])):
            return None
    return None


def _next_size(size: arb) -> arb:
    """A large step is harmless if it only mends P, which enters linearly. The next one is then tiny."""
    return size / 8 if size < 0.125 else arb(1e-4)
