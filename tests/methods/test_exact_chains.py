import json
from fractions import Fraction
from itertools import combinations

import pytest
from flint import fmpq, fmpq_mat

import bethecert
from bethecert.algebra.chains.chain import Chain
from bethecert.methods import exact

CHAINS = [
    (6, 3, Chain(delta="3/10")),
    (7, 3, Chain(delta=-2)),
    (6, 2, Chain(delta="3/10", twist="pi")),
    (6, 3, Chain(delta="3/10", open=True)),
    (5, 3, Chain(delta=2, fields=("0.2", "0.45"))),
    (5, 0, Chain(delta=2, open=True)),
]


def hamiltonian(length, magnons, chain):
    states = [frozenset(down) for down in combinations(range(length), magnons)]
    matrix, delta = fmpq_mat(len(states), len(states)), fmpq(*chain.delta.as_integer_ratio())
    for row, down in enumerate(states):
        for site, field in zip((0, length - 1), chain.fields, strict=True):
            matrix[row, row] -= fmpq(*field.as_integer_ratio()) * int(site in down)
        for site in range(length - chain.open):
            bond = {site, (site + 1) % length}
            if len(bond & down) == 1:
                matrix[row, row] -= delta / 2
                matrix[row, states.index(down ^ bond)] += fmpq(-1 if chain.twist and site == length - 1 else 1, 2)
    return matrix


@pytest.mark.parametrize(("length", "magnons", "chain"), CHAINS, ids=str)
def test_the_eliminant_and_the_sum_are_those_of_the_hamiltonian(length, magnons, chain):
    matrix = hamiltonian(length, magnons, chain)
    eliminant = bethecert.eliminant(length, magnons, chain=chain, jobs=1)
    assert list(eliminant.coefficients) == matrix.charpoly().numer().coeffs()
    trace = sum((matrix * matrix)[index, index] for index in range(matrix.nrows()))
    assert bethecert.sum(length, magnons, "E^2", chain=chain, jobs=1) == Fraction(str(trace))


@pytest.mark.parametrize(("length", "magnons", "chain"), [CHAINS[0], CHAINS[4]], ids=str)
def test_the_exact_method_lists_what_the_homotopy_does(length, magnons, chain):
    ours, theirs = (
        bethecert.solve(length, magnons, chain=chain, method=name, jobs=1) for name in ("exact", "homotopy")
    )
    assert ours.status == "proved"
    assert [(s.kind, s.roots_text, s.energy_text) for s in ours] == [
        (s.kind, s.roots_text, s.energy_text) for s in theirs
    ]
    total = bethecert.sum(length, magnons, "q1*t2 + q0", chain=chain, jobs=1)
    assert float(total) == pytest.approx(complex(sum(s.q[1] * s.t[2] + s.q[0] for s in theirs)).real)


def test_a_count_needs_no_witness_on_another_chain(monkeypatch):
    options = {"chain": Chain(delta="3/10"), "method": "exact", "jobs": 1}
    assert bethecert.count(6, 3, **options).physical_singular > 0
    monkeypatch.setattr(exact, "newton_guesses", lambda *_: ())
    count = bethecert.count(6, 3, **options)
    assert (count.status, count.physical, count.physical_singular) == ("proved", 20, None)
    assert bethecert.count(6, 3, method="exact", jobs=1).status == "incomplete"


def test_results_name_their_chain(cli):
    for arguments in (("eliminant", 4, 2), ("sum", 4, 2, "E")):
        content = json.loads(cli(*arguments, "--delta", "0.3", "--open", "--format", "json").out)
        assert (content["version"], content["chain"]["delta"]) == (2, "3/10")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("sum", 6, 3, "E", "--twist", "0.7"), "irrational coefficients"),
        (("eliminant", 8, 4, "--delta", "1/2"), "degenerate"),
        (("sum", 7, 3, "t0", "--delta", "0.3"), "T is irrational"),
        (("sum", 16, 7, "q0"), "3,432 states"),
        (("eliminant", 18, 9), "stops at 4,000"),
        (("eliminant", 60, 1), "48 sites"),
        (("sum", 10**9, 10**8, "E", "--delta", "2"), "sites"),
    ],
)
def test_what_cannot_be_done_exactly_is_refused(cli, arguments, cause):
    outcome = cli(*arguments)
    assert outcome.status == 2
    assert cause in outcome.err
