import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from flint import ctx

import bethecert
from bethecert import Chain
from bethecert.judging import whole_file
from bethecert.judging.cases import Standard
from bethecert.judging.claims import make_claim
from bethecert.judging.exclusion import Equations
from bethecert.judging.report import judge_file
from bethecert.output.check_report import report_text
from bethecert.reading.root_sets import RootFile, RootSet
from bethecert.reading.written_numbers import parse_real
from bethecert.results.checks import REJECTED
from bethecert.running.run import Run

TWISTED, GAPPED, FIELDS = Chain(delta=0.3, twist=0.7), Chain(delta=2), Chain(delta=0.3, fields=(0.2, 0.45))
QUICK = [(TWISTED, 5, 3), (GAPPED, 6, 2), (FIELDS, 5, 2), (Chain(open=True), 6, 2)]
SLOW = [
    (Chain(delta=0.3), 8, 4),
    (Chain(delta=-0.7), 7, 3),
    (Chain(delta=-3, twist="pi"), 6, 3),
    (Chain(delta=-1), 6, 3),
    (Chain(delta=10), 6, 3),
    (Chain(twist="1/1000"), 6, 3),
    (Chain(delta="1.000001"), 6, 3),
    (Chain(delta=2, open=True), 6, 3),
    (Chain(delta=-1, open=True), 6, 3),
    (Chain(fields=(0.3, -0.3)), 6, 3),
    (Chain(delta=0.5), 6, 3),
    (Chain(delta=0), 6, 2),
    (Chain(delta=0.5, open=True), 6, 3),
    (Chain(fields=(0.5, 0.5)), 5, 2),
    (Chain(fields=(-0.5, -0.5)), 5, 3),
]
SECTORS = pytest.mark.parametrize(
    ("chain", "length", "magnons"), QUICK + [pytest.param(*row, marks=pytest.mark.slow) for row in SLOW], ids=str
)


def root_set(row):
    return RootSet([(parse_real(re), parse_real(im)) for re, im in row], 1)


def report_on(chain, length, rows, convention="lambda", **options):
    sets = list(map(root_set, rows))
    with Run(jobs=1) as run:
        return judge_file(RootFile(sets), Standard(length, convention, chain=chain), run, **options)


def texts(roots, digits=16):
    return [(f"{float(root.real):.{digits}f}", f"{float(root.imag):.{digits}f}") for root in roots]


@SECTORS
@pytest.mark.parametrize("convention", ["rapidity", "momenta"])
def test_a_listing_passes_back(solved, chain, length, magnons, convention):
    truth = solved(length, magnons, chain=chain, convention=convention)
    report = report_on(chain, length, [solution.roots_text for solution in truth], convention, complete=True)
    assert report.verdicts == [solution.kind for solution in truth]
    assert [result.solution.energy_text for result in report.results] == [item.energy_text for item in truth]
    assert (report.missing, report.duplicates) == ((), ())


@SECTORS
def test_no_rounding_is_rejected_and_every_move_is(solved, chain, length, magnons):
    generator, rounded, moved = random.Random(0), [], []
    for solution in solved(length, magnons, chain=chain, convention="rapidity"):
        roots = generator.sample(solution.roots, magnons)
        rounded.append(texts(roots, generator.choice([1, 2, 3, 5, 9])))
        if solution.kind != "limit" and max(map(abs, roots)) < 10:
            moved.append(texts([roots[0] + 0.05, *roots[1:]], 12))
    assert not REJECTED & set(report_on(chain, length, rounded, "rapidity").verdicts)
    assert set(report_on(chain, length, moved, "rapidity").verdicts) == {"not_a_solution"}


@pytest.mark.parametrize(
    ("chain", "period"), [(TWISTED, 1j * mpmath.pi), (GAPPED, mpmath.pi), (FIELDS, 1j * mpmath.pi)]
)
def test_any_representative_of_a_root_will_do(solved, chain, period):
    truth, sign = solved(6, 2, chain=chain, convention="rapidity")[:6], -1 if chain.open else 1
    rows = [texts([sign * item.roots[0] + 2 * period, item.roots[1] - period], 10) for item in truth]
    results = report_on(chain, 6, rows, "rapidity").results
    assert [result.solution.roots_text for result in results] == [item.roots_text for item in truth]
    assert min(result.correct_digits for result in results) >= 9


@SECTORS
def test_ball_arithmetic_excludes_no_rounded_state(solved, chain, length, magnons):
    generator = random.Random(1)
    for convention in ("lambda", "momenta", "phases"):
        for solution in solved(length, magnons, chain=chain, convention=convention, digits=30):
            digits, sign = (
                generator.choice([1, 2, 3, 4, 7, 12, 25]),
                generator.choice([1, 1 - 2 * (chain.open and convention != "phases")]),
            )
            parts = [[f"{sign * Decimal(text):.{digits}f}" for text in pair] for pair in solution.roots_text]
            item = root_set([[text.replace("Infinity", "inf") for text in pair] for pair in parts])
            with ctx.workprec(256):
                assert not Equations(make_claim(item, Standard(length, convention, chain=chain))).exclude(), parts


def test_the_factors_of_a_complete_string_do_not_cancel(monkeypatch):
    monkeypatch.setattr(whole_file, "CENSUS_SOLUTIONS", 0)
    rows = [texts([0.4123, mpmath.pi - 0.4123], 9)]
    assert report_on(Chain(delta=0), 5, rows, "momenta").verdicts == ["undecided"]


def test_roots_that_are_one_root_are_repeated():
    root = mpmath.mpf("0.31234567")
    assert report_on(TWISTED, 6, [texts([root, root + 1j * mpmath.pi], 8)], "rapidity").verdicts == ["repeated_roots"]
    assert report_on(FIELDS, 6, [texts([root, -root], 8)]).verdicts == ["repeated_roots"]


def test_the_solution_of_one_chain_is_none_of_another(solved):
    rows = [solution.roots_text for solution in solved(5, 3, chain=TWISTED, convention="momenta")]
    other = Chain(delta=0.3, twist=Fraction(71, 100))
    assert set(report_on(other, 5, rows, "momenta").verdicts) == {"not_a_solution"}


def test_limits_are_accepted_on_a_degenerate_chain(solved):
    chain = Chain(delta=0)
    truth = solved(4, 2, chain=chain)
    report = report_on(chain, 4, [solution.roots_text for solution in truth][1:], complete=True)
    assert "limit" in report.verdicts
    assert report.verdicts == [solution.kind for solution in truth][1:]
    assert [solution.energy_text for solution in report.missing] == [truth[0].energy_text]
    assert "is numerical" in report.notes[-1]


def test_only_chains_with_su2_have_descendants(solved):
    chain = Chain(open=True)
    row = [*solved(6, 2, chain=chain, convention="momenta")[0].roots_text, ("0", "0")]
    (result,) = report_on(chain, 6, [row], "momenta").results
    assert (result.verdict, result.infinite_roots) == ("regular", 1)
    assert report_on(GAPPED, 6, [[("inf", "0")], [("0.1234", "0")] * 4]).verdicts == ["not_judged"] * 2


@pytest.mark.parametrize("chain", [TWISTED, Chain(delta=0.3, open=True)], ids=str)
def test_the_ground_state_of_a_long_chain(monkeypatch, chain):
    monkeypatch.setattr(whole_file, "CENSUS_SOLUTIONS", 0)
    state = bethecert.state(70, ground=True, chain=chain)
    rows = [texts(state.roots[::-1], 9), texts([state.roots[0] - 0.05, *state.roots[1:]], 9)]
    good, bad = report_on(chain, 70, rows).results
    assert (good.verdict, good.solution.energy_text, bad.verdict) == ("regular", state.energy_text, "not_a_solution")


def test_the_report_names_its_chain():
    report = report_on(TWISTED, 5, [[("0.123456", "0")]])
    assert "# chain: --delta 3/10 --twist 7/10\n" in report_text(report)
    assert (report.to_dict()["version"], report.to_dict()["chain"]) == (2, TWISTED.to_dict())


def test_a_chain_past_the_limit_is_refused():
    with pytest.raises(bethecert.LimitError, match="up to 2,000 sites"):
        bethecert.check(20_000, [[0.123456]], chain=TWISTED)
