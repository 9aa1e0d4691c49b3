"""A solver that lies gets no sum."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import pytest
from flint import fmpz_poly

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.projections import merged
from bethecert.algebra.sums.expression import parse
from bethecert.gate import sums
from bethecert.gate.ledger import Ledger
from bethecert.gate.receipts import SEAL, Modular, Represented, Witnessed
from bethecert.gate.sums import SYSTEM, Question, answer_modulo
from bethecert.gate.witnesses import accept_pieces, accept_representation
from bethecert.methods.exact.images import image
from bethecert.methods.exact.rational import represent
from bethecert.methods.exact.sums import ExactSolver
from bethecert.running.run import Run
from bethecert.verify.checker.witness import Refuted

SECTOR, PRIME, ENERGY = Sector(6, 3), 8388593, parse("E", str)


def solver(sector=SECTOR, **lies):
    honest = ExactSolver(sector, Run(jobs=1))
    vars(honest).update(lies)
    return honest


@cache
def pieces():
    return image(build_system(SYSTEM, SECTOR), PRIME)


@pytest.mark.parametrize(
    ("sector", "text", "total"),
    [
        (SECTOR, "E", -12),
        (SECTOR, "E^2 / 7", Fraction(36, 7)),
        (SECTOR, "(E + q3) / 7", -1),
        (Sector(4, 1), "q0^2", Fraction(1, 2)),
        (Sector(3, 1, Chain(delta=2)), "q1 / 7", Fraction(3, 7)),
    ],
)
def test_an_honest_solver_gets_the_sum(sector, text, total):
    assert sums.total(sector, parse(text, str), solver(sector)) == total


@pytest.mark.parametrize(
    ("sector", "name", "factors"),
    [
        (SECTOR, "E", [([2, 1], 2), ([3, 1], 1), ([3, 5, 1], 1)]),
        (Sector(4, 1), "E", [([1, 1], 2), ([2, 1], 1)]),
        (Sector(4, 1), "q0", [([-1, 2], 1), ([0, 1], 1), ([1, 2], 1)]),
        (Sector(4, 1), "q1", [([-1, 1], 3)]),
    ],
)
def test_an_honest_solver_gets_the_eliminant(sector, name, factors):
    found = sums.factors(sector, name, solver(sector))
    assert sorted((factor.coeffs(), power) for factor, power in found) == factors


def census(sector, ordinary, dropped):
    ledger = Ledger(sector, physical=True)
    ledger.enter(Modular(SEAL, sector, SYSTEM, "modular", (), ordinary, ()))
    ledger.enter(Witnessed(SEAL, sector, SYSTEM, "witness", None, (1,), (1,) * (dropped + 1)))
    return ledger.conclude("test")


@pytest.mark.parametrize("ask", [lambda *s: sums.total(SECTOR, ENERGY, *s), lambda *s: sums.factors(SECTOR, "E", *s)])
def test_every_solution_must_be_proved_physical(ask):
    for found, error, cause in (
        (census(SECTOR, 4, 0), IncompleteError, "4 solutions"),
        (census(SECTOR, 4, 1), IncompleteError, "not every solution"),
        (census(Sector(6, 1), 5, 0), TypeError, "no receipt"),
    ):
        with pytest.raises(error, match=cause):
            ask(solver(census=lambda found=found: found))


def test_where_every_solution_is_a_state_no_census_is_needed():
    sector = Sector(3, 1, Chain(delta=2))
    assert sums.total(sector, parse("q1", str), solver(sector, census=None)) == 3


def test_a_degenerate_sector_has_no_sum():
    with pytest.raises(IncompleteError, match="not its states"):
        sums.total(Sector(4, 2, Chain(delta=0)), ENERGY, None)


def test_the_pieces_must_hold_each_solution_once():
    first, second = pieces()
    assert accept_pieces(SECTOR, SYSTEM, [first, second]).ordinary == 4
    for false in ([first], [first, second, second], [second] * (5 // (len(second.modulus) - 1))):
        with pytest.raises(Refuted, match="pieces"):
            answer_modulo(Question(SECTOR, (ENERGY,), False), false)


def test_a_sum_is_one_residue_however_the_solutions_are_split():
    for split in (pieces(), [merged(list(pieces()), SECTOR.magnons)]):
        found = answer_modulo(Question(SECTOR, (ENERGY,), False), split)
        assert (found.prime, found.rows.tolist()) == (PRIME, [[-12 % PRIME]])


def test_a_representation_must_hold_each_solution_once():
    first, second = solver().representation().witnesses
    for false in ([first], [second], [first, second, second]):
        with pytest.raises(Refuted, match="pieces"):
            accept_representation(SECTOR, SYSTEM, false)
    forged = [replace(each, numerators=(*each.numerators[:-1], (1,))) for each in (first, second)]
    for false in ([forged[0], second], [first, forged[1]]):
        with pytest.raises(Refuted, match="does not satisfy"):
            accept_representation(SECTOR, SYSTEM, false)
    singular = represent([build_system("singular", SECTOR)], Run(jobs=1))["singular"]
    renamed = Represented(SEAL, SECTOR, SYSTEM + "2", "representation", (first, second))
    for other in (singular, renamed, solver(Sector(6, 1)).representation()):
        with pytest.raises(TypeError, match=r"not that of the states|no receipt"):
            sums.total(SECTOR, parse("q0", str), solver(representation=lambda other=other: other))


def one_prime_again_and_again(question):
    return answer_modulo(question, pieces())


@pytest.mark.parametrize(
    "lie",
    [
        one_prime_again_and_again,
        lambda question: next(solver().residues(question._replace(trees=(ENERGY,)), 1)),
        lambda question: next(solver().residues(question._replace(whole=True), 1)),
        lambda question: answer_modulo(question._replace(trees=()), pieces()),
        lambda question: SimpleNamespace(**vars(next(solver().residues(question, 1)))),
    ],
)
def test_residues_must_be_new_and_answer_the_question(lie):
    asked = []
    with pytest.raises(TypeError, match=r"another question|no receipt"):
        sums.total(SECTOR, ENERGY, solver(residues=lambda question, _: [asked.append(1) or lie(question)]))
    assert len(asked) == 1 + (lie is one_prime_again_and_again)


def bounds_used(monkeypatch, ask):
    used, integers = [], sums._integers
    monkeypatch.setattr(
        sums, "_integers", lambda question, bound, by: used.append(bound) or integers(question, bound, by)
    )
    ask()
    return used


def test_the_bound_of_a_sum_counts_the_states_and_the_denominator(monkeypatch):
    assert sums.total(SECTOR, parse("7/3", str), solver()) == Fraction(35, 3)  # this sum is as large as its bound
    assert bounds_used(monkeypatch, lambda: sums.total(SECTOR, parse("7/3", str), solver())) == [35]


def test_the_bound_of_an_eliminant_comes_from_the_spread_of_its_zeros(monkeypatch):
    given, bound = [], sums.coefficient_bound
    monkeypatch.setattr(sums, "coefficient_bound", lambda *both: given.append(both) or bound(*both))
    used = bounds_used(monkeypatch, lambda: sums.factors(SECTOR, "E", solver()))
    # The doubled energies add up to −24, and their squares to 144. They are centred at −5.
    assert given == [(5, 144 - 240 + 125)]
    assert used == [5 * 4 * ((64 * 65 * 27) ** 2 + 6) ** 2, bound(5, 29)]


@pytest.mark.parametrize(("bound", "values"), [(1000, [5, -1000, 1000]), (2**90, [-(2**90)])])
def test_primes_are_taken_until_they_fix_every_integer_within_the_bound(monkeypatch, bound, values):
    def answer(values):
        question, asked = Question(SECTOR, (ENERGY, ENERGY), True), []

        def residues(_, bits):
            asked.append(next(left))
            rows = sums.residue_rows([sums.nmod_poly(row, asked[-1]) for row in values], 3)
            return [sums.Residues(SEAL, SECTOR, SYSTEM, "residues", question, asked[-1], rows)]

        left = (n for n in range(2, 200) if all(n % d for d in range(2, n)))
        found = sums._integers(question, bound, SimpleNamespace(residues=residues))
        assert sums.prod(asked) > bound << 21
        return found

    assert answer([values, [1]]) == [fmpz_poly(values), 1]
    for false in ([[bound + 1, 1], [1]], [[1], [1, -bound - 1]]):
        with pytest.raises(IncompleteError, match="exceeds its proved bound"):
            answer(false)
