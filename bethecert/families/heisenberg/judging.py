"""The paper's chain, as judging sees it. Roots are in u = 2λ."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import acb

from bethecert.algebra.chains.conventions import CONVENTIONS, from_u, to_inverse_u, to_u
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.families.heisenberg.refinements import PAIR, beside_pair, in_coefficients, in_roots
from bethecert.judging.batches import LONGEST_BATCH, batch_candidates
from bethecert.judging.model import Candidate, Factor, Point, Starts, Wanted, nearest_image
from bethecert.judging.real_roots import in_real_roots
from bethecert.running.limits import LONGEST, is_thin

_ONE, _UNIT, _SHIFT = acb(1), acb(0, 1), acb(0, 2)
_AT_PAIR = 1e-3
_MOST_IN_ROOTS = 64
_SHORT = 48
_LARGE = 4


class Heisenberg(NamedTuple):
    """The `Model` of the isotropic ring of `length` sites."""

    length: int

    @property
    def conventions(self) -> Sequence[str]:
        return tuple(name for name in CONVENTIONS if name != "rapidity")

    @property
    def most_roots(self) -> int:
        return self.length // 2

    @property
    def descendant_momentum(self) -> acb:
        return acb(0)

    def root(self, value: acb, convention: str) -> acb:
        return 2 * value if convention == "lambda" else to_u(value, convention)

    def writings(self, root: acb, convention: str, near: acb) -> list[acb]:
        value = root / 2 if convention == "lambda" else from_u(root, convention)
        return [nearest_image(value, 2 * acb.pi(), near) if convention == "momenta" else value]

    def point(self, value: acb, convention: str) -> Point:
        """(u, 1), or (1, 1/u) where u is large, since the balls are then narrower, or may be infinite."""
        root = self.root(value, convention)
        if root.is_finite() and root.abs_lower() < _LARGE:
            return root, _ONE
        return _ONE, to_inverse_u(value, convention)

    def has_equation(self, point: Point) -> bool:
        return True

    def alone(self, point: Point) -> list[Factor]:
        root, shift = point[0], _UNIT * point[1]
        return [(root + shift, self.length), (root - shift, -self.length)]

    def scattering(self, point: Point, other: Point) -> list[Factor]:
        gap, shift = point[0] * other[1] - other[0] * point[1], _SHIFT * point[1] * other[1]
        return [(gap - shift, 1), (gap + shift, -1)]

    def candidates(self, sector: Sector, roots: Sequence[acb]) -> Iterator[list[Candidate]]:
        real = bool(roots) and all(abs(root.imag) < 1e-3 for root in roots)
        short, few = sector.length <= _SHORT, sector.magnons <= _MOST_IN_ROOTS
        if real and not short:
            yield in_real_roots(sector, roots)
        if short and not is_thin(sector):
            yield in_coefficients(sector, roots)
        yield (found := in_roots(sector, roots) if few else [])
        if real and short:
            yield in_real_roots(sector, roots)
        elif is_thin(sector) if short else not (real or found or is_thin(sector) or sector.length > LONGEST):
            yield in_coefficients(sector, roots)

    def candidates_at_once(self, sector: Sector, starts: Starts, wanted: Wanted) -> dict[int, Candidate]:
        if sector.length > LONGEST_BATCH:
            return {}
        paired = {at: free for at, start in starts.items() if (free := beside_pair(start, _AT_PAIR)) is not None}
        others = {at: start for at, start in starts.items() if at not in paired}
        found = batch_candidates(build_system("wronskian", sector), "regular", others, wanted, real=True)
        if paired:
            singular = batch_candidates(build_system("singular", sector), "unphysical_singular", paired, wanted)
            found |= {at: item._replace(roots=[*item.roots, *PAIR]) for at, item in singular.items()}
        return found
