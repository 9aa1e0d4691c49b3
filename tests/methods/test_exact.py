from dataclasses import replace
from itertools import chain

import pytest
from flint import fmpq_poly, fmpz_poly

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.lifting import Remainders
from bethecert.algebra.exact.prime_fields import primes_below
from bethecert.algebra.sums.expression import parse
from bethecert.algebra.sums.heights import height
from bethecert.algebra.sums.point_functions import Functions
from bethecert.gate import sums as gate
from bethecert.methods.exact import as_one, attempt, rational, sums
from bethecert.running.run import Run
from bethecert.verify.checker.hensel import check_modular

PRIME = 8388593


def small_primes_first(seed):
    """Many of those below 400 are unlucky. Good ones come between, as a run gives up if most primes fail."""
    small, large = reversed(list(primes_below(400))), primes_below(PRIME)
    return chain(chain.from_iterable(zip(small, large, strict=False)), large)


def represented(name, length, magnons):
    system = build_system(name, Sector(length, magnons))
    return system, rational.represent([system], Run(jobs=1))[name].witnesses


@pytest.mark.parametrize(("name", "length", "magnons"), [("wronskian", 10, 5), ("singular", 9, 4)])
def test_merged_pieces_pass_the_checker(name, length, magnons):
    system = build_system(name, Sector(length, magnons))
    proof = attempt(system, [PRIME]).receipts[0]
    assert len(proof.pieces) == 2
    assert len(as_one(proof).modulus) - 1 == system.bezout
    assert check_modular(system, as_one(proof)).ordinary == proof.ordinary


def test_unlucky_primes_do_not_change_a_listing(monkeypatch):
    truth = bethecert.solve(9, 4, jobs=1, method="exact")
    monkeypatch.setattr(rational, "primes", small_primes_first)
    assert bethecert.solve(9, 4, jobs=1, method="exact") == truth


def test_unlucky_primes_do_not_change_a_sum_or_an_eliminant(monkeypatch):
    def results():
        return bethecert.sum(9, 4, "(E/101 + t1)^9 * 0.1", jobs=1), bethecert.eliminant(9, 4, of="t3", jobs=1)

    truth = results()
    monkeypatch.setattr(sums, "primes", small_primes_first)
    assert results() == truth


def test_a_false_lift_is_never_returned(monkeypatch):
    honest = rational.as_witness

    def forged(shape, rows):
        witness = honest(shape, rows)
        return replace(witness, numerators=(*witness.numerators[:-1], (1,)))

    monkeypatch.setattr(rational, "as_witness", forged)
    with pytest.raises(IncompleteError, match="does not satisfy"):
        represented("wronskian", 6, 3)


def test_a_false_product_or_eliminant_is_not_accepted(monkeypatch):
    functions = Functions(represented("wronskian", 7, 3)[1][0])
    a, honest = functions.coordinates[0], Remainders.fractions
    truth, square = functions.characteristic(a), functions.multiply(a, a)
    forgeries = [(1, [fmpz_poly([2, *[0] * (functions.size - 1), 1])])]
    monkeypatch.setattr(Remainders, "fractions", lambda self: forgeries.pop() if forgeries else honest(self))
    assert functions.characteristic(a) == truth
    forgeries.append((1, [a.numer()]))
    assert functions.multiply(a, a) == square
    assert not forgeries


@pytest.mark.parametrize(
    ("length", "magnons"), [(2, 0), (2, 1), (4, 2), (8, 4), pytest.param(14, 2, marks=pytest.mark.slow)]
)
def test_bounded_results_are_those_over_the_rationals(monkeypatch, length, magnons):
    names = ["E", "t0", "t1", f"t{length}"]

    def results():
        total = bethecert.sum(length, magnons, "(E - 1/3)^3 * t0 / N - 2^-3 * t1^2", jobs=1)
        return total, [bethecert.eliminant(length, magnons, of=name, jobs=1) for name in names]

    bounded = results()
    for name, eliminant in zip(names, bounded[1], strict=True):
        bounds = height(parse(name, str), Sector(length, magnons))
        scaled = fmpq_poly(list(eliminant.coefficients))(fmpq_poly([0, 1]) / bounds.denominator)
        assert (scaled / scaled.leading_coefficient()).denom() == 1
    monkeypatch.setattr(gate, "height", lambda *_: None)
    assert results() == bounded


def test_a_bound_that_is_too_small_shows(monkeypatch):
    monkeypatch.setattr(gate, "coefficient_bound", lambda *_: 1)
    with pytest.raises(IncompleteError, match="exceeds its proved bound"):
        bethecert.eliminant(10, 5, jobs=1)
