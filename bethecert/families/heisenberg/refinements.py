"""Three ways from rough roots u of the paper's chain to a proved solution, which need not be near them."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from math import prod

from flint import acb, acb_poly, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import System, build_system
from bethecert.algebra.errors import IncompleteError
from bethecert.describing.decimals import TooWide
from bethecert.describing.describe import describe, isolate_zeros
from bethecert.judging.model import Candidate
from bethecert.methods.homotopy.root_boxes import solution_near
from bethecert.results import Kind
from bethecert.verify.checker.special import has_distinct_roots, is_ordinary
from bethecert.verify.refine import box_from_free, tighten

PAIR = (acb(0, 1), acb(0, -1))

_KIND_BITS = 400
_NEAR_PAIR = 0.1


def in_coefficients(sector: Sector, roots: Sequence[acb]) -> list[Candidate]:
    """By Newton's method in Q, where neither strings nor equal roots are any trouble. The chain must be short."""
    found = list(_refined(build_system("wronskian", sector), roots, paired=False))
    if (free := beside_pair(roots, _NEAR_PAIR)) is not None:
        found += _refined(build_system("singular", sector), free, paired=True)
    return found


def in_roots(sector: Sector, roots: Sequence[acb]) -> list[Candidate]:
    """By Newton's method in the roots and the deviations of their strings, on a chain of any length."""
    found = list(_boxed(sector, roots, paired=False))
    if (free := beside_pair(roots, _NEAR_PAIR)) is not None:
        found += _boxed(sector, free, paired=True)
    return found


def beside_pair(roots: Sequence[acb], reach: float) -> list[acb] | None:
    """The other roots, if two are near ±i."""
    gaps = [[float(abs(root - member)) for root in roots] for member in PAIR]
    if not all(min(row, default=1) < reach for row in gaps):
        return None
    pair = [row.index(min(row)) for row in gaps]
    return [root for index, root in enumerate(roots) if index not in pair]


def _refined(system: System, free: Sequence[acb], paired: bool) -> Iterator[Candidate]:
    """Physical singular solutions come from the singular system, where the pair is exact."""
    balls, bits = box_from_free(system, acb_poly.from_roots(free).coeffs()[:-1]), ctx.prec
    if balls is None:
        return
    try:
        balls = tighten(system, balls, max(_KIND_BITS, 2 * bits))
        with ctx.workprec(max(_KIND_BITS, 2 * bits) + 64):
            ordinary = is_ordinary(system, balls)
            if not ordinary and not (paired and has_distinct_roots(system, balls)):
                return
            zeros = isolate_zeros(acb_poly([*balls[: system.degree], 1]), 2 * bits)
    except (IncompleteError, TooWide):
        return
    kind: Kind = "regular" if not paired else "unphysical_singular" if ordinary else "physical_singular"

    def enclose(bits: int) -> list[acb]:
        return tighten(system, balls, bits)[: system.degree]

    yield Candidate(kind, [*zeros, *PAIR[: 2 * paired]], partial(describe, system.sector, kind, enclose))


def _boxed(sector: Sector, free: Sequence[acb], paired: bool) -> Iterator[Candidate]:
    box, bits = solution_near(sector, [root / 2 for root in free], paired), max(ctx.prec, _KIND_BITS * paired)
    if box is None:
        return
    with ctx.workprec(bits + 64):
        try:
            zeros = [2 * root for root in box.enclose(bits)]
        except IncompleteError:
            return
        if not all(abs(a - b) > 0 for a, b in combinations([*zeros, *PAIR], 2)):
            return
        kind: Kind = "regular"
        if paired:
            criterion = (-prod((zero + PAIR[0]) / (zero - PAIR[0]) for zero in zeros)) ** sector.length - 1
            kind = "unphysical_singular" if abs(criterion) > 0 else "physical_singular"
    described = partial(describe, sector, kind, box.coefficients, lasting=True)
    yield Candidate(kind, [*zeros, *PAIR[: 2 * paired]], described)
