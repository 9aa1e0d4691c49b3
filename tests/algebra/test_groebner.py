import itertools
import random

import numpy as np
import pytest
import sympy
from sympy.polys.groebnertools import groebner
from sympy.polys.orderings import MonomialOrder

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.elimination import as_dictionaries, eliminated
from bethecert.algebra.equations.tq_ideals import symmetrised_system, tq_system
from bethecert.algebra.exact.groebner import Quotient, quotient_ring
from bethecert.algebra.exact.krylov import Krylov
from bethecert.algebra.exact.prime_fields import PrimeField, Unlucky
from bethecert.algebra.exact.staircase import times
from bethecert.families.heisenberg.systems import singular_system, wronskian_system

SYSTEMS = {
    "wronskian": wronskian_system,
    "singular": singular_system,
    "tq": tq_system,
    "symmetrised": symmetrised_system,
}
PRIME, LARGE_PRIME = 8388593, 2**31 - 1


def sympy_basis(equations, weights, domain):
    class Weighted(MonomialOrder):
        alias, is_global = f"weighted{weights}", True

        def __call__(self, monomial):
            return sum(np.multiply(monomial, weights)), tuple(-power for power in reversed(monomial))

    ring = sympy.ring([f"x{index}" for index in range(len(weights))], domain, Weighted())[0]
    return [dict(element) for element in groebner([ring.from_dict(equation) for equation in equations], ring)][::-1]


def assert_same_bases(equations, weights):
    first = quotient_ring(equations, weights, PrimeField(PRIME))
    for ring in (first, Quotient(first.staircase, PrimeField(LARGE_PRIME))):
        prime = ring.field.prime
        theirs = sympy_basis(equations, weights, sympy.GF(prime))
        assert ring.groebner_basis() == [{key: int(value) % prime for key, value in each.items()} for each in theirs]


@pytest.mark.parametrize(
    ("name", "length", "magnons"),
    [("wronskian", 6, 3), ("wronskian", 8, 4), ("singular", 9, 4), ("tq", 6, 3), ("symmetrised", 7, 2)],
)
def test_bases_of_our_systems_are_sympys(name, length, magnons):
    system = eliminated(SYSTEMS[name](Sector(length, magnons)))
    assert_same_bases(as_dictionaries(system), system.weights)


@pytest.mark.parametrize("seed", range(12))
def test_bases_of_random_systems_are_sympys(seed):
    generator = random.Random(seed)
    weights, degrees = generator.choice(
        [((1, 1), (3, 4)), ((1, 1, 1), (2, 2, 3)), ((2, 1), (4, 5)), ((3, 2, 1), (3, 4, 6))]
    )
    monomials = list(itertools.product(range(7), repeat=len(weights)))
    equations = [
        {
            key: generator.choice([-1, 1]) * generator.randint(1, 99)
            for key in monomials
            if np.dot(key, weights) <= degree
        }
        for degree in degrees
    ]
    assert_same_bases(equations, weights)


def test_solutions_at_infinity_are_refused():
    with pytest.raises(Unlucky):
        quotient_ring([{(1, 1): 1, (0, 0): -1}, {(2, 0): 1, (0, 1): 1}], (1, 1), PrimeField(PRIME))


def test_a_plan_that_does_not_fit_the_prime_is_refused():
    equations = [{(2, 0): 101, (1, 1): 1, (0, 0): 1}, {(3, 0): 1, (0, 3): 1, (1, 0): 1}]
    plan = quotient_ring(equations, (1, 1), PrimeField(PRIME)).staircase
    assert len(quotient_ring(equations, (1, 1), PrimeField(101)).places) == 6
    with pytest.raises(Unlucky, match="leading monomials"):
        Quotient(plan, PrimeField(101))


@pytest.mark.parametrize("prime", [5, PRIME, 2**24 - 3, LARGE_PRIME])
def test_products_are_exact_at_the_largest_residues(prime):
    field, left = PrimeField(prime), prime // 2
    right = left - 1 + left % 2
    product = field.product(np.full((2, 5001), float(left)), np.full((5001, 19), float(right)))
    assert (product.astype(int) % prime == 5001 * left * right % prime).all()


@pytest.mark.parametrize("prime", [PRIME, LARGE_PRIME])
@pytest.mark.parametrize(("name", "length", "magnons"), [("singular", 10, 5), ("wronskian", 8, 4), ("tq", 7, 3)])
def test_krylov_sequences_follow_the_multiplication_matrices(name, length, magnons, prime):
    system, field = eliminated(SYSTEMS[name](Sector(length, magnons))), PrimeField(prime)
    ring, form = quotient_ring(as_dictionaries(system), system.weights, field), range(system.degree)
    identity, total = np.eye(len(ring.places)), 0
    for variable in form:
        matrix = ring.rows([times(monomial, variable) for monomial in ring.places])
        assert (ring.multiply(identity, variable) == matrix).all()
        assert (ring.pull(identity, variable) == matrix.T).all()
        total += variable * matrix.astype(int).astype(object)
    values = [np.random.default_rng(0).integers(0, prime, len(identity)).astype(object)]
    for _ in range(3):
        values.append(total @ values[-1] % prime)
    krylov, functional = Krylov(ring, form, identity), field.residues(values[0])
    assert (values == krylov.sequences(functional, 4).T).all()
    assert (krylov.project(functional, [2, 0, -1]).astype(int) % prime == (2 * values[0] - values[2]) % prime).all()
