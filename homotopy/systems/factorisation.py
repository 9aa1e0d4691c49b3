"""The singular system, solved from the factorisations q·r = φ of a polynomial with known roots.

With r = P + c·u^M, the start system has the weights of the singular system and one solution for each choice
of M − 2 of the N − 1 roots of φ. So there is one path for each solution, and none diverges.

The roots of φ are symmetric under u → −u, and so is the whole homotopy. Opposite choices therefore end at
mirror images, and only one path of each pair is tracked.

Run folders of version 1 name these paths. Other runs take the shorter ones of `inhomogeneous`.
"""

import random
from functools import lru_cache, reduce
from operator import mul

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import singular_system
from bethecert.algebra.expansions import Points
from bethecert.homotopy.tracking.circuit import Circuit
from bethecert.homotopy.tracking.ladder import Ladder

RADIUS = 3.0
"""Of the circle that holds the roots of φ."""


def solve_singular(sector: Sector, choices: NDArray[np.bool_], seed: int, ladder: Ladder) -> Points:
    """The ends of the paths that start at these choices of roots of φ, a row each. A lost one is NaN."""
    roots = _roots(sector, seed)
    starts = np.hstack([from_roots(roots, choices), from_roots(roots, ~choices)])
    ends, arrived = ladder.track(_circuit(sector, seed), starts[:, ::-1, None])
    ends[~arrived] = np.nan
    return ends[:, ::-1]


def start_angles(seed: int) -> tuple[float, float]:
    """The turn of the circle and the phase of γ, in half turns. γ stays away from the real axis."""
    generator = random.Random(seed)
    return generator.uniform(0, 2), generator.uniform(0.25, 0.75)


def _roots(sector: Sector, seed: int) -> NDArray[np.complex128]:
    """An even number on a circle, and then zero if N − 1 is odd."""
    paired, zeros = (sector.length - 1) // 2 * 2, (sector.length - 1) % 2
    circle = RADIUS * np.exp(1j * np.pi * (2 * np.arange(paired) + start_angles(seed)[0]) / paired)
    return np.append(circle, np.zeros(zeros))


def from_roots(roots: NDArray[np.inexact], choices: NDArray[np.bool_]) -> NDArray[np.complex128]:
    """The lower coefficients of the monic polynomial with the chosen roots, for each row of `choices`."""
    # Taking the roots in golden-ratio order spreads every partial product around the circle, which keeps
    # its coefficients small.
    order = np.argsort(np.arange(len(roots)) * 0.6180339887 % 1)
    chosen = np.broadcast_to(roots[order], choices.shape)[choices[:, order]].reshape(len(choices), -1)
    product = np.ones((len(choices), 1), np.complex128)
    for root in chosen.T:
        product = np.pad(product, ((0, 0), (1, 0))) - root[:, None] * np.pad(product, ((0, 0), (0, 1)))
    return product[:, :-1]


@lru_cache(maxsize=16)
def _circuit(sector: Sector, seed: int) -> Circuit:
    """(1 − t)·F + t·γ·(q·r − φ), in the singular system's unknowns in reverse."""
    system, dual = singular_system(sector), sector.dual_degree
    size, (turn, phase) = len(system.unknowns), start_angles(seed)
    circuit = Circuit([j if j in (0, dual) else j - 1 for j in range(size)], is_complex=True, linear=dual)
    one = circuit.time**0
    r, q = circuit.unknowns[:dual][::-1], circuit.unknowns[dual:][::-1]
    unknowns = q + r
    products = [(i + j, a * b) for i, a in enumerate([*q, one]) for j, b in enumerate([*r, one])]
    start = [circuit.combine((1, value) for power, value in products if power == row) for row in range(size)]
    start[size % 2] -= circuit.constant(lambda: arb(RADIUS) ** (size // 2 * 2) * -acb(turn).exp_pi_i())
    gamma = circuit.time * circuit.constant(lambda: acb(phase).exp_pi_i())
    equations = []
    for terms, factorised in zip(system.terms, start, strict=True):
        target = circuit.combine((value, reduce(mul, (unknowns[j] for j in key), one)) for key, value in terms.items())
        equations.append((1 - circuit.time) * target + gamma * factorised)
    return circuit.close(equations)
