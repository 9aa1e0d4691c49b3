"""The singular system, solved by way of a chain whose sites lie far apart.

The system is L = κ u^(N−1), where L = [W(P,Q) + c·Q(u+i)Q(u−i)/u] / u. Put κφ on the right instead, for a monic φ
with known roots on an ellipse about the real axis. A path has two legs:

1. From a factorisation q·r = φ, with r = P − c·Q, to L = κφ. There is one for each choice of M − 2 of the N − 1
   roots. With this r the top-weight parts degenerate only where γt/(1 − t) is real, so no path nears infinity.
2. The roots of φ shrink to zero. All along, the equations are those of an inhomogeneous chain that is nearly
   Hermitian, whose levels seldom come close. So the steps are long.

The roots are symmetric under u → −u, and so are both legs: opposite choices end at mirror images.
"""

import random
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import acb
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import bracket, build_system
from bethecert.algebra.expansions import Points
from bethecert.homotopy.systems.factorisation import blank, factorisations, from_roots, product
from bethecert.homotopy.tracking.circuit import Circuit, Value
from bethecert.homotopy.tracking.ladder import Ladder

_FLATNESS = 0.5
"""The ellipse's short axis over its long one. A flatter ellipse shortens the second leg and lengthens the first."""


class _Start(NamedTuple):
    """The roots of φ, its lower coefficients, and γ."""

    roots: NDArray[np.complex128]
    coefficients: list[complex]
    gamma: complex


def solve_singular(sector: Sector, choices: NDArray[np.bool_], seed: int, ladder: Ladder) -> Points:
    """The ends of the paths that start at these choices of roots of φ, a row each. A lost one is NaN."""
    roots, degree = _start(sector, seed).roots, sector.magnons - 2
    ends = ladder.track(_first_leg(sector, seed), factorisations(roots, choices), polish=False).or_nan()
    # From r to P and c. Doubles will do, since the tracker begins by solving for these unknowns.
    q, r = ends[:, ::-1, 0][:, :degree], ends[:, ::-1, 0][:, degree:]
    r[:, degree + 2] *= -1
    scaled = r[:, degree + 2, None] * np.pad(q, ((0, 0), (0, 1)), constant_values=1)
    r[:, : degree + 1] += scaled
    r[:, 2 : degree + 2] += scaled[:, :-1]
    ends[:, sector.dual_degree - 1 - sector.magnons, 1:] *= -1
    return ladder.track(_second_leg(sector, seed), ends).or_nan()[:, ::-1]


@lru_cache(maxsize=16)
def _start(sector: Sector, seed: int) -> _Start:
    """An even number of roots on the ellipse, and then zero if N − 1 is odd.

    The ellipse is tilted, since the solutions of a real system would collide.
    """
    generator, size = random.Random(seed), sector.length - 1
    turn, tilt, phase = generator.uniform(0.3, 0.7), generator.uniform(0.1, 0.2), generator.uniform(0.45, 0.55)
    paired = size // 2 * 2
    angles = np.pi * (2 * np.arange(paired) + turn) / paired
    ellipse = sector.length / 2 * np.exp(1j * tilt) * (np.cos(angles) + 1j * _FLATNESS * np.sin(angles))
    roots = np.append(ellipse, np.zeros(size % 2))
    coefficients = from_roots(roots, np.ones((1, size), bool))[0]
    coefficients[1 - size % 2 :: 2] = 0
    return _Start(roots, coefficients.tolist(), complex(np.exp(1j * np.pi * phase)))


def _number(circuit: Circuit, value: complex) -> Value:
    return circuit.constant(lambda: acb(value)) if value else 0 * circuit.time


@lru_cache(maxsize=16)
def _first_leg(sector: Sector, seed: int) -> Circuit:
    """(1 − t)·(L − κφ) + t·γ·(q·r − φ), with the coefficients of r for unknowns: W(P,Q) = W(r,Q) and c = −r_M."""
    start, magnons, kappa = _start(sector, seed), sector.magnons, sector.dual_degree - sector.magnons
    circuit, unknowns = blank(build_system("singular", sector))
    t, one, size = circuit.time, circuit.time**0, circuit.size
    q, r = [*unknowns[: magnons - 2], one], [*unknowns[magnons - 2 :], one]
    chain: list[list[tuple[int, Value]]] = [[] for _ in range(size + 1)]
    factorised: list[list[tuple[int, Value]]] = [[] for _ in range(size + 1)]
    for a, r_term in enumerate(r):
        for b, q_term in enumerate(q):
            factorised[a + b].append((1, both := r_term * q_term))
            for power, weight in (*bracket(a, b), *bracket(a, b + 2)):
                if power:  # the constant terms cancel
                    chain[power - 1].append((weight, both))
    c = 2 * magnons - 2  # it is multiplied first, so that all the terms c·q_a·q_b share the few products c·q_b
    for row, terms in zip(chain, build_system("singular", sector).terms, strict=False):
        row += [(-value, product(unknowns, key[::-1], one)) for key, value in terms.items() if c in key]
    gamma, equations = t * _number(circuit, start.gamma), []
    for left, right, value in zip(chain, factorised, start.coefficients, strict=False):
        phi = _number(circuit, value)
        equations.append((1 - t) * (circuit.combine(left) - kappa * phi) + gamma * (circuit.combine(right) - phi))
    return circuit.close(equations[::-1])


@lru_cache(maxsize=16)
def _second_leg(sector: Sector, seed: int) -> Circuit:
    """L − κφ, with the roots of φ multiplied by √t."""
    circuit, unknowns = blank(system := build_system("singular", sector))
    one, kappa, equations = circuit.time**0, sector.dual_degree - sector.magnons, []
    for row, (terms, value) in enumerate(zip(system.terms, _start(sector, seed).coefficients, strict=True)):
        target = circuit.combine((weight, product(unknowns, key[::-1], one)) for key, weight in terms.items())
        equations.append(target - kappa * _number(circuit, value) * circuit.time ** ((circuit.size - row) // 2))
    return circuit.close(equations[::-1])
