"""The XXZ chains, as judging sees them. Roots are in the variable y of the system, and points are phases exp(ip)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

from flint import acb, arb, ctx

from bethecert.algebra.chains.conventions import CONVENTIONS, POLES, from_rapidity, to_weights
from bethecert.algebra.chains.sector import Sector
from bethecert.families.xxz.identity import XXZ, Side, is_nonzero
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.refinements import in_identity, in_phases
from bethecert.judging.model import Candidate, Factor, Point, Starts, Wanted, nearest_image
from bethecert.judging.real_roots import in_real_roots

_ONE = acb(1)
_BESIDE = 1e-20
"""On a degenerate chain points are widened by this much, so that the roots of a `limit` state are not rejected."""
_MOST_IN_PHASES, _LONGEST_IDENTITY = 64, 32


def has_list(sector: Sector) -> bool:
    """Whether the sector can be solved. Free fermions are judged past the equator even where it cannot."""
    return 2 * sector.magnons <= sector.length or bool(sector.model.reaches_past_equator)


class XXZChain:
    """The `Model` of any chain but the paper's. `sector` is one of its sectors."""

    def __init__(self, sector: Sector) -> None:
        self.sector = sector
        self.model: XXZ = xxz_model(sector)
        self._sides: dict[int, tuple[Side, Side]] = {}

    @property
    def conventions(self) -> Sequence[str]:
        return tuple(name for name in CONVENTIONS if name != "rapidity" or not self.model.is_isotropic)

    @property
    def most_roots(self) -> int:
        return self.sector.length // (1 if self.model.reaches_past_equator or self.sector.chain.delta == 0 else 2)

    @property
    def descendant_momentum(self) -> acb | None:
        return acb.pi() * (self.model.sign < 0) if self.model.highest_weight else None

    def root(self, value: acb, convention: str) -> acb:
        return self.model.inner_root(*to_weights(self.sector, value, convention))

    def writings(self, root: acb, convention: str, near: acb) -> list[acb]:
        """λ has the period iπ/γ, and on an open chain −λ is the same root."""
        rapidity = self.model.rapidity(root)
        both = [rapidity, -rapidity] if self.sector.chain.open else [rapidity]
        values = [from_rapidity(self.sector, each, convention) for each in both]
        if convention == "momenta":
            period = 2 * acb.pi()
        elif self.model.is_isotropic or convention in POLES:
            return values
        else:
            period = from_rapidity(self.sector, acb(0, arb.pi()) / self.model.gamma(), convention)
        return [nearest_image(each, period, near) for each in values]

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
        ways = [partial(in_real_roots, sector)] if sector.length > _LONGEST_IDENTITY else []
        ways += [partial(in_phases, sector)] if sector.magnons <= _MOST_IN_PHASES else []
        if sector.length <= _LONGEST_IDENTITY and has_list(sector) and not sector.model.is_degenerate:
            ways.append(partial(in_identity, sector))
        return (way(roots) for way in ways)

    def candidates_at_once(self, sector: Sector, starts: Starts, wanted: Wanted) -> dict[int, Candidate]:
        """None: describing a solution costs more here than proving it."""
        return {}

    @cached_property
    def _is_degenerate(self) -> bool:
        """Whether any sector is. The first and the last have every degree of P and of Q between them."""
        last = replace(self.sector, magnons=self.sector.length // (1 if self.model.reaches_past_equator else 2))
        return bool(self.model.is_degenerate or last.model.is_degenerate)

    def _both_sides(self) -> tuple[Side, Side]:
        if ctx.prec not in self._sides:
            self._sides[ctx.prec] = self.model.sides()
        return self._sides[ctx.prec]
