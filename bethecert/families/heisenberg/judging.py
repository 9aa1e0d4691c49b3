"""The paper's chain, as judging sees it. Roots are in u = 2λ."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations
from math import prod

from flint import acb, ctx

from bethecert.algebra.chains.conventions import POLES, multiple
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError
from bethecert.describing.describe import describe
from bethecert.judging.batches import LONGEST_BATCH, batch_candidates
from bethecert.judging.coefficients import KIND_BITS, in_coefficients
from bethecert.judging.model import Candidate, Factor, JudgedChain, Point, Starts, Wanted
from bethecert.judging.real_roots import in_real_roots
from bethecert.methods.homotopy.root_boxes import solution_near
from bethecert.results import Kind
from bethecert.running.limits import LONGEST, is_thin

_PAIR = (acb(0, 1), acb(0, -1))
_ONE, _UNIT, _SHIFT = acb(1), acb(0, 1), acb(0, 2)
_AT_PAIR, _NEAR_PAIR = 1e-3, 0.1
_MOST_IN_ROOTS = 64
_SHORT = 48
_LARGE = 4


class Heisenberg(JudgedChain):
    """The isotropic ring."""

    descendant_momentum = acb(0)

    def root(self, value: acb, convention: str) -> acb:
        if convention in POLES:
            return (value / 2).cot() if convention == "momenta" else 1j + 2j / (value - 1)
        return 2 * value if convention == "lambda" else 2 * value / multiple(self.sector, convention)

    def point(self, value: acb, convention: str) -> Point:
        """(u, 1), or (1, 1/u) where u is large, since the balls are then narrower, or may be infinite."""
        root = self.root(value, convention)
        if root.is_finite() and root.abs_lower() < _LARGE:
            return root, _ONE
        if convention in POLES:
            return _ONE, (value / 2).tan() if convention == "momenta" else 2j / (value + 1) - 1j
        return _ONE, 1 / root

    def has_equation(self, point: Point) -> bool:
        return True

    def alone(self, point: Point) -> list[Factor]:
        root, shift = point[0], _UNIT * point[1]
        return [(root + shift, self.sector.length), (root - shift, -self.sector.length)]

    def scattering(self, point: Point, other: Point) -> list[Factor]:
        gap, shift = point[0] * other[1] - other[0] * point[1], _SHIFT * point[1] * other[1]
        return [(gap - shift, 1), (gap + shift, -1)]

    def candidates(self, sector: Sector, roots: Sequence[acb]) -> Iterator[list[Candidate]]:
        real = bool(roots) and all(abs(root.imag) < 1e-3 for root in roots)
        short, few = sector.length <= _SHORT, sector.magnons <= _MOST_IN_ROOTS
        if real and not short:
            yield in_real_roots(sector, roots)
        if short and not is_thin(sector):
            yield _either_way(_in_coefficients, sector, roots)
        yield (found := _either_way(_in_roots, sector, roots) if few else [])
        if real and short:
            yield in_real_roots(sector, roots)
        elif is_thin(sector) if short else not (real or found or is_thin(sector) or sector.length > LONGEST):
            yield _either_way(_in_coefficients, sector, roots)

    def candidates_at_once(self, sector: Sector, starts: Starts, wanted: Wanted) -> dict[int, Candidate]:
        if sector.length > LONGEST_BATCH:
            return {}
        paired = {at: free for at, start in starts.items() if (free := _beside_pair(start, _AT_PAIR)) is not None}
        others = {at: start for at, start in starts.items() if at not in paired}
        found = batch_candidates(build_system("wronskian", sector), "regular", others, wanted, real=True)
        if paired:
            singular = batch_candidates(build_system("singular", sector), "unphysical_singular", paired, wanted)
            found |= {at: item._replace(roots=[*item.roots, *_PAIR]) for at, item in singular.items()}
        return found


def judged_chain(sector: Sector) -> JudgedChain:
    """Of any length."""
    return Heisenberg(sector)


def _either_way(
    way: Callable[[Sector, Sequence[acb], bool], list[Candidate]], sector: Sector, roots: Sequence[acb]
) -> list[Candidate]:
    """With all the roots free, and then with the pair fixed if two are near it."""
    free = _beside_pair(roots, _NEAR_PAIR)
    return way(sector, roots, False) + ([] if free is None else way(sector, free, True))


def _beside_pair(roots: Sequence[acb], reach: float) -> list[acb] | None:
    """The other roots, if two are near ±i."""
    gaps = [[float(abs(root - member)) for root in roots] for member in _PAIR]
    if not all(min(row, default=1) < reach for row in gaps):
        return None
    pair = [row.index(min(row)) for row in gaps]
    return [root for index, root in enumerate(roots) if index not in pair]


def _in_coefficients(sector: Sector, free: Sequence[acb], paired: bool) -> list[Candidate]:
    return in_coefficients(build_system("singular" if paired else "wronskian", sector), free)


def _in_roots(sector: Sector, free: Sequence[acb], paired: bool) -> list[Candidate]:
    """By Newton's method in the roots and the deviations of their strings, on a chain of any length."""
    box, bits = solution_near(sector, [root / 2 for root in free], paired), max(ctx.prec, KIND_BITS * paired)
    if box is None:
        return []
    with ctx.workprec(bits + 64):
        try:
            zeros = [2 * root for root in box.enclose(bits)]
        except IncompleteError:
            return []
        if not all(abs(a - b) > 0 for a, b in combinations([*zeros, *_PAIR], 2)):
            return []
        kind: Kind = "regular"
        if paired:
            criterion = (-prod((zero + _PAIR[0]) / (zero - _PAIR[0]) for zero in zeros)) ** sector.length - 1
            kind = "unphysical_singular" if abs(criterion) > 0 else "physical_singular"
    described = partial(describe, sector, kind, box.coefficients, lasting=True)
    return [Candidate(kind, [*zeros, *_PAIR[: 2 * paired]], described)]
