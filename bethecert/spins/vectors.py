"""Bethe vectors B(λ_1)…B(λ_M)|0⟩, in Arb because strings make their components cancel."""

from collections.abc import Sequence
from math import prod

import numpy as np
from flint import acb, arb, ctx

from bethecert.spins.operators import Vectors, apply_monodromy

_EPSILON_BITS = 80


def create(length: int, roots: Sequence[acb]) -> Vectors:
    """The vector of these roots λ, as balls in the basis of `chain.basis`, at the current precision."""
    vector, unit = np.array([acb(1)], object), acb(0, 1)
    for down, root in enumerate(roots):
        diagonal = root - unit / 2
        vector = apply_monodromy(length, down, vector, lambda v, swapped, a=diagonal: v * a + swapped * unit, 0, 1)  # type: ignore[misc]
    return vector


def regulator(length: int, others: Sequence[acb]) -> acb:
    """The c of Nepomechie and Wang for the singular solution {±i/2} ∪ `others`."""
    unit = acb(0, 1)
    return 2 * unit ** (length + 1) * prod((root + 3 * unit / 2) / (root - unit / 2) for root in others)


def create_singular(length: int, others: Sequence[acb], constant: acb) -> Vectors:
    """The limit of B(i/2 + ε + c·ε^N) B(−i/2 + ε) B(λ_3)…B(λ_M)|0⟩ / ε^N, with a relative error near ε = 2^−80."""
    with ctx.workprec(ctx.prec + _EPSILON_BITS * length):
        epsilon, half = arb((1, -_EPSILON_BITS)), acb(0, 0.5)
        pair = [half + epsilon + constant.mid() * epsilon**length, epsilon - half]
        return create(length, [*pair, *(root.mid() for root in others)]) / epsilon**length
