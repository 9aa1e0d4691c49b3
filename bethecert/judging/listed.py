"""What the list of a sector's solutions says about a claim."""

from collections.abc import Sequence

from flint import acb, arb

from bethecert.algebra.chains.conventions import POLES
from bethecert.describing.describe import Ranked
from bethecert.judging.cases import Neighbours
from bethecert.judging.claims import Claim
from bethecert.judging.fitting import compare
from bethecert.judging.matching import may_coincide
from bethecert.judging.model import Candidate, JudgedChain

_LISTED_ACCURACY = 1e-13


def listed_roots(model: JudgedChain, row: Ranked) -> list[acb]:
    """Balls around the roots of a described solution, from the 14 digits of λ by which it is ranked."""
    reaches = (arb(0, _LISTED_ACCURACY * (1 + abs(root))) for root in row.rough_roots)
    return [
        model.root(root + acb(reach, reach), "lambda") for root, reach in zip(row.rough_roots, reaches, strict=True)
    ]


def listed_limit(model: JudgedChain, row: Ranked) -> Candidate:
    """A `limit` state as it is printed. It is no simple solution, so Newton's method would not find it."""
    solution, roots, largest = row.solution, [], 1.0
    for text in solution.roots_text:
        if text in (poles := POLES.get(solution.convention, ())):
            roots.append(model.root(acb(0, 0.5 - poles.index(text)), "lambda"))
        else:
            roots.append(model.root(value := acb(*text), solution.convention))
            largest = max(largest, float(abs(value)))
    slack = largest * 10.0 ** (1 - min(300, solution.digits))
    return Candidate("limit", roots, lambda request: row, listed=False, slack=slack)


def excluded_by_list(claim: Claim, neighbours: Neighbours | None, misses: Sequence[Candidate]) -> bool:
    """True proves that no solution in the sector's list lies within the claim, as none of `misses` does.

    A row that is too rough to tell must be the only one that some solution of `misses` can be.
    """
    if neighbours is None or not neighbours.whole or claim.may_descend:
        return False
    rows = [listed_roots(claim.model, row) for row in neighbours.rows]
    known = (miss.roots for miss in misses if miss.listed)
    places = [[at for at, row in enumerate(rows) if may_coincide(row, roots)] for roots in known]
    return all([at] in places or not compare(claim, row).fits for at, row in enumerate(rows))
