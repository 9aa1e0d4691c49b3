"""Whether a solution lies within a claim, and how far it is from the numbers as written."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from bethecert.judging.claims import Claim, Region
from bethecert.judging.matching import best_pairing, close_pairs, discs
from bethecert.judging.model import Candidate, JudgedChain


class Comparison(NamedTuple):
    """`fits` is False only if the roots provably lie outside the claim, in whatever order.

    `distance` is the largest gap in Re λ or Im λ, and `gap` is the same in the claim's own convention.
    """

    fits: bool
    distance: arb
    gap: arb


class Match(NamedTuple):
    """A solution beside a claim."""

    candidate: Candidate
    comparison: Comparison


def compare(claim: Claim, roots: Sequence[acb]) -> Comparison:
    """Compare the finite roots of a claim with as many roots of a solution."""
    model, regions = claim.model, claim.regions
    costs = np.abs(discs(claim.centres)[0][:, None] - discs(roots)[0])
    fitting = _fitting(claim, roots, costs)
    distance = gap = arb(0)
    for region, index in zip(regions, fitting or best_pairing(costs) or (), strict=True):
        own = _gap(model, region, roots[index], region.convention)
        gap = gap.max(own)
        distance = distance.max(own if region.convention == "lambda" else _gap(model, region, roots[index], "lambda"))
    return Comparison(fitting is not None, distance, gap)


def _fitting(claim: Claim, roots: Sequence[acb], costs: NDArray[np.float64]) -> list[int] | None:
    """The cheapest choice of a root that may lie in each region. None proves that there is no such choice."""
    regions, allowed = claim.regions, np.full(costs.shape, np.inf)
    for j, k in close_pairs([region.root for region in regions], roots):
        values = claim.model.writings(roots[k], regions[j].convention, regions[j].written)
        if any(not value.is_finite() or value.overlaps(regions[j].written) for value in values):
            allowed[j, k] = costs[j, k]
    return best_pairing(allowed)


def _gap(model: JudgedChain, region: Region, root: acb, convention: str) -> arb:
    same = convention == region.convention
    claimed = region.written.mid() if same else model.writings(region.centre, convention, acb(0))[0]
    return least_gap(model.writings(root, convention, claimed), claimed)


def least_gap(values: Sequence[acb], claimed: acb) -> arb:
    """How far the nearest of them is, in the real or the imaginary part."""
    least = arb("inf")
    for value in values:
        if (change := value - claimed).is_finite():
            least = least.min(change.real.abs_upper().max(change.imag.abs_upper()))
    return least
