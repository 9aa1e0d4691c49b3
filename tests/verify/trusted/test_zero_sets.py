"""The tests on all points at once, against the same tests on one polynomial at a time."""

from functools import cache
from itertools import combinations_with_replacement
from math import prod

import pytest
from flint import fmpq, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from bethecert.algebra.equations.systems import Rules
from bethecert.verify.checker import zero_sets
from bethecert.verify.checker.zero_sets import classify, meeting_criterion, stays_squarefree, with_distinct_roots

u = z = fmpq_poly([0, 1])
PAIR, PRIME = u * u + 1, 2**31 - 1
FIELDS = pytest.mark.parametrize("field", ["rational", "modular"])


def together(polynomials, field):
    """The modulus of the points z = 0, 1, ..., and coefficients that give these polynomials there."""
    modulus, total = prod(z - k for k in range(len(polynomials))), [0 * z] * (polynomials[0].degree() + 1)
    for k, polynomial in enumerate(polynomials):
        one = modulus // (z - k) / (modulus // (z - k))(k)
        total = [value + one * polynomial[power] for power, value in enumerate(total)]
    scale = prod(value.denom() for value in total)
    convert = fmpq_poly if field == "rational" else lambda value: nmod_poly(value, PRIME)
    return convert(modulus.numer()), [convert((value * scale).numer()) for value in total]


def points(factor, count):
    found = [k for k in range(count) if factor(k) == 0]
    assert len(found) == factor.degree()
    return found


@cache
def products(degree):
    factors = [u, u - 1, u + 1, u - 2, PAIR, u * u - 3]
    choices = (choice for count in range(degree + 1) for choice in combinations_with_replacement(factors, count))
    return [value for choice in choices if (value := prod(choice, start=u**0)).degree() == degree]


def is_distinct(q, pair=PAIR):
    return q.gcd(q.derivative() * pair).degree() == 0


def meets(q, length):
    return ((-q(-u)) ** length - q**length) % PAIR == 0


def where(polynomials, test):
    return [k for k, q in enumerate(polynomials) if test(q)]


@FIELDS
@pytest.mark.parametrize(("degree", "length"), [(0, 4), (1, 4), (2, 4), (2, 5), (3, 6), (3, 8), (4, 6)])
def test_each_point_is_classified_as_its_polynomial_is(field, degree, length):
    qs = products(degree) if degree < 4 else [q * PAIR for q in products(2)] + products(4)[1::9]
    singular = where(qs, lambda q: q % PAIR == 0 and is_distinct(q // PAIR))
    physical = [k for k in singular if meets(qs[k] // PAIR, length)]
    found = [points(factor, len(qs)) for factor in classify(*together(qs, field), length)]
    assert found == [where(qs, is_distinct), physical, [k for k in singular if k not in physical]]


@FIELDS
def test_the_pair_is_divided_out_of_a_long_polynomial(field):
    qs = [PAIR * q for q in ((u * u - 4) * (u * u - 9), (u - 2) ** 2 * (u * u - 7), PAIR * (u * u - 5), u**4 + u + 5)]
    assert [points(factor, 4) for factor in classify(*together(qs, field), 12)] == [[], [0], [3]]


@FIELDS
def test_the_rules_of_the_singular_system(field):
    qs = products(2)
    found = [points(factor, len(qs)) for factor in classify(*together(qs, field), 4, Rules(criterion=True))]
    assert found == [where(qs, lambda q: is_distinct(q) and meets(q, 4) == side) for side in (False, True)] + [[]]  # noqa: B023


@FIELDS
@pytest.mark.parametrize("pair", [(1, 1), (-3, 2), (1, 0, 1), (3, -7, 2)])
def test_the_rules_of_another_chain(field, pair):
    divisor = fmpq_poly(list(pair))
    qs = [a * b * (u - 5) for a, b in combinations_with_replacement([u + 1, 2 * u - 3, 2 * u - 1, u - 3], 2)]
    qs += [PAIR * u, PAIR * (u + 1)]
    found = classify(*together(qs, field), 5, Rules(pair, counts_kinds=False))
    truth = [where(qs, lambda q: is_distinct(q, divisor)), where(qs, lambda q: q % divisor == 0), []]
    assert [points(factor, len(qs)) for factor in found] == truth


@FIELDS
def test_the_criterion_at_each_length(field):
    qs = [*products(1), u + 3]
    for length in range(1, 10):
        assert points(meeting_criterion(*together(qs, field), length), 5) == where(qs, lambda q: meets(q, length))  # noqa: B023


@pytest.mark.parametrize("order", [3, 5, 6, 7, 12])
def test_the_criterion_at_irrational_points(order):
    # The roots u = tan(πk/d) of Im (1 + iu)^d meet the criterion exactly if d divides kN.
    real, imag = z**0, 0 * z
    for _ in range(order):
        real, imag = real - z * imag, imag + z * real
    for length in range(1, 15):
        expected = sum(k * length % order == 0 for k in range(order) if 2 * k != order)
        assert meeting_criterion(imag, [-z, z**0], length).degree() == expected


def test_conjugate_points_with_a_repeated_root_are_split_off():
    modulus = (z * z - 3) * (z * z - 5) * (z - 7)
    assert with_distinct_roots(modulus, [3 * z**0, 2 * z, z**0]) == (z * z - 5) * (z - 7)


@pytest.mark.parametrize(
    ("modulus", "coefficients"),
    [
        (7 * z - 1, [7 * z, 2, 1]),  # the point runs to infinity modulo 7
        (z, ((7 * u + 1) ** 2 * (u + 2)).coeffs()),  # the repeated root does
        (z, [1, 1, fmpq(1, 4)]),
        (z, [fmpq(1, 4), 1, 1]),  # the numerators alone have no repeated root
    ],
)
def test_a_prime_that_changes_the_shape_proves_nothing(primes, modulus, coefficients):
    primes(7)
    assert with_distinct_roots(modulus, [value * z**0 for value in coefficients]).degree() == 0


@pytest.mark.parametrize("prime", [2, 3, 5])
def test_an_unlucky_prime_costs_only_time(primes, prime):
    qs = products(2)
    expected = classify(*together(qs, "rational"), 4, Rules(criterion=True))
    primes(prime)
    found = classify(*together(qs, "rational"), 4, Rules(criterion=True))
    assert [points(factor, len(qs)) for factor in found] == [points(factor, len(qs)) for factor in expected]


def test_nothing_dear_is_done_over_the_rationals_where_a_prime_decides(monkeypatch):
    def spy(name, place):
        def recorded(*arguments):
            if isinstance(arguments[place], fmpq_poly):
                dear.append(arguments[place].degree())
            return original(*arguments)

        original = getattr(zero_sets, name)
        monkeypatch.setattr(zero_sets, name, recorded)

    dear = []
    spy("_squarefree_at", 0)
    spy("_unequal_powers", 1)
    classify(*together([u * u - u + 5, u * u, (u - 2) ** 2, u * u + u + 3], "rational"), 6, Rules(criterion=True))
    assert dear == [1]


def test_squarefree_modulo_a_prime():
    for coefficients, expected in (([-2, 0, 1], True), ([0, -7, 1], False), ([1, 1, 7], False), ([1, 2, 1], False)):
        assert stays_squarefree(fmpz_poly(coefficients), 7) == expected


def test_random_primes_are_large_and_differ():
    drawn = {zero_sets.random_prime() for _ in range(40)}
    assert len(drawn) == 40
    assert all(fmpz(prime).is_prime() and prime.bit_length() == 62 for prime in drawn)
