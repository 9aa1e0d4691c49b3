"""The XXZ chains, as judging sees them. Roots are in the variable y of the system, and points are phases exp(ip)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

from flint import acb, arb, ctx

from bethecert.algebra.chains.conventions import to_weights
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError, LimitError
from bethecert.families.xxz.free_fermions import free_states
from bethecert.families.xxz.identity import XXZ, Side, is_nonzero
from bethecert.families.xxz.limit_states import describe_phases
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.phase_equations import PhaseEquations
from bethecert.judging.coefficients import in_coefficients
from bethecert.judging.model import Candidate, Factor, JudgedChain, Point, has_list
from bethecert.judging.real_roots import in_real_roots
from bethecert.running.limits import LONGEST_REAL
from bethecert.verify.refine import find_box, newton, tighten

_ONE = acb(1)
_BESIDE = 1e-20
"""On a degenerate chain points are widened by this much, so that the roots of a `limit` state are not rejected."""
_MOST_IN_PHASES, _LONGEST_IDENTITY = 64, 32
_NEWTON_STEPS = 16
_COST, _DEGENERATE_COST = 2, 7


class XXZChain(JudgedChain):
    """Any chain but the paper's."""

    model: XXZ
    known_states = staticmethod(free_states)

    def __init__(self, sector: Sector) -> None:
        super().__init__(sector)
        self._sides: dict[int, tuple[Side, Side]] = {}

    @property
    def most_roots(self) -> int:
        return self.sector.length if self.sector.chain.delta == 0 else super().most_roots

    @property
    def descendant_momentum(self) -> acb | None:
        return acb.pi() * (self.model.sign < 0) if self.model.highest_weight else None

    def root(self, value: acb, convention: str) -> acb:
        return self.model.inner_root(*to_weights(self.sector, value, convention))

    def period(self) -> acb | None:
        return None if self.model.is_isotropic else acb(0, arb.pi()) / self.model.gamma()

    def point(self, value: acb, convention: str) -> Point:
        """(x, 1) or (1, 1/x), whichever is smaller. Of x and 1/x on an open chain it is the upper one, so that the
        roots of a string are linked by the first factor of their scattering."""
        above, below = to_weights(self.sector, value, convention)
        if self.sector.chain.open and (above * below.conjugate()).imag.mid() < 0:
            above, below = below, above
        room = acb(arb(0, _BESIDE), arb(0, _BESIDE)) if self._is_degenerate else 0
        small = above.abs_lower() < 2 * below.abs_lower()
        return (above / below + room, _ONE) if small else (_ONE, below / above + room)

    def has_equation(self, point: Point) -> bool:
        """A state obeys the equations times each root's scattering with itself."""
        return all(is_nonzero(value) for value, _ in self.scattering(point, point))

    def alone(self, point: Point) -> list[Factor]:
        (a, b), sides = point, zip((1, -1), self._both_sides(), strict=True)
        return [(b * f[0] + a * f[1], sign * power) for sign, side in sides for f, power in side.own]

    def scattering(self, point: Point, other: Point) -> list[Factor]:
        (a, b), (c, d), (left, right) = point, other, self._both_sides()
        return [
            ((b * f[0] + a * f[1]) * d + (b * f[2] + a * f[3]) * c, sign)
            for pair in zip(left.shared, right.shared, strict=True)
            for f, sign in zip(pair, (1, -1), strict=True)
        ]

    def candidates(self, sector: Sector, roots: Sequence[acb]) -> Iterator[list[Candidate]]:
        if sector.length > _LONGEST_IDENTITY:
            yield in_real_roots(sector, roots)
        if sector.magnons <= _MOST_IN_PHASES:
            yield _in_phases(sector, roots)
        if sector.length <= _LONGEST_IDENTITY and has_list(sector) and not sector.model.is_degenerate:
            yield in_coefficients(build_system("wronskian", sector), roots)

    def census_cost(self, sector: Sector) -> float:
        return _DEGENERATE_COST if sector.model.is_degenerate else _COST

    @cached_property
    def _is_degenerate(self) -> bool:
        """Whether any sector is. The first and the last have every degree of P and of Q between them."""
        last = replace(self.sector, magnons=self.sector.length // (1 if self.model.reaches_past_equator else 2))
        return bool(self.model.is_degenerate or last.model.is_degenerate)

    def _both_sides(self) -> tuple[Side, Side]:
        if ctx.prec not in self._sides:
            self._sides[ctx.prec] = self.model.sides()
        return self._sides[ctx.prec]


def judged_chain(sector: Sector) -> JudgedChain:
    """Up to the length of the longest single state."""
    if sector.length > LONGEST_REAL:
        raise LimitError(f"roots of this chain are judged on up to {LONGEST_REAL:,} sites, not {sector.length:,}")
    return XXZChain(sector)


def _in_phases(sector: Sector, roots: Sequence[acb]) -> list[Candidate]:
    """By Newton's method on the Bethe equations, which hold on a degenerate chain too."""
    model, equations, bits = xxz_model(sector), PhaseEquations(sector), ctx.prec
    balls: list[acb] = []
    with ctx.workprec(bits + 16 * min(sector.length, 256)):  # a box is narrower than the deviations of its strings
        if roots:
            weights = (model.weights(model.rapidity(root)) for root in roots)
            box = find_box(equations, newton(equations, [above / below for above, below in weights], _NEWTON_STEPS))
            if box is None or not model.are_admissible(box.balls()):
                return []
            try:
                balls = tighten(equations, box.balls(), bits)
            except IncompleteError:
                return []
        zeros = [model.inner_root(phase, acb(1)) for phase in balls]
    return [Candidate("regular", zeros, partial(describe_phases, sector, balls), listed=False)]
