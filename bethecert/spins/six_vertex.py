"""Bethe vectors of the XXZ chains, from the six-vertex weights, in Arb because strings make their components cancel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx

from bethecert.algebra.chains.parameters import ball
from bethecert.algebra.chains.sector import Sector
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.phase_equations import PhaseEquations
from bethecert.spins.operators import Vectors, basis, exchange


class _Weights(NamedTuple):
    """Of a vertex: a for equal spins, b for unequal ones that pass each other, and c for those that swap."""

    a: acb
    b: acb
    c: acb


def create(sector: Sector, rapidities: Sequence[acb], paired: bool = False) -> Vectors:
    """B(λ_1)…B(λ_M)|0⟩ as balls in the basis of `operators.basis`. On an open chain B is Sklyanin's.

    If `paired`, ±i/2 are roots too. They become −i/2 + ε and the root near i/2 + ε that solves its Bethe equation,
    and the vector is divided by ε^N. Its relative error is then near ε, which has a quarter of the current bits.
    """
    small = ctx.prec // 4
    with ctx.workprec(ctx.prec + paired * small * sector.length):
        model, epsilon = xxz_model(sector), arb((1, -small))
        pairs = [model.weights(root.mid() if paired else root) for root in rapidities]
        if paired:
            lower, (a, _) = (model.weights(acb(epsilon, side)) for side in (-0.5, 0.5))
            # The equation of the lower root is linear in the weights of the upper one.
            by_a, by_b = (PhaseEquations(sector).homogeneous([lower, unit, *pairs])[0] for unit in ((1, 0), (0, 1)))
            pairs = [(a, -a * by_a / by_b), lower, *pairs]
        swap, delta = model.weights(acb(0, 0.5))[0] * model.sign, ball(sector.chain.delta)
        vector = np.array([acb(1)], object)
        for down, (a, b) in enumerate(pairs):
            c = swap * ((a * a + b * b - 2 * delta * a * b) / swap**2).sqrt() if paired else swap
            vector = _lower(sector, down, vector, _Weights(a, b, c))
        return vector / epsilon**sector.length if paired else vector


def _lower(sector: Sector, down: int, vector: Vectors, weights: _Weights) -> Vectors:
    """An auxiliary spin enters down and leaves up. On an open chain it comes in from site N and turns at site 1."""
    length, chain = sector.length, sector.chain
    states = basis(length + 1, down + 1)
    is_down = states >> length == 1
    extended = np.full(len(states), acb(0), object)
    extended[is_down] = vector
    if chain.open:
        a, b, c = weights
        delta, field = ball(chain.delta), ball(chain.fields[0])
        if abs(a - delta * b).mid() < abs(b - delta * a).mid():  # B has a − Δb as a factor, and −λ is the same root
            a, b, c = weights = _Weights(b, a, -c)
        extended = _cross(length, down, extended, weights, range(length))
        extended = extended * np.where(is_down, a - (delta + 2 * field) * b, a - (delta - 2 * field) * b)
    return _cross(length, down, extended, weights, range(length - 1, -1, -1))[~is_down]


def _cross(length: int, down: int, extended: Vectors, weights: _Weights, bits: range) -> Vectors:
    for bit in bits:
        partners = exchange(length + 1, down + 1, length, bit)
        equal = partners == np.arange(len(partners))
        extended, before = np.empty_like(extended), extended
        extended[equal] = before[equal] * weights.a
        extended[~equal] = before[~equal] * weights.b + before[partners[~equal]] * weights.c
    return extended
