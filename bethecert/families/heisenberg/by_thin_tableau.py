"""A state of a thin sector from its tableau, by M paths in its roots."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from flint import acb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.describing.describe import Enclose, describe
from bethecert.describing.request import Request
from bethecert.homotopy.few_roots.blocks import tableau_roots
from bethecert.methods.homotopy.root_boxes import RootBox, ordinary_box, solution_near
from bethecert.methods.homotopy.short_witnesses import find_short_witness, special_roots
from bethecert.results import Solution, Status


def from_thin_tableau(sector: Sector, word: str, request: Request) -> tuple[Solution, Status]:
    """The solution at the end of the word's paths, and whether its kind is proved as well as its box."""
    places = np.array([[place for place, letter in enumerate(word) if letter == "2"]], np.int64)
    # No other path is there to reveal a jump by a collision, so even the first try takes short steps.
    for care in (1, 2, 3):
        end = tableau_roots(np.array([sector.length]), places, care, Counter())[0]
        if not np.isfinite(end).all():
            continue
        if (free := special_roots(sector, False, end.tolist())) is not None:
            if singular := _singular(sector, free):
                return describe(sector, "physical_singular", singular[0], request, word).solution, singular[1]
        elif found := ordinary_box(sector, end.tolist()):
            return describe(sector, "regular", found.coefficients, request, word).solution, "proved"
    raise IncompleteError(f"the path of this tableau of {sector} was lost")


def _singular(sector: Sector, free: list[complex]) -> tuple[Enclose, Status] | None:
    """The q with about these zeros. Its symmetry proves it physical, or else a witness of it and its mirror image."""
    box = solution_near(sector, [acb(root) / 2 for root in free], paired=True)
    box = box if box and _are_distinct(box) else None
    if box and sector.length % 2 == 0 and is_mirror_symmetric(box):
        return box.coefficients, "proved"
    special = find_short_witness(sector, False, [free, [-root for root in free]])
    if special and (point := special.physical_points().get(0)):
        return point.coefficients, "proved"
    return (box.coefficients, "numerical") if box else None


def is_mirror_symmetric(found: RootBox) -> bool:
    """True proves that the roots in a proved box are those of their own mirror image.

    The mirror image is a solution too, and it is the same one if in some order it lies in the box. Then
    q(−i) = ±q(i), which for even N is the paper's criterion.
    """
    box, roots = found.box, found.enclose(found.bits)
    with ctx.workprec(2 * found.bits):
        order = [_nearest(roots, -root) for root in roots]
        offsets = [-roots[j] - centre for j, centre in zip(order, box.centre, strict=True)]
        inside = (abs(z.real) < radius and abs(z.imag) < radius for z, radius in zip(offsets, box.radii, strict=True))
        return len(set(order)) == len(order) and all(inside)


def _are_distinct(found: RootBox) -> bool:
    """True proves that the roots in a proved box differ from each other and from ±i/2."""
    with ctx.workprec(found.bits):
        return all(abs(a - b) > 0 for a, b in combinations([*found.box.balls(), acb(0, 0.5), acb(0, -0.5)], 2))


def _nearest(roots: Sequence[acb], point: acb) -> int:
    return min(range(len(roots)), key=lambda j: abs(roots[j] - point).mid())
