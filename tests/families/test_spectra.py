import random
from fractions import Fraction
from math import comb

import numpy as np
import pytest

import bethecert
from bethecert import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.api.arguments import most_magnons
from bethecert.spins.operators import spectrum


def random_chains(seed):
    """One of each case: plain rings and open chains, resonant ones, and su(2)."""
    generator = random.Random(seed)

    def number(most):
        return Fraction(generator.randrange(-997 * most, 997 * most), 997)

    field = number(1)
    return [
        Chain(number(2), twist=number(4)),
        Chain(twist=number(4)),
        Chain(number(2)),
        Chain(number(2), fields=(number(1), number(1))),
        Chain(number(2), fields=(field, -field)),
        Chain(number(2), open=True),
        Chain(open=True),
    ]


SPECIAL = [
    *(Chain(delta, open=ends) for delta in (0, 0.5, -0.5, -1, 0.999999, 1.000001, 10) for ends in (False, True)),
    *(Chain(delta, twist) for delta in (1, 0.3) for twist in (0.001, "pi")),
    *(Chain(delta, fields=(0.5, 0.5)) for delta in (1, 0.3)),
]
ODD = [
    Chain(0.5, "2pi/3"),
    Chain(0, 0.7),
    Chain(twist="2pi"),
    Chain(-1, "pi"),
    Chain(-1, 0.4),
    Chain(-3),
    Chain(-0.3, "pi/2"),
    Chain("pi/4"),
    Chain("pi/4", fields=("pi/8", "pi/8")),
    Chain(1.25, fields=(0.375, -0.375)),
    Chain(0, fields=(0.2, 1)),
    Chain(-1, fields=(0.5, 0.5)),
    Chain(0.7071067811865476),
    Chain(0.5, 2.0943951023931953),
    Chain(fields=(1, -1)),
]


def check_sector(length, magnons, chain, hamiltonian, vectors):
    sector, found = Sector(length, magnons, chain), bethecert.solve(length, magnons, chain=chain, jobs=1)
    assert found.status == ("numerical" if sector.model.is_degenerate else "proved"), found.counts.reason
    assert len(found) == found.counts.physical == sector.expected
    levels = spectrum(sector)
    ours = sorted(((solution.momentum, float(solution.energy)) for solution in found), key=lambda x: (x[0] or 0, x[1]))
    assert [k for k, _ in ours] == [k for k, _ in levels]
    assert np.allclose([energy for _, energy in ours], [energy for _, energy in levels], rtol=0, atol=1e-11)
    if vectors:
        matrix = hamiltonian(length, magnons, chain)
        columns = np.array([bethecert.bethe_vector(solution, compact=True) for solution in found]).T
        assert np.allclose(matrix @ columns, columns * found.energies_array(), rtol=0, atol=1e-11)
        assert np.allclose(columns.conj().T @ columns, np.eye(len(found)), atol=1e-9)
    return found


@pytest.mark.parametrize("chain", [*random_chains(0), *SPECIAL, *ODD], ids=repr)
def test_small_sectors_have_the_spectrum_and_the_eigenvectors(chain, hamiltonian):
    for length, magnons in [(2, 1), (3, 0), (4, 2), (5, 2), (4, 3)]:
        if magnons <= most_magnons(length, chain):
            check_sector(length, magnons, chain, hamiltonian, vectors=True)


@pytest.mark.slow
@pytest.mark.parametrize("chain", [*random_chains(1), *SPECIAL], ids=repr)
@pytest.mark.parametrize("length", range(2, 11))
def test_every_sector_to_ten_sites(length, chain, hamiltonian):
    for magnons in range(most_magnons(length, chain) + 1):
        check_sector(length, magnons, chain, hamiltonian, vectors=length <= 8)


@pytest.mark.parametrize("chain", [*random_chains(2), Chain(-1), Chain(-1, open=True), Chain(twist="2pi")], ids=repr)
def test_diagonalisation_agrees_with_kronecker_products(chain, hamiltonian):
    sector = Sector(6, 3, chain)
    below = [0, 1, 2] if sector.highest_weight else []
    ours = [energy for magnons in [*below, 3] for _, energy in spectrum(Sector(6, magnons, chain))]
    assert len(ours) == comb(6, 3)
    assert np.allclose(sorted(ours), np.linalg.eigvalsh(hamiltonian(6, 3, chain)))


def test_two_exact_energies(solved):
    assert solved(7, 3, chain=Chain(-0.5))[-1].energy_text == "3.500000000000000"
    assert solved(6, 3, chain=Chain(0.5, "2pi/3"))[0].energy_text == "-3.000000000000000"


@pytest.mark.parametrize(
    ("length", "magnons", "chain"), [(5, 4, Chain(twist="pi")), (5, 5, Chain(-1)), (6, 3, Chain(0.5)), (6, 3, Chain(0))]
)
def test_double_roots_and_the_pair_beside_a_string(length, magnons, chain, hamiltonian):
    check_sector(length, magnons, chain, hamiltonian, vectors=True)
