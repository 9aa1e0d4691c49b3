"""Our own lists of degenerate chains pass `check`, and so do free fermions."""

import pickle
import random
from fractions import Fraction
from itertools import combinations
from math import pi

import numpy as np
import pytest

import bethecert
from bethecert import Chain
from bethecert.algebra.chains.conventions import CONVENTIONS
from bethecert.judging import whole_file

ACCEPTED = {"regular", "limit"}
FREE = Chain(delta=0)
SLOW = [
    (FREE, 6, 3),
    (FREE, 8, 2),
    (Chain(delta=0, twist="pi"), 6, 2),
    (Chain(delta=0, twist="pi/2"), 5, 2),
    (Chain(delta=0, open=True), 5, 2),
    (Chain(delta=0, fields=(0.5, 0.5)), 4, 2),
    (Chain(delta=0.5), 6, 3),
    (Chain(delta=-0.5), 7, 3),
    (Chain(delta=0.5, twist="2pi/3"), 6, 3),
    (Chain(delta=-0.5, open=True), 6, 3),
]


def modes(chain, length, magnons):
    """The momenta of free fermions, as multiples of π, on a chain without fields."""
    if chain.open:
        return [Fraction(n, length + 1) for n in range(1, length + 1)]
    twist = chain.twist.multiple if chain.twist else 0
    return [(twist + magnons - 1 + 2 * n) / Fraction(length) for n in range(length)]


def exact(multiple):
    return f"{multiple.numerator}*pi/{multiple.denominator}"


def rounded(multiple):
    return f"{multiple * pi:.6f}"


def spectrum(chain, length, magnons):
    """By diagonalising the spin chain itself."""
    states = [frozenset(sites) for sites in combinations(range(1, length + 1), magnons)]
    matrix = np.zeros((len(states), len(states)), complex)
    for column, state in enumerate(states):
        matrix[column, column] = -sum(
            float(h) for h, site in zip(chain.fields, (1, length), strict=True) if site in state
        )
        for first, second in chain.bonds(length):
            if first in state and second not in state:
                hop = np.exp(1j * float(chain.twist) * (second < first)) / 2
                matrix[states.index(state ^ {first, second}), column] += hop
                matrix[column, states.index(state ^ {first, second})] += hop.conjugate()
    return np.linalg.eigvalsh(matrix)


def report_on(judged, chain, length, rows, convention="momenta", **options):
    text = "\n".join(f"[{', '.join(row)}]" for row in rows)
    return judged(length, text, chain=chain, convention=convention, layout="rows", **options)


@pytest.fixture
def no_census(monkeypatch):
    monkeypatch.setattr(whole_file, "CENSUS_SOLUTIONS", 0)


@pytest.mark.parametrize(
    ("chain", "length", "magnons", "convention"),
    [(Chain(delta=0.5), 8, 2, "lambda"), (FREE, 4, 2, "momenta"), (Chain(delta=0.5), 6, 2, "phases")]
    + [pytest.param(*row, name, marks=pytest.mark.slow) for row in SLOW for name in CONVENTIONS],
    ids=str,
)
def test_our_own_lists_are_accepted(solved, chain, length, magnons, convention):
    truth = solved(length, magnons, chain=chain, convention=convention)
    report = bethecert.check(length, truth, complete=True, jobs=1)
    assert report.verdicts == [solution.kind for solution in truth]
    assert [result.solution.energy_text for result in report.results] == [item.energy_text for item in truth]
    assert (report.missing, report.duplicates) == ((), ())


@pytest.mark.usefixtures("no_census")
@pytest.mark.parametrize("style", [exact, rounded])
@pytest.mark.parametrize(
    ("chain", "length", "magnons"),
    [
        *((FREE, *sector) for sector in [(2, 2), (4, 1), (4, 3), (5, 2), (6, 2), (6, 3), (6, 6), (8, 3)]),
        (Chain(delta=0, twist="pi/2"), 5, 3),
        (Chain(delta=0, twist="pi/5"), 4, 2),
        (Chain(delta=0, open=True), 5, 3),
        (Chain(delta=0, open=True), 6, 2),
    ],
    ids=str,
)
def test_free_fermions_give_the_spectrum(judged, chain, length, magnons, style):
    sets = list(combinations(modes(chain, length, magnons), magnons))
    report = report_on(judged, chain, length, [list(map(style, momenta)) for momenta in sets])
    assert set(report.verdicts) <= ACCEPTED
    assert report.duplicates == ()
    energies = [float(result.solution.energy) for result in report.results]
    assert energies == pytest.approx([sum(np.cos(float(p) * pi) for p in momenta) for momenta in sets])
    assert sorted(energies) == pytest.approx(spectrum(chain, length, magnons))
    for result, momenta in zip(report.results, sets, strict=True) if not chain.open else ():
        turns = (float(sum(momenta)) * length - magnons * float(chain.twist) / pi) / 2
        assert result.solution.momentum == round(turns) % length


@pytest.mark.usefixtures("no_census")
@pytest.mark.parametrize("fields", [(0.5, 0.5), (0.3, -0.3), (2, 0.1)])
def test_free_fermions_between_fields(judged, fields):
    chain = Chain(delta=0, fields=fields)
    momenta = np.arccos(spectrum(chain, 5, 1).round(14) + 0j)
    rows = [[f"{p:.7f}" for p in chosen] for chosen in combinations(momenta, 3)]
    energies = [float(result.solution.energy) for result in report_on(judged, chain, 5, rows).results]
    assert sorted(energies) == pytest.approx(spectrum(chain, 5, 3))


@pytest.mark.parametrize("chain", [FREE, Chain(delta=0, open=True)], ids=str)
def test_free_fermions_on_a_long_chain(judged, chain):
    momenta = random.Random(0).sample(modes(chain, 400, 151), 151)
    rows = [list(map(style, momenta)) for style in (exact, rounded)]
    *good, bad = report_on(judged, chain, 400, [*rows, [f"{momenta[0] * pi + 1e-4:.6f}", *rows[1][1:]]]).results
    energy = sum(np.cos(float(p) * pi) for p in momenta)
    assert [float(result.solution.energy) for result in good] == pytest.approx([energy] * 2)
    assert bad.verdict not in ACCEPTED


@pytest.mark.parametrize(
    ("chain", "length", "row"),
    [
        (FREE, 6, ["pi/3", "2*pi/3"]),
        (FREE, 6, ["pi/6", "pi/6"]),
        (FREE, 6, ["pi/6", "13*pi/6"]),
        (FREE, 6, ["pi/2"]),
        (FREE, 4, ["pi/4", "3*pi/4", "5*pi/4"]),
        (FREE, 4, ["0.785498", "2.356094"]),
        (FREE, 4, ["1.570796+0.001000i"]),
        (FREE, 2000, ["0.313"]),
        (Chain(delta=0, open=True), 5, ["pi/6", "-pi/6"]),
        (Chain(delta=0, open=True), 5, ["pi"]),
        (Chain(delta=0, twist=0.1), 4, ["pi/4", "3*pi/4"]),
        (Chain(delta="1e-9"), 4, ["pi/4", "-pi/4"]),
    ],
)
@pytest.mark.usefixtures("no_census")
def test_other_momenta_are_not_accepted(judged, chain, length, row):
    assert report_on(judged, chain, length, [row]).verdicts[0] not in ACCEPTED


def test_free_fermions_leave_nothing_missing(judged):
    rows = [list(map(exact, momenta)) for momenta in combinations(modes(FREE, 6, 2), 2)]
    assert report_on(judged, FREE, 6, rows, complete=True).missing == ()
    (lacking,) = report_on(judged, FREE, 6, rows[1:], complete=True).missing
    assert float(lacking.energy) == pytest.approx(3**0.5 / 2)


@pytest.mark.usefixtures("no_census")
@pytest.mark.parametrize("convention", ["lambda", "ilambda", "phases"])
def test_infinite_rapidities(judged, convention):
    ahead = {"lambda": "inf", "ilambda": "infi", "phases": "i"}[convention]
    (result,) = report_on(judged, FREE, 4, [[ahead]], convention).results
    assert (result.verdict, result.solution.momentum, result.infinite_roots) == ("limit", 1, 0)
    assert bethecert.check(4, [result.solution]).results[0].solution == pickle.loads(pickle.dumps(result.solution))
    assert report_on(judged, FREE, 6, [[ahead]], convention).verdicts[0] not in ACCEPTED


@pytest.mark.parametrize(("chain", "length"), [(FREE, 4), (Chain(delta=0, open=True), 3)], ids=str)
def test_the_t_of_free_fermions_is_the_limit_of_the_list(judged, solved, chain, length):
    rows = [[exact(p)] for p in modes(chain, length, 1)]
    listed = {(item.energy_text, item.momentum): item for item in solved(length, 1, chain=chain)}
    for result in report_on(judged, chain, length, rows).results:
        own, other = result.solution, listed[result.solution.energy_text, result.solution.momentum]
        values = [np.polyval([complex(*map(float, pair)) for pair in item.t_text[::-1]], 0.7) for item in (own, other)]
        assert values[0] == pytest.approx(values[1])


@pytest.mark.parametrize("chain", [Chain(delta=0.5), Chain(delta=-0.5), Chain(delta=0.5, open=True)], ids=str)
def test_roots_that_run_off_together_reach_their_state_among_many_rows(chain):
    length = 5 if chain.open else 6
    sets = [state.roots_array() for state in bethecert.solve(length, 2, chain=chain, jobs=1)]
    far = [roots for roots in sets if min(roots.real) > 5]
    assert len(sets) > whole_file._MOST_NEIGHBOURS and len(far) == 1
    assert bethecert.check(length, far, chain=chain, jobs=1).verdicts == ["limit"]


@pytest.mark.parametrize("form", ["json", "txt"])
def test_a_list_with_more_digits_passes_without_naming_them(form, tmp_path):
    chain = Chain(delta=0.5, twist="2pi/3")
    listed = bethecert.solve(4, 2, chain=chain, digits=30, jobs=1)
    bethecert.save(listed, path := tmp_path / f"list.{form}")
    report = bethecert.check(4, path, chain=chain, complete=True, jobs=1)
    assert "limit" in report.verdicts and report.verdicts == [state.kind for state in listed]
    assert not report.missing and not report.duplicates
