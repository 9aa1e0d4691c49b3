from functools import reduce

import numpy as np
import pytest
from flint import acb, arb, ctx

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.spins.operators import apply_hamiltonian, apply_raising, basis, spectrum, translation
from bethecert.spins.vectors import product

PAULI = [np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])]


def dense_hamiltonian(length):
    def bond(matrix, site):
        return reduce(np.kron, [matrix if at in (site, (site + 1) % length) else np.eye(2) for at in range(length)])

    return (sum(bond(matrix, site) for matrix in PAULI for site in range(length)) - length * np.eye(2**length)) / 4


def test_the_sector_hamiltonian_is_the_papers():
    states = basis(6, 2)
    assert np.allclose(apply_hamiltonian(Sector(6, 2), np.eye(15)), dense_hamiltonian(6)[np.ix_(states, states)])


@pytest.mark.parametrize("length", range(2, 13))
def test_energies_and_momenta_are_those_of_direct_diagonalisation(solved, length):
    for magnons in range(length // 2 + 1):
        ours = sorted((s.momentum, float(s.energy)) for s in solved(length, magnons) if s.energy is not None)
        assert np.allclose(ours, spectrum(Sector(length, magnons)), atol=1e-10, rtol=0)


def assert_eigenvector(solution):
    sector, vector = Sector(solution.length, solution.magnons), bethecert.bethe_vector(solution, compact=True)
    assert np.linalg.norm(vector) == pytest.approx(1)
    assert np.linalg.norm(apply_hamiltonian(sector, vector) - float(solution.energy) * vector) < 1e-12
    assert np.linalg.norm(apply_raising(sector, vector)) < 1e-12
    assert np.allclose(vector[translation(sector)], np.exp(2j * np.pi * solution.momentum / sector.length) * vector)
    return vector


@pytest.mark.parametrize("length", range(2, 11))
def test_physical_vectors_are_an_orthonormal_basis_of_highest_weight_eigenvectors(solved, length):
    for magnons in range(length // 2 + 1):
        vectors = np.array([assert_eigenvector(s) for s in solved(length, magnons) if s.energy is not None])
        raising = apply_raising(Sector(length, magnons), np.eye(vectors.shape[1]))
        dimension = vectors.shape[1] - (np.linalg.matrix_rank(raising) if magnons else 0)
        assert np.allclose(vectors.conj() @ vectors.T, np.eye(dimension), atol=1e-10)


@pytest.mark.parametrize("magnons", range(2, 7))
def test_physical_singular_vectors_at_12_sites(solved, magnons):
    singular = [s for s in solved(12, magnons) if s.kind == "physical_singular"]
    assert len([assert_eigenvector(solution) for solution in singular]) == solved(12, magnons).counts.physical_singular


def regularised(sector, others, constant):
    with ctx.workprec(200 + 80 * sector.length):
        epsilon, half = arb(2) ** -80, acb(0, 0.5)
        roots = [half + epsilon + constant * epsilon**sector.length, epsilon - half, *others]
        vector = product(sector.length, [sector.family.lax.vertex(sector, root) for root in roots])
        return [complex(value) for value in vector / epsilon**sector.length]


@pytest.mark.parametrize("length", range(5, 11))
def test_unphysical_solutions_give_no_eigenvector_however_they_are_regularised(solved, length):
    for magnons in range(2, length // 2 + 1):
        sector = Sector(length, magnons)
        hamiltonian = apply_hamiltonian(sector, np.eye(len(basis(length, magnons))))
        energies, states = np.linalg.eigh(hamiltonian)
        levels = np.split(states, np.flatnonzero(np.diff(energies) > 1e-9) + 1, axis=1)
        for solution in (s for s in solved(length, magnons) if s.kind == "unphysical_singular"):
            others = [acb(root) for root in solution.roots_array() if root not in (0.5j, -0.5j)]
            # The limit is linear in the constant, so two of them span all.
            limits = [regularised(sector, others, constant) for constant in (0, 1)]
            plane = np.linalg.qr(np.transpose(limits))[0]
            vector = bethecert.bethe_vector(solution, compact=True)
            assert np.linalg.norm(plane.conj().T @ vector) == pytest.approx(1)
            assert max(np.linalg.norm(level.T @ plane, 2) for level in levels) < 1 - 1e-9


def test_the_full_vector_is_in_the_order_of_kron(solved):
    solution = solved(6, 2)[1]
    vector = bethecert.bethe_vector(solution)
    assert np.allclose(dense_hamiltonian(6) @ vector, float(solution.energy) * vector)
    (root,), one_magnon = solved(3, 1)[0].roots_array(), bethecert.bethe_vector(solved(3, 1)[0], normalise=False)
    by_site = [1j * (root - 0.5j) ** (site - 1) * (root + 0.5j) ** (3 - site) for site in (1, 2, 3)]
    assert np.allclose(one_magnon[[0b100, 0b010, 0b001]], by_site)
