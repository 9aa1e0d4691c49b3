from dataclasses import replace

import pytest
from flint import nmod_poly

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import build_system
from bethecert.verify.checker import witness as module
from bethecert.verify.checker.witness import Refuted, check_points, check_witness

# x = ±√2 and y = x + 1, over g′ = 2z.
ROOTS_OF_TWO = Witness((1, 0), (-2, 0, 1), ((4,), (4, 2)))


@pytest.fixture
def system(toy):
    return toy(lambda x, y: (x * x * x - 2 * x, 3 * y - 3 * x - 3))


@pytest.mark.parametrize(
    ("name", "length", "magnons", "degrees"),
    [("wronskian", 8, 4, [3, 0]), ("wronskian", 9, 3, [2, 0]), ("singular", 9, 4, [0, 1]), ("singular", 12, 5, [5, 2])],
)
def test_a_witness_is_classified(witness, name, length, magnons, degrees):
    special = check_witness(build_system(name, Sector(length, magnons)), witness(name, length, magnons))
    assert [factor.degree() for factor in special] == degrees


@pytest.mark.parametrize("scale", [1, 6, -7])
def test_a_common_factor_changes_nothing(system, primes, scale):
    primes(7, 11)
    claim = Witness((1, 0), (-2 * scale, 0, scale), ((4 * scale,), (4 * scale, 2 * scale)))
    modulus, (constant, leading) = check_points(system, claim)
    assert (modulus.degree(), constant, leading) == (2, 4 * scale, modulus.derivative())


def test_a_polynomial_need_not_divide_over_the_integers(toy):
    # x = 1/2 makes 2x − 1 vanish, and g = 12z − 6 has the content 6.
    assert check_points(toy(lambda x: (2 * x - 1,)), Witness((1,), (-6, 12), ((6,),)))[0].degree() == 1


@pytest.mark.parametrize("error", [1, -1, 11])
@pytest.mark.parametrize("row", [0, 1])
def test_each_equation_must_hold_exactly(toy, primes, row, error):
    primes(11)
    system = toy(lambda x, y: (x * x - 2 + error * (row == 0), y - x - 1 + error * (row == 1)))
    with pytest.raises(Refuted, match=f"equation {row}"):
        check_points(system, ROOTS_OF_TWO)


def test_each_point_must_be_a_solution(toy):
    with pytest.raises(Refuted, match="equation 0"):
        check_points(toy(lambda x: (x - 1,)), Witness((1,), (2, -3, 1), ((-4, 3),)))


def test_a_false_witness_costs_no_product_of_integers(system, monkeypatch):
    kinds, substitute = [], module._substitute
    monkeypatch.setattr(module, "_substitute", lambda *given: kinds.append(type(given[1])) or substitute(*given))
    with pytest.raises(Refuted):
        check_points(system, replace(ROOTS_OF_TWO, numerators=((4,), (5, 2))))
    assert kinds == [nmod_poly]


@pytest.mark.parametrize(
    ("change", "step"),
    [
        ({"form": (1,)}, "one entry"),
        ({"form": (1, 0, 0)}, "one entry"),
        ({"numerators": ((4,),)}, "one entry"),
        ({"numerators": ((4,), (4, 2), ())}, "one entry"),
        ({"form": (1,), "numerators": ((4,),)}, "one entry"),
        ({"form": (1, 0, 0), "numerators": ((4,), (4, 2), ())}, "one entry"),
        ({"modulus": (), "numerators": ((), ())}, "constant"),
        ({"modulus": (5,), "numerators": ((), ())}, "constant"),
        ({"modulus": (0, 0, 1), "numerators": ((), (0, 2))}, "repeated zero"),  # (0, 1) twice
        ({"modulus": (2, -3, 1), "numerators": ((), (-3, 2))}, "separate"),  # and again
        ({"form": (0, 1)}, "separate"),
        ({"form": (-1, 0)}, "separate"),
        ({"form": (2, 0)}, "separate"),
        ({"numerators": ((4,), (2, 2, 1))}, "lower degree"),
        ({"numerators": ((2, 0, 1), (4, 2))}, "lower degree"),
    ],
)
def test_the_points_must_be_distinct_and_well_formed(system, change, step):
    assert check_points(system, ROOTS_OF_TWO)
    with pytest.raises(Refuted, match=step):
        check_points(system, replace(ROOTS_OF_TWO, **change))


def test_two_unlucky_primes_refute_nothing(system, primes):
    primes(2, 2, 7)
    assert check_points(system, ROOTS_OF_TWO)


def test_one_ordinary_point_refutes_a_witness(toy):
    with pytest.raises(Refuted, match="not special"):
        check_witness(toy(lambda x: (x - 2,)), Witness((1,), (-2, 1), ((2,),)))


@pytest.mark.parametrize("value", [0, 1, -1])
def test_the_criterion_must_agree_with_c(toy, value):
    system, claim = toy(lambda x, c: (x, c - value), criterion=True), Witness((1, 0), (0, 1), ((), (value,)))
    if value:
        with pytest.raises(Refuted, match="c is not zero"):
            check_witness(system, claim)
    else:
        assert check_witness(system, claim).physical.degree() == 1


def test_irrational_equations_have_no_witness():
    with pytest.raises(Refuted, match="rational"):
        check_points(build_system("wronskian", Sector(2, 1, Chain(twist=1))), ROOTS_OF_TWO)
