import itertools
import json
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import acb

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.describing.request import Request
from bethecert.families.heisenberg.by_thin_tableau import from_thin_tableau
from bethecert.families.heisenberg.judging import Heisenberg
from bethecert.families.heisenberg.logarithmic import RapidityCounting
from bethecert.homotopy.real_roots.logarithmic import solve_real
from bethecert.judging import whole_file
from bethecert.judging.cases import Standard
from bethecert.judging.one_set import solves
from bethecert.judging.report import judge_file
from bethecert.reading.root_sets import RootFile, RootSet
from bethecert.reading.written_numbers import ZERO, Real, parse_real
from bethecert.running.run import Run

THIRD = "0.28867513459481288225457439025097872782380087563506"


def root_set(*roots):
    numbers = [(root, "0") if isinstance(root, str) else root for root in roots]
    return RootSet([(parse_real(re), parse_real(im)) for re, im in numbers], 1)


def report_on(length, *sets, convention="lambda", **options):
    with Run(jobs=1) as run:
        return judge_file(RootFile(list(sets)), Standard(length, convention), run, **options)


@pytest.fixture
def no_census(monkeypatch):
    monkeypatch.setattr(whole_file, "CENSUS_SOLUTIONS", 0)


@pytest.mark.parametrize(
    ("length", "text", "verdict"),
    [
        (4, "i/2, -i/2", "physical_singular"),
        (5, "±0.5i", "unphysical_singular"),
        (4, "[0.5]", "regular"),
        (8, "0.5i, -0.5i, 0.5i, -0.5i", "repeated_roots"),
        (8, "0.5, -0.5, 0.1, -0.1", "undecided"),
        (6, "0.123456+0.5i, 0.123456-0.5i", "not_a_solution"),
        (100, "0.123456, 0.654321", "not_a_solution"),
        (32, "0.000-0.500i, 0.000+0.500i, 0.000-0.500i, 0.000+0.500i, 0.000-1.500i, 0.000+1.500i", "undecided"),
    ],
)
def test_verdicts_at_the_edges(judged, length, text, verdict):
    assert judged(length, text, layout="rows").verdicts == [verdict]


@pytest.mark.usefixtures("no_census")
@pytest.mark.parametrize(
    ("length", "roots", "verdict"),
    [
        # (λ + i/2)^N = −(λ − i/2)^N: each equation holds, and only the derivative shows that the roots are one.
        (30, [f"{0.5 / np.tan(7 * np.pi / 60):.8f}"] * 2, "repeated_roots"),
        (30, [("0.00000", "0.50000"), ("0.00000", "0.50000"), ("0.00000", "-0.50000")], "repeated_roots"),
        # The string's own equations hold within the rounding, and only their product fails.
        (100, [("0.123456", "0.500000"), ("0.123456", "-0.500000")], "not_a_solution"),
        (100, [(re, im) for re in ("0.123456", "-0.123456") for im in ("0.500000", "-0.500000")], "not_a_solution"),
    ],
)
def test_rejections_that_need_no_list(length, roots, verdict):
    assert report_on(length, root_set(*roots)).verdicts == [verdict]


@pytest.mark.usefixtures("no_census")
def test_a_momentum_is_mapped_by_an_enclosure(judged):
    assert judged(48, "[0.1403]", convention="momenta", tolerance=0.01).verdicts == ["regular"]
    assert judged(48, "[0.1600]", convention="momenta", tolerance=0.01).verdicts == ["not_a_solution"]


def test_the_order_of_the_roots_does_not_matter(judged):
    orders = list(itertools.permutations(["0.0010", "0.0100", "1.0010i", "-1.0010i"]))[::5]
    report = judged(12, "\n".join(map(", ".join, orders)), tolerance=0.01)
    assert {(result.verdict, result.distance) for result in report.results} == {("regular", report.results[0].distance)}


def test_a_listed_solution_that_is_not_found_again_rules_nothing_out(judged, monkeypatch, solved):
    candidates, other = Heisenberg.candidates, [2 * acb(root) for root in solved(8, 4)[2].roots_array()]
    monkeypatch.setattr(Heisenberg, "candidates", lambda self, sector, roots: candidates(self, sector, other))
    assert judged(8, "±0.525012, ±0.129473").verdicts == ["undecided"]


def test_a_list_with_too_many_neighbours_rules_nothing_out(judged, monkeypatch):
    monkeypatch.setattr(whole_file, "_MOST_NEIGHBOURS", 0)
    monkeypatch.setattr(Heisenberg, "candidates", lambda self, sector, roots: iter(()))
    assert judged(8, "±0.525012, ±0.129473").verdicts == ["undecided"]


@pytest.mark.parametrize("digits", [6, 16, 30])
def test_sets_get_the_same_findings_together_and_alone(monkeypatch, solved, digits):
    sets = [root_set(*solution.roots_text) for solution in solved(9, 3, digits=digits)]
    alone, candidates = [], Heisenberg.candidates
    monkeypatch.setattr(Heisenberg, "candidates", lambda *arguments: alone.append(1) or candidates(*arguments))
    together = report_on(9, *sets)
    assert len(alone) < len(sets) / 4
    monkeypatch.setattr(Heisenberg, "candidates_at_once", lambda *arguments: {})
    assert report_on(9, *sets) == together
    assert together.verdicts == [solution.kind for solution in solved(9, 3, digits=digits)]


def test_shifted_solutions_are_never_accepted(solved):
    rows = [[f"{root + 3e-5 * (at == 0):.6f}" for at, root in enumerate(s.roots_array())] for s in solved(8, 4)]
    assert set(bethecert.check(8, rows).verdicts) == {"not_a_solution"}
    assert bethecert.check(8, rows, tolerance=1e-4).verdicts == [solution.kind for solution in solved(8, 4)]


@pytest.mark.parametrize("sector", [(4, 2), (6, 3), (10, 4)])
@pytest.mark.parametrize("style", [repr, "{:.18e}".format, "{:.6f}".format], ids=["repr", "savetxt", "six places"])
def test_a_root_that_is_moved_is_always_rejected(solved, sector, style):
    generator, sets = random.Random(0), []
    for roots in solved(*sector).roots_array().tolist():
        roots[generator.randrange(len(roots))] += generator.choice([0.05, -0.05, 0.05j])
        sets.append(root_set(*((style(root.real), style(root.imag)) for root in roots)))
    assert set(report_on(sector[0], *sets).verdicts) == {"not_a_solution"}


@pytest.mark.parametrize(
    ("root", "verdict", "correct"),
    [
        (f"{float(THIRD) + 1e-15:.18e}", "regular", 14),
        (f"{float(THIRD) + 1e-15:.25f}", "regular", 14),
        (f"{float(THIRD) + 1e-15}000000000", "regular", 14),
        (f"{float(np.float32(THIRD)):.18e}", "regular", 7),
        (f"{0.288675:.18e}", "regular", 6),
        (THIRD[:30] + "99", "regular", 28),
        (THIRD[:45] + "9999999", "regular", 43),
        (THIRD[:30] + "9" * 22, "not_a_solution", 28),
        (f"{float(THIRD) + 1e-12:.18e}", "not_a_solution", 11),
    ],
)
def test_accuracy_is_not_the_number_of_digits(root, verdict, correct):
    (result,) = report_on(4, root_set(root, "-" + root)).results
    assert (result.verdict, result.correct_digits) == (verdict, correct)


def test_stated_radii_and_binary_floats_widen_a_claim():
    root = parse_real("0.288675904")
    radius = Real(root.value, root.place, root.significant, radius=Fraction(1, 10**6))
    single = Real(root.value, root.place, root.significant, bits=24)
    sets = [RootSet([(part, ZERO), (part.scaled(-1), ZERO)], 1) for part in (root, radius, single)]
    assert report_on(4, *sets).verdicts == ["not_a_solution", "regular", "regular"]


def test_momenta_may_come_from_rapidities_in_doubles():
    roots = bethecert.state(21, tableau="111111111122111111111").roots_array() + 1e-14
    momenta = -1j * np.log((roots + 0.5j) / (roots - 0.5j))
    rows = root_set(*((repr(value.real), repr(value.imag)) for value in momenta.tolist()))
    assert report_on(21, rows, convention="momenta").verdicts == ["regular"]


@pytest.mark.usefixtures("no_census")
@pytest.mark.parametrize("digits", [7, 16])
@pytest.mark.parametrize(
    "word",
    [
        "1" * 149 + "22" + "1" * 149,
        "1" * 150 + "22" + "1" * 148,
        "1" * 60 + "222" + "1" * 70 + "2" + "1" * 20,
        "1" * 20 + "2" + "1" * 40 + "22" + "1" * 80,
    ],
    ids=["pair", "2-string", "3-string and 1", "2-string and 1"],
)
def test_strings_on_long_chains(word, digits):
    state, _ = from_thin_tableau(Sector(len(word), word.count("2")), word, Request(digits))
    first, *rest = state.roots_text
    moved = (str(Decimal(first[0]) + Decimal("0.0500000")), first[1])
    good, bad = report_on(len(word), root_set(*state.roots_text), root_set(moved, *rest)).results
    assert (good.verdict, good.solution.momentum, bad.verdict) == (state.kind, state.momentum, "not_a_solution")


def test_a_long_chain_may_carry_more_noise():
    roots = solve_real(RapidityCounting(1024), np.array([-200.5, 3.5, 400.5, 420.5]))
    sets = [root_set(*map(repr, (roots + shift).tolist())) for shift in (2e-13, 2e-10)]
    assert report_on(1024, *sets).verdicts == ["regular", "not_a_solution"]


def test_a_long_chain_in_another_convention_gets_a_hint():
    roots = solve_real(RapidityCounting(256), np.arange(128) - 63.5)
    (result,) = report_on(256, root_set(*map(repr, (2 * roots).tolist()))).results
    assert (result.verdict, result.hint) == ("not_a_solution", "--convention 2lambda fits these roots")


def test_the_tolerance_of_a_hint_is_in_the_convention_of_the_file(judged):
    text = f"[{2 * np.pi / 6 + 6e-5:.9f}]"
    tolerance = judged(6, text, convention="momenta").results[0].hint.split()[-1]
    assert judged(6, text, convention="momenta", tolerance=tolerance).verdicts == ["regular"]


@pytest.mark.parametrize(
    ("roots", "convention", "verdict", "infinite", "energy"),
    [
        (["inf", "0.500000"], "lambda", "regular", 1, -1),
        (["inf", "-inf", "0.500000"], "lambda", "regular", 2, -1),
        (["8.165619676597685e+15", "0.500000"], "lambda", "regular", 1, -1),
        (["inf", "inf"], "lambda", "regular", 2, 0),
        (["0", "1.570796"], "momenta", "regular", 1, -1),
        (["6.283185", "0.000000", "3.141593"], "momenta", "regular", 2, -2),
        (["inf", "0.400000"], "lambda", "not_a_solution", 1, None),
        (["0.000000", "1.400000"], "momenta", "not_a_solution", 1, None),
        (["inf", "inf", "inf", "0.500000"], "lambda", "not_judged", 3, None),
    ],
)
def test_descendants(roots, convention, verdict, infinite, energy):
    (result,) = report_on(4, root_set(*roots), convention=convention).results
    assert (result.verdict, result.infinite_roots, result.magnons) == (verdict, infinite, len(roots))
    assert (result.solution and result.solution.energy) == energy


def test_a_rough_momentum_is_not_taken_for_zero():
    assert report_on(1000, root_set("0.01"), convention="momenta").verdicts == ["undecided"]


def test_a_descendant_is_no_duplicate_of_its_state():
    sets = [root_set("0.500000"), root_set("0.500000", "inf"), root_set("inf", "0.500000")]
    assert report_on(4, *sets).duplicates == ((2, 3),)


def test_failed_and_overlong_rows_are_not_judged_and_the_others_are(cli, tmp_path):
    good, failed = root_set("-0.429253", "0", "0.429253"), RootSet([], 2, failure="a root is NaN")
    report = report_on(6, good, failed, root_set("0.123", "0.234", "0.345", "0.456"), complete=True)
    assert report.verdicts == ["regular", "not_judged", "not_judged"]
    assert report.results[1].hint == "a root is NaN"
    assert "4 finite roots, and 6 sites have at most 3" in report.results[2].hint
    (tmp_path / "roots").write_text("-0.429253, 0, 0.429253\n0.123, 0.234, 0.345, 0.456\n")
    outcome = cli("check", 6, tmp_path / "roots", "--format", "json")
    assert (outcome.status, json.loads(outcome.out)["results"][1]["verdict"]) == (3, "not_judged")


def test_sets_past_the_limits_are_not_judged():
    many = root_set(*["0.123456"] * 1001)
    sets = [many, RootSet([], 2, coefficients=many.roots[:129]), root_set(*["inf"] * 4001)]
    hints = [result.hint.split(", and ")[-1] for result in report_on(4000, *sets).results]
    assert hints == ["the limit is 1,000", "the limit is 128", "4000 sites have at most 2000"]


def test_complete_searches_the_sectors_with_an_accepted_set(solved):
    sets = [root_set("-0.429253", "0", "0.429253"), root_set("0.123456", "0.234567")]
    everything, physical = (report_on(6, *sets, complete=True, physical=physical) for physical in (False, True))
    assert everything.completed == physical.completed == (3,)
    assert list(everything.missing) == list(solved(6, 3))[1:]
    assert list(physical.missing) == list(solved(6, 3, physical=True))[1:]
    assert report_on(60, root_set(*(f"0.{at}1" for at in range(100, 130))), complete=True).completed == ()


def test_sets_that_are_given_as_polynomials(solved):
    def given(*coefficients, paired=False):
        return RootSet([], 1, coefficients=[(parse_real(text), ZERO) for text in coefficients], paired=paired)

    def in_u(solution):
        return given(*(f"{Decimal(re) * 2 ** (3 - at):.14e}" for at, (re, _) in enumerate(solution.q_text[:-1])))

    physical = solved(6, 3, physical=True)
    assert report_on(6, *map(in_u, physical)).verdicts == [solution.kind for solution in physical]
    sets = [given("0.00000000000000", paired=True), given("0.123456", "0.234567"), given("1.00000000", "-2.00000000")]
    assert report_on(6, *sets).verdicts == ["physical_singular", "not_a_solution", "repeated_roots"]


def test_the_quick_test_of_a_reading(solved):
    standard = Standard(10, "lambda")
    for solution in solved(10, 4)[::7]:
        with mpmath.workdps(20):
            roots = [(f"{float(root.real) + 2e-5:.7f}", f"{float(root.imag):.7f}") for root in solution.roots]
        assert solves(root_set(*roots), standard)
        assert not solves(root_set(*roots[1:], "3.00000"), standard)
    assert not solves(root_set("1", "2"), standard)
    assert not solves(RootSet([], 1, failure="a root is NaN"), standard)
    assert not solves(root_set(*["0.123456"] * 6), standard)


def test_the_shortest_print_of_single_precision_is_not_rejected():
    assert bethecert.check(8, [["-0.30632353", "0.20970567", "0.68166107"]]).verdicts == ["regular"]
    assert bethecert.check(8, [["-0.30632353", "0.20970567", "0.6816621"]]).verdicts == ["not_a_solution"]
