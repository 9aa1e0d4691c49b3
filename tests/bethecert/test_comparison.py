import json
from dataclasses import replace

import pytest

import bethecert
from bethecert.api import census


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


@pytest.mark.slow
def test_the_papers_largest_sector():
    comparison = bethecert.compare(14, 7)
    assert comparison.agree
    assert list(comparison.sectors[0].counts) == ["homotopy", "exact", "transfer"]
