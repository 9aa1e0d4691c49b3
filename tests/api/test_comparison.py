import json
from dataclasses import replace

import pytest

import bethecert
from bethecert.api import census
from bethecert.methods import exact


def test_all_six_methods_agree(cli):
    outcome = cli("compare", 7, "--format", "json")
    report = json.loads(outcome.out)
    assert (outcome.status, report["agree"]) == (0, True)
    assert [len(sector["methods"]) for sector in report["sectors"]] == [6, 6, 6]


def test_skipped_methods_are_named_with_the_reason(cli):
    out = cli("compare", 12, 3, "--methods", "homotopy,transfer").out
    assert "skipped tq: not among the methods asked for" in out
    assert out.split("the paper")[1].split()[:4] == ["163", "10", "1", "154"]


def shift(solutions):
    (real, imag), *rest = solutions[0].roots_text
    return (replace(solutions[0], roots_text=((real[:12] + "9" * 9, imag), *rest)), *solutions[1:])


@pytest.mark.parametrize(
    ("victims", "damage", "message"),
    [
        (["exact"], lambda solutions: solutions[:-1], "found by homotopy and not by exact\n  unphysical_singular"),
        (["exact"], shift, "found by exact and not by homotopy\n  regular"),
        (["exact"], lambda solutions: solutions + solutions[:1], "found by exact and not by homotopy"),
        (["homotopy", "exact"], lambda solutions: solutions[1:], "levels of the Hamiltonian that exact lacks"),
    ],
)
def test_a_planted_error_is_shown(cli, monkeypatch, victims, damage, message):
    solve = census.solve

    def damaged(*sizes, method, **options):
        result = solve(*sizes, method=method, **options)
        return replace(result, solutions=damage(result.solutions)) if method in victims else result

    monkeypatch.setattr(census, "solve", damaged)
    outcome = cli("compare", 6, 3, "--methods", "homotopy,exact")
    assert outcome.status == 1
    assert message in outcome.out


def test_counts_cover_the_whole_table_and_solve_nothing(cli, monkeypatch, reference_counts):
    monkeypatch.setattr(census, "solve", lambda *sizes, **options: pytest.fail("a sector was solved"))
    result = bethecert.compare(8, counts=True, jobs=1)
    found = {(s.length, s.magnons): [count.numbers for count in s.counts.values()] for s in result.sectors}
    assert found == {sizes: [numbers] * 2 for sizes, numbers in reference_counts.items() if sizes[0] <= 8}
    assert (result.agree, result.paired, list(result.seconds)) == (True, False, ["homotopy", "exact"])
    out = cli("compare", 12, 3, "--counts", "--methods", "exact,tq").out
    assert out.count("(164, 11, 1; 154)  proved") == 2
    assert "the paper prints (163, 10, 1; 154)" in out
    assert "pair" not in out


@pytest.mark.parametrize("option", [["--counts"], []])
def test_unequal_counts_are_a_disagreement(cli, monkeypatch, option):
    count = exact.count
    monkeypatch.setattr(exact, "count", lambda *given: [replace(each, singular=7) for each in count(*given)])
    outcome = cli("compare", 6, 3, "--methods", "transfer,homotopy,exact", *option)
    assert outcome.status == 1
    assert outcome.out.count("DISAGREEMENT: homotopy and exact give different counts") == 1


def test_a_method_that_fails_makes_the_counts_incomplete(cli, monkeypatch):
    def fail(*given):
        raise bethecert.IncompleteError("no luck")

    monkeypatch.setattr(exact, "count", fail)
    outcome = cli("compare", 4, "--counts")
    assert outcome.status == 3
    assert "(4,2): exact is incomplete: no luck" in outcome.out


@pytest.mark.parametrize(("form", "stream"), [("text", "out"), ("json", "err")])
def test_all_the_counts_appear_before_the_pairing(cli, monkeypatch, form, stream):
    def interrupt(*sizes, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(census, "solve", interrupt)
    outcome = cli("compare", 6, "--methods", "homotopy,exact", "--format", form)
    assert outcome.status == 130
    assert getattr(outcome, stream).count("proved") == 6


def test_the_counts_of_another_chain_name_it(cli):
    out = cli("compare", 6, 3, "--delta", "0.3", "--counts", "--methods", "exact").out
    assert "ring with delta = 3/10" in out
    assert "; 20)  proved" in out
    assert "paper" not in out


@pytest.mark.parametrize(
    "options", [("--delta", "0.3"), ("--twist", "0.7"), ("--delta", "0"), ("--fields", "0.2,0.45")]
)
def test_other_chains_are_compared_by_the_methods_that_fit(cli, options):
    outcome = cli("compare", 6, 3, *options, "--format", "json")
    report = json.loads(outcome.out)
    (sector,) = report["sectors"]
    assert (outcome.status, report["version"], sector["printed_in_paper"]) == (0, 2, None)
    assert "paper's chain alone" in sector["skipped"]["tq"]
    assert "diagonalisation" not in sector["skipped"]
    assert ("exact" in sector["skipped"]) == ("--twist" in options)


@pytest.mark.slow
def test_the_papers_largest_sector():
    comparison = bethecert.compare(14, 7)
    assert comparison.agree
    assert list(comparison.sectors[0].counts) == ["homotopy", "exact", "transfer"]
