"""The spin chain's own operators, on states with a fixed number of down spins. No Bethe equation is used.

A basis state is an integer whose bit N − n is set if site n is down, so site 1 is the most significant. A
basis lists its states in ascending order, and arrays of vectors have a row for each state.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector

Vectors = NDArray[Any]
Lax = Callable[[Vectors, NDArray[np.intp]], Vectors]
"""Given v and the indices with P·v = v[indices], where P exchanges the auxiliary spin with a site, returns L·v."""


@lru_cache(maxsize=32)
def basis(length: int, down: int) -> NDArray[np.int64]:
    """The states with `down` down spins."""
    states = (sum(1 << bit for bit in bits) for bits in combinations(range(length), down))
    return np.sort(np.fromiter(states, np.int64))


def exchange(length: int, down: int, first: int, second: int) -> NDArray[np.intp]:
    """The permutation of the basis that exchanges two bits."""
    states = basis(length, down)
    differ = (states >> first ^ states >> second) & 1
    return np.searchsorted(states, states ^ differ * (1 << first | 1 << second))


def apply_hamiltonian(sector: Sector, vectors: Vectors, spread_twist: bool = False) -> Vectors:
    """H. With `spread_twist`, each bond takes an equal share of the twist, so that H commutes with U."""
    length, chain = sector.length, sector.chain
    states, rows = basis(length, sector.magnons), (-1, *[1] * (vectors.ndim - 1))
    down = {site: (states >> length - site & 1).reshape(rows) for site in range(1, length + 1)}
    total = -(float(chain.fields[0]) * down[1] + float(chain.fields[1]) * down[length]) * vectors
    for first, second in chain.bonds(length):
        angle = float(chain.twist) * (1 / length if spread_twist else second == 1)
        direction = down[second] - down[first]
        moved = vectors[exchange(length, sector.magnons, length - first, length - second)]
        hop = np.exp(1j * angle * direction) * moved if angle else moved
        total = total + np.abs(direction) * (hop - float(chain.delta) * vectors) / 2
    return total


def apply_raising(sector: Sector, vectors: Vectors, wave: complex = 1) -> Vectors:
    """S⁺, or Σ wave^−n·S⁺_n up to a factor, into the basis with one down spin less."""
    if sector.magnons == 0:
        return vectors[:0]
    states, fewer = basis(sector.length, sector.magnons), basis(sector.length, sector.magnons - 1)
    raised = np.zeros((len(fewer), *vectors.shape[1:]), np.result_type(vectors, wave))
    for bit in range(sector.length):
        up = fewer >> bit & 1 == 0
        raised[up] += wave**bit * vectors[np.searchsorted(states, fewer[up] | 1 << bit)]
    return raised


def apply_lowering(length: int, down: int, vector: Vectors, wave: float = 1) -> Vectors:
    """S⁻, or Σ wave^(N−n)·S⁻_n, into the basis with one down spin more."""
    states, more = basis(length, down), basis(length, down + 1)
    lowered = np.zeros(len(more), vector.dtype)
    for bit in range(length):
        up = states >> bit & 1 == 0
        lowered[np.searchsorted(more, states[up] | 1 << bit)] += wave**bit * vector[up]
    return lowered


def translation(sector: Sector) -> NDArray[np.intp]:
    """The indices with (U·v) = v[indices], where U moves the spin of each site n to site n + 1."""
    states, length = basis(sector.length, sector.magnons), sector.length
    return np.searchsorted(states, (states << 1 | states >> length - 1) & (1 << length) - 1)


def apply_monodromy(
    length: int, down: int, vectors: Vectors, lax: Lax, row: int, column: int, turn: tuple[Any, Any] | None = None
) -> Vectors:
    """An entry of L_N ⋯ L_1, where 0 is an auxiliary spin up and 1 is one down. B is the entry (0, 1).

    With `turn`, the diagonal of a matrix K, it is an entry of Sklyanin's L_N ⋯ L_1·K·L_1 ⋯ L_N, for one vector.
    """
    spins = basis(length + 1, down + column) >> length
    extended = np.zeros((len(spins), *vectors.shape[1:]), vectors.dtype)
    extended[spins == column] = vectors
    if turn is not None:
        for bit in range(length):
            extended = lax(extended, exchange(length + 1, down + column, length, bit))
        extended = extended * np.array(turn)[spins]
    for bit in reversed(range(length)):
        extended = lax(extended, exchange(length + 1, down + column, length, bit))
    return extended[spins == row]


def apply_transfer(sector: Sector, vectors: Vectors, lax: Callable[[Vectors, Vectors], Vectors]) -> Vectors:
    """The transfer matrix A + D of a ring with no twist. `lax` gives L·v from v and P·v."""
    a, d = (
        apply_monodromy(sector.length, sector.magnons, vectors, lambda v, swap: lax(v, v[swap]), spin, spin)
        for spin in (0, 1)
    )
    return a + d


def momentum_blocks(sector: Sector) -> Iterator[tuple[int, Vectors]]:
    """For each k, an orthonormal basis of the states with U·v = exp(2πik/N)·v."""
    length, step = sector.length, translation(sector)
    orbits = [np.arange(len(step))]
    for _ in range(length - 1):
        orbits.append(step[orbits[-1]])
    members = np.array(orbits)[:, np.min(orbits, axis=0) == orbits[0]]
    for momentum in range(length):
        waves = np.zeros((len(step), members.shape[1]), np.complex128)
        for shift, states in enumerate(members):
            waves[states, range(len(states))] += np.exp(2j * np.pi * momentum * shift / length)
        norms = np.linalg.norm(waves, axis=0)
        yield momentum, waves[:, norms > 0.5] / norms[norms > 0.5]


def highest_weight_blocks(sector: Sector) -> Iterator[tuple[int, Vectors]]:
    """For each k, an orthonormal basis of those of them with S⁺·v = 0."""
    return ((momentum, _highest_weight(sector, waves)) for momentum, waves in momentum_blocks(sector))


def _highest_weight(sector: Sector, block: Vectors) -> Vectors:
    """At Δ = −1, or with a twist spread over the bonds, the S⁺ that commutes with H carries a wave."""
    chain = sector.chain
    wave = float(chain.delta) * (np.exp(1j * float(chain.twist) / sector.length) if chain.twist else 1)
    raised = apply_raising(sector, block, wave)
    # S⁻S⁺ has whole numbers for eigenvalues, so its kernel stands well apart.
    values, vectors = np.linalg.eigh(raised.conj().T @ raised)
    return block @ vectors[:, values < 0.5]


def spectrum(sector: Sector) -> list[tuple[int | None, float]]:
    """The momentum and energy of each state that a solution stands for, by direct diagonalisation, in that order."""
    whole = [(None, np.eye(len(basis(sector.length, sector.magnons))))] if sector.chain.open else None
    levels = []
    for momentum, waves in whole or momentum_blocks(sector):
        block = _highest_weight(sector, waves) if sector.highest_weight else waves
        matrix = block.conj().T @ apply_hamiltonian(sector, block, spread_twist=True)
        levels += [(momentum, float(energy)) for energy in np.linalg.eigvalsh(matrix)]
    return levels
