from fractions import Fraction

import pytest
from flint import fmpz_poly

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.sums.expression import parse
from bethecert.algebra.sums.heights import coefficient_bound, height

C = 2**6 * (2**6 + 1) * 3**2
"""The bound of docs/exact.md at (6,2)."""
ENERGY = Fraction(C**2 + 6, 2)


def bounds(text, sector=None):
    return height(parse(text, str), sector or Sector(6, 2))


@pytest.mark.parametrize(
    ("text", "denominator", "size"),
    [
        ("E", 2, ENERGY),
        ("t6", 1, 64 * C),
        ("t2", 16, 4 * C),
        ("E - t3", 8, ENERGY + 8 * C),
        ("1/3 + E", 6, ENERGY + Fraction(1, 3)),
        ("t0 * E^3", 512, C * ENERGY**3),
        ("E / (1/2 - 3)", 10, ENERGY * Fraction(2, 5)),
        ("E^0", 1, 1),
    ],
)
def test_bounds_follow_the_proof(text, denominator, size):
    assert bounds(text) == (denominator, size, None)


def test_constants_are_folded():
    assert bounds("(3 - 1/2)^-2 * 5 + 1") == (5, Fraction(9, 5), Fraction(9, 5))


@pytest.mark.parametrize("text", ["q0", "E + q1", "q1 * E", "1/E", "E^-1", "E/(1 - 1)", "(1/t0)^0"])
def test_no_bound_is_claimed_for_q_or_a_denominator(text):
    assert bounds(text) is None


def test_no_bound_is_claimed_for_another_chain():
    assert bounds("E", Sector(6, 2, Chain(delta=2))) is None
    assert bounds("3", Sector(6, 2, Chain(delta=2))) is None


@pytest.mark.parametrize(("count", "zero"), [(1, 0), (1, 7), (40, 1), (300, 3), (9, 10**6)])
def test_the_coefficient_bound_holds_and_is_close_at_equal_zeros(count, zero):
    total = sum((fmpz_poly([zero, 1]) ** count).coeffs())
    assert total < coefficient_bound(count, Fraction(count * zero**2)) <= int(total) * Fraction(17, 16) ** count + 1


def test_the_root_mean_square_is_rounded_up():
    assert coefficient_bound(300, Fraction(600)) > Fraction("2.4143") ** 300
