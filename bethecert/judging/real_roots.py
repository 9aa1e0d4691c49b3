"""From rough real roots to a proved solution, through their quantum numbers."""

from collections.abc import Sequence

import numpy as np
from flint import acb

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.judging.model import Candidate


def in_real_roots(sector: Sector, roots: Sequence[acb]) -> list[Candidate]:
    """For real roots, however many."""
    states = sector.family.states
    if (found := states.real_unknowns(sector, roots)) is None:
        return []
    unknowns, offset = found
    with np.errstate(all="ignore"):
        counted = states.counting_function(sector).linearised(np.sort(unknowns))[0] / np.pi
    numbers = sorted({offset + round(value - offset) for value in counted[np.isfinite(counted)].tolist()})
    try:
        return states.real_candidates(sector, numbers) if len(numbers) == len(roots) else []
    except IncompleteError:
        return []
