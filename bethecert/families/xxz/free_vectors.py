"""The vector of free fermions, at Δ = 0, where the product of the operators B may vanish or be undefined."""

from math import isinf
from typing import Any

import numpy as np
from flint import acb, ctx
from numpy.typing import NDArray

from bethecert.algebra.chains.conventions import to_weights
from bethecert.results import Pair, Solution
from bethecert.spins.operators import basis

_BLOCK = 4096


def slater_determinant(solution: Solution) -> NDArray[np.complex128] | None:
    """The unit vector of the modes that have the solution's momenta, or None if these are not distinct modes."""
    length, chain, magnons = solution.length, solution.chain, solution.magnons
    wanted = np.array([_phase(solution, root) for root in solution.roots_text])
    if chain.open:
        hopping = np.eye(length, k=-1) / 2
        hopping[0, 0], hopping[-1, -1] = (-float(field) for field in chain.fields)
        marks, modes = np.linalg.eigh(hopping)
        wanted = (wanted + 1 / wanted) / 2
    else:
        marks = np.exp(1j * (float(chain.twist) + np.pi * (magnons - 1 + 2 * np.arange(length))) / length)
        modes = marks ** -np.arange(length)[:, None] / length**0.5
    left, chosen = list(range(length)), []
    for mark in wanted:
        chosen.append(left.pop(int(np.abs(marks[left] - mark).argmin())))
    if not np.allclose(marks[chosen], wanted, rtol=1e-6, atol=1e-6):
        return None
    down = basis(length, magnons)[:, None] >> np.arange(length)[::-1] & 1
    sites = np.nonzero(down)[1].reshape(-1, magnons)
    blocks = (np.linalg.det(modes[:, chosen][sites[at : at + _BLOCK]]) for at in range(0, len(sites), _BLOCK))
    return np.concatenate(list(blocks)).astype(np.complex128)


def _phase(solution: Solution, root: Pair) -> Any:
    """exp(ip), which is ±i at λ = ±∞."""
    if infinite := [float(part) for part in root if isinf(float(part))]:
        return 1j * np.sign(infinite[0])
    with ctx.workprec(128):
        above, below = to_weights(solution.sector, acb(*root), solution.convention)
        return complex((above / below).mid())
