"""Real solutions of logarithmic Bethe equations, in double precision."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]

_STEPS, _HALVINGS = 200, 30


class CountingFunction(Protocol):
    """The left sides of the equations, whose right sides are π times the quantum numbers."""

    @property
    def tolerance(self) -> float:
        """A step of Newton's method that is shorter than this is its last."""

    def guess(self, numbers: Reals) -> Reals:
        """Rough roots with these quantum numbers."""

    def linearised(self, roots: Reals, /) -> tuple[Reals, Reals]:
        """The left sides, and their Jacobian."""


def solve_real(counting: CountingFunction, numbers: Reals) -> Reals:
    """Approximate roots, by Newton's method with a line search. Guarantees nothing."""
    roots = counting.guess(numbers)
    values, slopes = counting.linearised(roots)
    for _ in range(_STEPS):
        errors = values - np.pi * numbers
        step = np.linalg.solve(slopes, errors)
        if np.allclose(step, 0, atol=counting.tolerance):
            return roots - step
        for _ in range(_HALVINGS):
            values, slopes = counting.linearised(roots - step)
            ascending = all(np.diff(roots - step) > 0)
            if ascending and np.linalg.norm(values - np.pi * numbers) < np.linalg.norm(errors):
                break
            step /= 2
        else:
            break
        roots = roots - step
    return roots
