from functools import cache, reduce

import numpy as np
import pytest

X, Y, Z = np.array([[0, 0.5], [0.5, 0]]), np.array([[0, -0.5j], [0.5j, 0]]), np.diag([0.5, -0.5])


@cache
def _hamiltonian(length, chain):
    from scipy.sparse import identity, kron

    def at(site, matrix):
        return reduce(kron, [identity(2 ** (site - 1)), matrix, identity(2 ** (length - site))]).tocsr()

    one, total = identity(2**length), 0
    for site in range(1, length + (not chain.open)):
        other, angle = site % length + 1, float(chain.twist) * (site == length)
        hop = np.exp(1j * angle) * at(site, X + 1j * Y) @ at(other, X - 1j * Y)
        total = total + (hop + hop.conj().T) / 2 + float(chain.delta) * (at(site, Z) @ at(other, Z) - one / 4)
    for site, field in zip((1, length), chain.fields, strict=True):
        total = total + float(field) * (at(site, Z) - one / 2)
    return total.tocsr()


@pytest.fixture(scope="session")
def hamiltonian():
    """(N, M, chain) -> the matrix of docs/chains.md on the states with M spins down, from Kronecker products."""

    def block(length, magnons, chain):
        states = [state for state in range(2**length) if state.bit_count() == magnons]
        return _hamiltonian(length, chain)[states][:, states].toarray()

    return block
