"""The paper's chain: the ring with Δ = 1 and no twist."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:  # so that mypy holds each module to its protocol
    from bethecert.algebra.family import Parts
    from bethecert.families.heisenberg import costs, counting, judging, labels, lax, model, paths, solutions, states

    _PARTS: Parts = model, counting, paths, solutions, judging, states, lax, labels, costs
