"""Bethe vectors B(λ_1)…B(λ_M)|0⟩ from a family's Lax operator, in Arb because strings make their components cancel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.results import Solution
from bethecert.spins.operators import Vectors, apply_hamiltonian, apply_monodromy


class Vertex(NamedTuple):
    """A Lax operator, by its weights: a for equal spins, b for unequal ones that pass each other, and c for a swap.

    On an open chain, `turn` has the weights with which the first end reflects an auxiliary spin up, and one down.
    """

    a: acb
    b: acb
    c: acb
    turn: tuple[acb, acb] | None = None

    def apply(self, vector: Vectors, partners: NDArray[np.intp]) -> Vectors:
        """At the site whose exchange with the auxiliary spin takes each state to its partner."""
        equal, result = partners == np.arange(len(partners)), np.empty_like(vector)
        result[equal] = vector[equal] * self.a
        result[~equal] = vector[~equal] * self.b + vector[partners[~equal]] * self.c
        return result


class Rapidities(NamedTuple):
    """A solution's roots λ, for work with `bits` on the chain of `sector`, which may be one beside its own.

    If `paired`, ±i/2 are roots too. Unless they are `enclosed`, the roots are points with no bound on their error.
    """

    sector: Sector
    roots: Sequence[acb]
    paired: bool
    bits: int
    enclosed: bool


def components(solution: Solution) -> list[acb]:
    """The solution's vector, from ever finer roots until the cancellation leaves enough bits.

    A vector from points must also be the same at two precisions, and an eigenvector with the solution's energy.
    """
    lax, before = solution.sector.family.lax, dict[Sector, Vectors]()
    if (unit := lax.direct_vector(solution)) is not None and _is_eigenvector(solution, unit):
        return list(map(acb, unit.tolist()))
    for sector, roots, paired, bits, enclosed in lax.rapidities(solution):
        with ctx.workprec(bits):
            vector = list(map(acb, create(sector, roots, paired)))
            norm = sum((abs(value) ** 2 for value in vector), arb(0)).sqrt()
            if not sum(value.rad() for value in vector) * 2**64 < norm:
                continue
            if enclosed:
                return vector
            unit = np.array([complex((value / norm).mid()) for value in vector])
        if sector in before and _are_parallel(unit, before[sector]) and _is_eigenvector(solution, unit):
            return vector
        before = {sector: unit}
    raise IncompleteError("the Bethe vector of this solution vanishes, or nearly so")


def create(sector: Sector, roots: Sequence[acb], paired: bool = False) -> Vectors:
    """The vector of these roots λ, at the current precision.

    If `paired`, ±i/2 are roots too. They are moved by about ε, and the vector is divided by ε^N. Its relative error
    is then near ε, which has a quarter of the current bits.
    """
    lax, small = sector.family.lax, ctx.prec // 4
    if not paired:
        return product(sector.length, [lax.vertex(sector, root) for root in roots])
    with ctx.workprec(ctx.prec + small * sector.length):
        epsilon, others = arb((1, -small)), [root.mid() for root in roots]
        vertices = [*lax.pair(sector, epsilon, others), *(lax.vertex(sector, root) for root in others)]
        return product(sector.length, vertices) / epsilon**sector.length


def product(length: int, vertices: Sequence[Vertex]) -> Vectors:
    """The B of each of these applied to |0⟩, as balls in the basis of `operators.basis`."""
    vector = np.array([acb(1)], object)
    for down, vertex in enumerate(vertices):
        vector = apply_monodromy(length, down, vector, vertex.apply, 0, 1, vertex.turn)
    return vector


def _are_parallel(unit: Vectors, other: Vectors) -> bool:
    """By the sine of their angle, since in a long vector rounding hides how near its cosine is to 1."""
    return bool(np.linalg.norm(unit - np.vdot(other, unit) * other) < 4e-8)


def _is_eigenvector(solution: Solution, unit: Vectors) -> bool:
    energy, size = float(solution.energy_text or 0), 1 + abs(float(solution.chain.delta))
    slack = (size + abs(energy)) * max(1e-11, 10.0 ** (2 - solution.digits))
    return bool(np.linalg.norm(apply_hamiltonian(solution.sector, unit) - energy * unit) < slack)
