from dataclasses import replace

import pytest
from flint import fmpz_mpoly_ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.algebra.equations.systems import System
from bethecert.verify import partitions as pieces
from bethecert.verify.checker.witness import Refuted, check_points
from bethecert.verify.partitions import check_partition, check_pieces, reduced

X, Y = fmpz_mpoly_ctx.get(("q0", "p0"), "lex").gens()
SYSTEM = System("wronskian", Sector(2, 1), 1, ("q0", "p0"), (1, 1), ((2 * X - 1) * (X - 2) * (X - 3), Y - 5 * X))
"""Its solutions are x = 1/2, 2 and 3, with y = 5x."""
HALF_AND_TWO = Witness((1, 0), (2, -5, 2), ((-4, 5), (-20, 25)))
TWO, THREE = Witness((0, 1), (-10, 1), ((2,), (10,))), Witness((1, 2), (-33, 1), ((3,), (15,)))
HALF = Witness((1, 1), (-6, 2), ((1,), (5,)))


def modular(*witnesses, prime=101):
    return [reduced(witness, prime) for witness in witnesses]


def test_a_witness_is_reduced_to_the_same_points():
    check_points(SYSTEM, HALF_AND_TWO)
    assert reduced(HALF_AND_TWO, 101) == ModularPoints(101, (1, 0), (1, 48, 1), ((0, 1), (0, 5)))


@pytest.mark.parametrize("witnesses", [(HALF_AND_TWO, THREE), (THREE, HALF_AND_TWO), (HALF, TWO, THREE)])
def test_a_partition_is_accepted(witnesses):
    check_partition(SYSTEM, witnesses)
    checked = check_pieces(SYSTEM, modular(*witnesses))
    assert [each.ordinary for each in checked] == [len(witness.modulus) - 1 for witness in witnesses]


@pytest.mark.parametrize(
    ("witnesses", "step"),
    [
        ((HALF_AND_TWO, TWO), "apart"),
        ((TWO, HALF_AND_TWO), "apart"),
        ((HALF, HALF_AND_TWO), "apart"),
        ((THREE, TWO, THREE), "apart"),
        ((TWO, THREE, THREE), "apart"),
        ((HALF_AND_TWO,), "as many"),
        ((HALF_AND_TWO, THREE, TWO), "as many"),
    ],
)
def test_pieces_must_hold_each_solution_once(witnesses, step):
    with pytest.raises(Refuted, match=step):
        check_partition(SYSTEM, witnesses)
    with pytest.raises(Refuted, match=step):
        check_pieces(SYSTEM, modular(*witnesses))


def test_each_piece_must_solve_the_system_modulo_one_prime():
    first, second = modular(HALF_AND_TWO, THREE)
    for false in (
        [first, replace(second, coordinates=((5,), (14,)))],
        [replace(first, coordinates=((0, 1), ())), second],
    ):
        with pytest.raises(Refuted, match="does not hold"):
            check_pieces(SYSTEM, false)
    for mixed in ([first, *modular(THREE, prime=103)], []):
        with pytest.raises(Refuted, match="one prime"):
            check_pieces(SYSTEM, mixed)


def test_a_prime_that_loses_a_point_is_not_used(monkeypatch):
    for witnesses in ((HALF_AND_TWO, THREE), (THREE, HALF_AND_TWO)):
        monkeypatch.setattr(pieces, "random_prime", iter([2, 3, 101]).__next__)
        check_partition(SYSTEM, witnesses)
        monkeypatch.setattr(pieces, "random_prime", iter([2, 3, 3, 101]).__next__)
        with pytest.raises(Refuted, match="repeated zero"):
            check_partition(SYSTEM, witnesses)
