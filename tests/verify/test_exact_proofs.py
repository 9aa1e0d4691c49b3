from dataclasses import replace
from itertools import islice

import pytest
from flint import fmpq_poly, fmpz_poly, nmod_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.algebra.equations.systems import System, build_system
from bethecert.algebra.exact.newton_lifting import newton_guesses
from bethecert.algebra.exact.prime_fields import primes_below
from bethecert.algebra.exact.univariate import integers
from bethecert.families.heisenberg.systems import wronskian_system
from bethecert.methods.exact import as_one, attempt
from bethecert.verify.checker.hensel import check_modular
from bethecert.verify.checker.witness import Refuted, check_witness
from bethecert.verify.checker.zero_sets import classify, with_distinct_roots

PRIME = 2**31 - 1


def bumped(rows, row):
    return tuple((values[0] + 1, *values[1:]) if at == row else values for at, values in enumerate(rows))


@pytest.mark.parametrize(
    ("name", "length", "magnons", "degrees"),
    [("wronskian", 9, 3, [2, 0]), ("singular", 9, 4, [0, 1]), ("singular", 12, 5, [5, 2])],
)
def test_a_witness_is_classified_and_any_change_refutes_it(surveyed, name, length, magnons, degrees):
    system, witness = (
        build_system(name, Sector(length, magnons)),
        surveyed(name, length, magnons)[1].witnessed(name).witness,
    )
    assert [factor.degree() for factor in check_witness(system, witness)] == degrees
    false = [replace(witness, numerators=bumped(witness.numerators, row)) for row in range(len(witness.form))]
    false += [replace(witness, modulus=bumped([witness.modulus], 0)[0]), replace(witness, modulus=(1,))]
    false += [replace(witness, form=witness.form[1:]), replace(witness, numerators=witness.numerators[1:])]
    for claim in false:
        with pytest.raises(Refuted):
            check_witness(system, claim)


def test_one_point_cannot_be_counted_twice():
    system, point = wronskian_system(Sector(4, 2)), (1, 0, 0, 5)
    for modulus, step in (((2, -3, 1), "separate"), ((1, -2, 1), "repeated zero")):
        slope = fmpz_poly(list(modulus)).derivative()
        with pytest.raises(Refuted, match=step):
            check_witness(system, Witness((1, 0, 0, 0), modulus, tuple(integers(slope * value) for value in point)))


@pytest.mark.parametrize("name", ["wronskian", "singular"])
def test_ordinary_solutions_are_no_witness(name):
    system = build_system(name, Sector(6, 3))
    points = as_one(attempt(system, [PRIME]).receipts[0])
    with pytest.raises(Refuted, match="not special"):
        check_witness(system, next(newton_guesses(system, points, 4096)))


def test_repeated_roots_are_split_off_exactly():
    # Q = u² − z(z − 1) at z = 0, 1, 2, and Q = u² + z at z = 0, 1, 2.
    z = fmpq_poly([0, 1])
    modulus = z * (z - 1) * (z - 2)
    assert with_distinct_roots(modulus, [-z * (z - 1), 0 * z, z**0]) == z - 2
    assert classify(modulus, [z, 0 * z, z**0], 4) == (z - 2, z - 1, 1)
    assert classify(modulus, [z, 0 * z, z**0], 5) == (z - 2, 1, z - 1)


def test_false_solutions_modulo_a_prime_are_refused():
    system = wronskian_system(Sector(8, 4))
    points = as_one(attempt(system, [PRIME]).receipts[0])
    assert check_modular(system, points).ordinary == 11
    squared = integers(nmod_poly(list(points.modulus), PRIME) ** 2)
    for claim, step in (
        (replace(points, prime=PRIME + 2), "not a prime"),
        (replace(points, modulus=squared), "repeated zero"),
        (replace(points, form=(0,) * 8), "separate"),
        (replace(points, coordinates=bumped(points.coordinates, 7)), "does not hold"),
    ):
        with pytest.raises(Refuted, match=step):
            check_modular(system, claim)


def test_a_solution_that_may_not_lift_is_refused():
    x = wronskian_system(Sector(2, 1)).equations[0].context().gens()
    system = System("wronskian", Sector(2, 1), 1, ("q0", "p0"), (1, 1), (x[0] ** 2 - 7, x[1]))
    with pytest.raises(Refuted, match="Jacobian"):
        check_modular(system, ModularPoints(7, (1, 0), (0, 1), ((), ())))


def tally(found):
    return [
        each.ordinary if each.kind == "modular" else (len(each.physical), len(each.dropped)) for each in found.receipts
    ]


def test_a_small_prime_gives_the_right_count_or_a_retry():
    outcomes = []
    for name, length, magnons in [("wronskian", 6, 3), ("wronskian", 8, 4), ("singular", 8, 4), ("singular", 9, 4)]:
        system = build_system(name, Sector(length, magnons))
        truth = tally(attempt(system, [PRIME]))
        for prime in primes_below(200):
            proof = attempt(system, [prime])
            outcomes.append(proof.failure is None)
            assert tally(proof) == (truth if proof.failure is None else [])
        assert tally(attempt(system, [2, 101, *islice(primes_below(10**6), 3)])) == truth
    assert any(outcomes)
    assert not all(outcomes)
