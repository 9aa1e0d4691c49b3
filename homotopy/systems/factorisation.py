"""Systems in the coefficients of Q and P, solved from the factorisations q·r = φ of a polynomial with known roots.

With r for P, the start system has the system's weights, and one solution for each choice of the roots of q among
those of φ. So there is one path for each solution, and none diverges.
"""

import random
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache, reduce
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import Monomial, System, build_system
from bethecert.algebra.expansions import Points
from bethecert.homotopy.tracking.circuit import Circuit, Value
from bethecert.homotopy.tracking.ladder import Ladder

_WEIGHT_BITS = 900


class _Recipe(NamedTuple):
    """So many `roots` of φ lie on a circle, and any other is zero. Run folders depend on all three values."""

    radius: float
    roots: int
    is_scaled: bool


def solve_identity(system: System, choices: NDArray[np.bool_], seed: int, ladder: Ladder) -> Points:
    """The ends of the paths that start at these choices of roots of φ, a row each. A lost one is NaN."""
    return _solve(system, _Recipe(1.5, len(system.unknowns), True), choices, seed, ladder)


def solve_singular(sector: Sector, choices: NDArray[np.bool_], seed: int, ladder: Ladder) -> Points:
    """The same for the singular system, with r = P + c·u^M.

    The roots of φ are symmetric under u → −u, and so is the whole homotopy: opposite choices end at mirror images.
    Run folders of version 1 name these paths. Other runs take the shorter ones of `inhomogeneous`.
    """
    return _solve(
        build_system("singular", sector), _Recipe(3.0, (sector.length - 1) // 2 * 2, False), choices, seed, ladder
    )


def _solve(system: System, recipe: _Recipe, choices: NDArray[np.bool_], seed: int, ladder: Ladder) -> Points:
    roots = recipe.radius * np.exp(1j * np.pi * (2 * np.arange(recipe.roots) + _angles(seed)[0]) / recipe.roots)
    starts = factorisations(np.pad(roots, (0, len(system.unknowns) - recipe.roots)), choices)
    return ladder.track(_circuit(system, recipe, seed), starts).or_nan()[:, ::-1]


def _angles(seed: int) -> tuple[float, float]:
    """The turn of the circle and the phase of γ, in half turns. γ stays away from the real axis."""
    generator = random.Random(seed)
    return generator.uniform(0, 2), generator.uniform(0.25, 0.75)


def factorisations(roots: NDArray[np.inexact], choices: NDArray[np.bool_]) -> Points:
    """The points of a `blank` circuit at which q has the chosen roots, and r the others."""
    return np.hstack([from_roots(roots, choices), from_roots(roots, ~choices)])[:, ::-1, None]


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


def blank(system: System) -> tuple[Circuit, list[Value]]:
    """A circuit whose unknowns are the system's in reverse, and those in the system's order."""
    size = len(system.unknowns)
    dual = size - system.degree
    circuit = Circuit([j if j in (0, dual) else j - 1 for j in range(size)], is_complex=True, linear=dual)
    return circuit, circuit.unknowns[::-1]


def product(unknowns: list[Value], indices: Iterable[int], start: Value) -> Value:
    """`start` times these unknowns, in this order."""
    return reduce(mul, (unknowns[index] for index in indices), start)


@lru_cache(maxsize=4)
def _circuit(system: System, recipe: _Recipe, seed: int) -> Circuit:
    """(1 − t)·F + t·γ·(q·r − φ)."""
    (circuit, unknowns), (turn, phase) = blank(system), _angles(seed)
    one, unit = circuit.time**0, circuit.constant(lambda: acb(0, 1))
    q, r = unknowns[: system.degree], unknowns[system.degree :]
    products = [(i + j, a * b) for i, a in enumerate([*q, one]) for j, b in enumerate([*r, one])]
    start = [circuit.combine((1, value) for power, value in products if power == row) for row in range(circuit.size)]
    start[-recipe.roots] -= circuit.constant(lambda: arb(recipe.radius) ** recipe.roots * -acb(turn).exp_pi_i())
    gamma = circuit.time * circuit.constant(lambda: acb(phase).exp_pi_i())
    equations = []
    for row, factorised in zip(_weights(system, recipe.is_scaled), start, strict=True):
        real, imag = (_polynomial(circuit, q + r, {key: pair[side] for key, pair in row.items()}) for side in (0, 1))
        target = real + unit * imag if imag.terms else real
        equations.append((1 - circuit.time) * target + gamma * factorised)
    return circuit.close(equations[::-1])


def _polynomial(circuit: Circuit, unknowns: list[Value], terms: dict[Monomial, Fraction]) -> Value:
    """Terms of degree three share their last factor."""
    groups: dict[Monomial, list[tuple[Fraction, Value]]] = {}
    for key, weight in terms.items():
        if weight:
            groups.setdefault(key[2:], []).append((weight, product(unknowns, key[:2], circuit.time**0)))
    return circuit.combine((1, product(unknowns, key, circuit.combine(group))) for key, group in groups.items())


def _weights(system: System, is_scaled: bool) -> list[dict[Monomial, tuple[Fraction, Fraction]]]:
    """The real and imaginary parts of the coefficients. A scaled equation is divided by its largest."""
    rows = []
    with ctx.workprec(_WEIGHT_BITS):
        for terms in system.terms:
            scale = max(abs(acb(value)).mid() for value in terms.values()) if is_scaled else 1
            scaled = {key: acb(value) / scale for key, value in terms.items()}
            rows.append({key: (_fraction(value.real), _fraction(value.imag)) for key, value in scaled.items()})
    return rows


def _fraction(value: arb) -> Fraction:
    if value.contains(0):
        return Fraction(0)
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
