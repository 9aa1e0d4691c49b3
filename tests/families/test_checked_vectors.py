"""`bethe_vector` of what `check` returns."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import bethecert
from bethecert import Chain, InputError

INFINITY = float("inf")


def assert_eigenvector(result, matrix):
    vector = bethecert.bethe_vector(result, compact=True)
    assert np.linalg.norm(vector) == pytest.approx(1)
    assert matrix @ vector == pytest.approx(float(result.solution.energy) * vector, abs=1e-11)


@pytest.mark.parametrize("chain", [Chain(), Chain(0.3, 0.7), Chain(0.5), Chain(2, fields=(0.2, 0.45))], ids=repr)
def test_an_accepted_result_has_the_vector_of_its_solution(chain, solved):
    listed = list({solution.kind: solution for solution in solved(6, 2, chain=chain)}.values())
    report = bethecert.check(6, [list(solution.roots) for solution in listed], chain=chain)
    for result, solution in zip(report.results, listed, strict=True):
        assert abs(np.vdot(bethecert.bethe_vector(result), bethecert.bethe_vector(solution))) == pytest.approx(1)


def test_an_unphysical_solution_has_its_regularised_vector(solved):
    (solution,) = solved(5, 2, kind="unphysical_singular")
    report = bethecert.check(5, [[0.5j, -0.5j]])
    assert bethecert.bethe_vector(report) == pytest.approx(bethecert.bethe_vector(solution))


@pytest.mark.parametrize(
    ("length", "chain"), [(6, Chain()), (5, Chain(open=True)), (6, Chain(-1)), (5, Chain(-1, "pi"))], ids=repr
)
@pytest.mark.parametrize("magnons", [1, 2])
def test_a_descendant_is_lowered_once_for_each_root_at_infinity(length, chain, magnons, solved, hamiltonian):
    roots = list(solved(length, magnons, chain=chain)[0].roots)
    for infinite in range(1, length - 2 * magnons + 1):
        (result,) = bethecert.check(length, [roots + [INFINITY] * infinite], chain=chain).results
        assert_eigenvector(result, hamiltonian(length, magnons + infinite, chain))
        assert {index.bit_count() for index in np.flatnonzero(bethecert.bethe_vector(result))} == {magnons + infinite}


def test_a_descendant_that_is_not_normalised_is_the_lowered_vector():
    report = bethecert.check(4, [[INFINITY] * 3])
    assert bethecert.bethe_vector(report, compact=True, normalise=False).tolist() == [6] * 4


@pytest.mark.parametrize("chain", [Chain(0), Chain(0, "pi"), Chain(0, open=True)], ids=repr)
@pytest.mark.parametrize("magnons", [1, 2, 3])
def test_free_fermions_give_a_basis_of_eigenvectors(chain, magnons, hamiltonian):
    modes = np.arange(1, 6) * np.pi / 6
    if not chain.open:
        modes = (float(chain.twist) + np.pi * (magnons - 1 + 2 * np.arange(6))) / 6
    length, sets = len(modes), list(map(list, combinations(modes, magnons)))
    results = bethecert.check(length, sets, chain=chain, convention="momenta").results
    for result in results:
        assert_eigenvector(result, hamiltonian(length, magnons, chain))
    vectors = np.array([bethecert.bethe_vector(result, compact=True) for result in results])
    assert vectors.conj() @ vectors.T == pytest.approx(np.eye(len(sets)), abs=1e-11)
    if not (chain.open or chain.twist):
        spins = [index for index in range(2**length) if index.bit_count() == magnons]
        shift = [spins.index((index >> 1 | index << length - 1) % 2**length) for index in spins]
        for vector, result in zip(vectors, results, strict=True):
            assert vector[shift] == pytest.approx(np.exp(-2j * np.pi * result.solution.momentum / length) * vector)


def test_what_was_not_accepted_has_no_vector():
    report = bethecert.check(4, [["0.500010"], ["0.3", "0.9"], ["0.5", *[INFINITY] * 3]])
    near = report.results[0]
    assert near.solution is not None
    for result in (*report.results, replace(near, verdict="undecided")):
        with pytest.raises(InputError, match=f"set {result.index} was not accepted: its verdict is {result.verdict}"):
            bethecert.bethe_vector(result)
    with pytest.raises(InputError, match="has 3 sets"):
        bethecert.bethe_vector(report)
