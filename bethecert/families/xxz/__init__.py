"""XXZ rings with a twist, and open chains with fields at their ends."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:  # so that mypy holds each module to its protocol
    from bethecert.algebra.family import Parts
    from bethecert.algebra.family.degenerate import Degenerate
    from bethecert.families.xxz import (
        costs,
        counting,
        degenerate,
        judging,
        labels,
        lax,
        model,
        paths,
        solutions,
        states,
    )

    _PARTS: Parts = model, counting, paths, solutions, judging, states, lax, labels, costs
    _DEGENERATE: Degenerate = degenerate
