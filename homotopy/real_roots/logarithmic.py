"""Real-root states in double precision, from the logarithmic Bethe equations.

N·arctan(2λ_j) − Σ_k arctan(λ_j − λ_k) = π·I_j
"""

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]

_SWEEPS, _NEWTON_STEPS = 2000, 50


def counting_function(length: int, roots: Reals) -> Reals:
    """The left-hand sides over π: the quantum numbers, if the roots are a solution."""
    return (length * np.arctan(2 * roots) - np.arctan(roots[:, None] - roots).sum(axis=1)) / np.pi


def gaudin_matrix(length: int, roots: Reals) -> Reals:
    """The Jacobian of the left-hand sides."""
    kernel = 1 / (1 + (roots[:, None] - roots) ** 2)
    return kernel + np.diag(2 * length / (1 + 4 * roots**2) - kernel.sum(axis=1))


def solve_real(length: int, quantum_numbers: Reals) -> Reals:
    """Approximate roots: by iterating each equation for its own root, and then by Newton's method."""
    roots = np.zeros(len(quantum_numbers))
    for _ in range(_SWEEPS):
        before = roots
        roots = np.tan((np.pi * quantum_numbers + np.arctan(roots[:, None] - roots).sum(axis=1)) / length) / 2
        if np.allclose(roots, before, rtol=1e-4, atol=1e-6):
            break
    for _ in range(_NEWTON_STEPS):
        errors = np.pi * (counting_function(length, roots) - quantum_numbers)
        step = np.linalg.solve(gaudin_matrix(length, roots), errors)
        roots = roots - step
        if np.allclose(step, 0, atol=1e-10):
            break
    return roots
