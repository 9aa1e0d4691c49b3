import random
from dataclasses import replace

import pytest
from flint import nmod_mat, nmod_poly

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints
from bethecert.algebra.equations.systems import build_system
from bethecert.verify.checker.hensel import _invertible, check_modular
from bethecert.verify.checker.witness import Refuted

# x = ±√2 and y = x + 1.
ROOTS_OF_TWO = ModularPoints(11, (1, 0), (-2, 0, 1), ((0, 1), (1, 1)))


@pytest.fixture
def system(toy):
    return toy(lambda x, y: (x * x * x - 2 * x, 3 * y - 3 * x - 3), length=5)


@pytest.mark.parametrize("prime", [7, 11, 2**63 - 25])
def test_simple_solutions_are_counted(system, prime):
    assert check_modular(system, replace(ROOTS_OF_TWO, prime=prime)) == (2, nmod_poly([1], prime))


def test_the_form_may_be_z_only_modulo_the_polynomial(system):
    assert check_modular(system, replace(ROOTS_OF_TWO, coordinates=((-2, 1, 1), (1, 1)))).ordinary == 2
    assert check_modular(system, ModularPoints(11, (2, 3), (-3, 1), ((), (1,)))).ordinary == 1


@pytest.mark.parametrize(
    ("change", "step"),
    [
        *(({"prime": number}, "not a prime") for number in (-7, 0, 3, 5, 49, 2**63 + 29)),
        ({"form": (1,)}, "one entry"),
        ({"form": (1, 0, 0)}, "one entry"),
        ({"coordinates": ((0, 1),)}, "one entry"),
        ({"coordinates": ((0, 1), (1, 1), ())}, "one entry"),
        ({"form": (1,), "coordinates": ((0, 1),)}, "one entry"),
        ({"form": (1, 0, 0), "coordinates": ((0, 1), (1, 1), ())}, "one entry"),
        ({"modulus": ()}, "constant"),
        ({"modulus": (3, 11)}, "constant"),
        ({"modulus": (0, 11, 1)}, "repeated zero"),
        ({"modulus": (2, -3, 1), "coordinates": ((), (1,))}, "separate"),  # (0, 1) twice
        ({"form": (1, 1)}, "separate"),
    ],
)
def test_the_points_must_be_distinct_and_well_formed(system, change, step):
    with pytest.raises(Refuted, match=step):
        check_modular(system, replace(ROOTS_OF_TWO, **change))


@pytest.mark.parametrize("row", [0, 1])
def test_each_equation_must_hold(toy, row):
    with pytest.raises(Refuted, match=f"equation {row}"):
        check_modular(toy(lambda x, y: (x * x - 2 + (row == 0), y - x - 1 + (row == 1))), ROOTS_OF_TWO)


def test_one_solution_that_may_not_lift_refutes_all(toy):
    points = ModularPoints(7, (1, 0), (0, -1, 1), ((0, 1), ()))
    assert check_modular(toy(lambda x, y: (x * (x - 1), y)), points).ordinary == 2
    for equations in (lambda x, y: ((x * x - 7) * (x - 1), y), lambda x, y: (x * (x - 1), y * (x - 1) + 7)):
        with pytest.raises(Refuted, match="Jacobian"):
            check_modular(toy(equations), points)


def test_special_points_are_not_counted(toy):
    # Modulo 13, 5 is i. The root 0 meets the criterion.
    points = ModularPoints(13, (1,), (0, 10, -7, 1), ((0, 1),))
    for rules, ordinary, rest in (
        ({}, 2, [-5, 1]),
        ({"criterion": True}, 1, [0, -5, 1]),
        ({"pair": (2, 1), "counts_kinds": False}, 2, [-2, 1]),
    ):
        system = toy(lambda x: (x * (x - 2) * (x - 5),), length=5, **rules)
        assert check_modular(system, points) == (ordinary, nmod_poly(rest, 13))


def test_invertible_means_a_nonzero_determinant_at_every_point():
    generator, modulus, seen = random.Random(0), nmod_poly([0, -1, 1], 3), set()
    for size in [1, 2, 3, 4] * 25:
        matrix = [[nmod_poly(generator.choices(range(3), k=2), 3) for _ in range(size)] for _ in range(size)]
        truth = all(nmod_mat([[int(entry(at)) for entry in row] for row in matrix], 3).det() != 0 for at in (0, 1))
        assert _invertible(modulus, matrix) == truth
        seen.add((size, truth))
    assert len(seen) == 8


def test_irrational_equations_have_no_solutions_modulo_a_prime():
    with pytest.raises(Refuted, match="rational"):
        check_modular(build_system("wronskian", Sector(2, 1, Chain(twist=1))), ROOTS_OF_TWO)
