"""A system in the coefficients of Q and P, solved from the factorisations q·r = φ of a polynomial with known roots.

With r for P, the start system has the system's weights, and one solution for each choice of M of the N roots of φ.
So there is one path for each solution, and none diverges.
"""

from fractions import Fraction
from functools import lru_cache, reduce
from operator import mul
from typing import Any

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.equations.systems import Monomial, System
from bethecert.algebra.expansions import Points
from bethecert.homotopy.systems.factorisation import from_roots, start_angles
from bethecert.homotopy.tracking.circuit import Circuit, Value
from bethecert.homotopy.tracking.ladder import Ladder

RADIUS = 1.5
"""Of the circle that holds the roots of φ."""

_WEIGHT_BITS = 900


def solve_identity(system: System, choices: NDArray[np.bool_], seed: int, ladder: Ladder) -> Points:
    """The ends of the paths that start at these choices of roots of φ, a row each. A lost one is NaN."""
    size = len(system.unknowns)
    roots = RADIUS * np.exp(1j * np.pi * (2 * np.arange(size) + start_angles(seed)[0]) / size)
    starts = np.hstack([from_roots(roots, choices), from_roots(roots, ~choices)])
    ends, arrived = ladder.track(_circuit(system, seed), starts[:, ::-1, None])
    ends[~arrived] = np.nan
    return ends[:, ::-1]


@lru_cache(maxsize=4)
def _circuit(system: System, seed: int) -> Circuit:
    """(1 − t)·F + t·γ·(q·r − φ), in the system's unknowns in reverse."""
    size, (turn, phase) = len(system.unknowns), start_angles(seed)
    dual = size - system.degree
    circuit = Circuit([j if j in (0, dual) else j - 1 for j in range(size)], is_complex=True, linear=dual)
    one, unit = circuit.time**0, circuit.constant(lambda: acb(0, 1))
    r, q = circuit.unknowns[:dual][::-1], circuit.unknowns[dual:][::-1]
    products = [(i + j, a * b) for i, a in enumerate([*q, one]) for j, b in enumerate([*r, one])]
    start = [circuit.combine((1, value) for power, value in products if power == row) for row in range(size)]
    start[0] -= circuit.constant(lambda: arb(RADIUS) ** size * acb(turn).exp_pi_i() * -1)
    gamma = circuit.time * circuit.constant(lambda: acb(phase).exp_pi_i())
    equations = []
    for row, factorised in zip(_weights(system), start, strict=True):
        real, imag = (_polynomial(circuit, q + r, {key: pair[side] for key, pair in row.items()}) for side in (0, 1))
        target = real + unit * imag if imag.terms else real
        equations.append((1 - circuit.time) * target + gamma * factorised)
    return circuit.close(equations[::-1])


def _polynomial(circuit: Circuit, unknowns: list[Value], terms: dict[Monomial, Fraction]) -> Value:
    """Terms of degree three share their last factor."""

    def product(key: Monomial, start: Value) -> Value:
        return reduce(mul, (unknowns[index] for index in key), start)

    groups: dict[Monomial, list[tuple[Fraction, Value]]] = {}
    for key, weight in terms.items():
        if weight:
            groups.setdefault(key[2:], []).append((weight, product(key[:2], circuit.time**0)))
    return circuit.combine((1, product(key, circuit.combine(group))) for key, group in groups.items())


def _weights(system: System) -> list[dict[Monomial, tuple[Fraction, Fraction]]]:
    """The real and imaginary parts of the coefficients, with each equation divided by its largest."""
    rows = []
    with ctx.workprec(_WEIGHT_BITS):
        for terms in system.terms:
            scale = max(abs(acb(value)).mid() for value in terms.values())
            scaled = {key: acb(value) / scale for key, value in terms.items()}
            rows.append({key: (_fraction(value.real), _fraction(value.imag)) for key, value in scaled.items()})
    return rows


def _fraction(value: Any) -> Fraction:
    if value.contains(0):
        return Fraction(0)
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
