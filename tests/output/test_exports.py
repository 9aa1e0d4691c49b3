import json
import shutil
import subprocess

import pytest

import bethecert
from bethecert.algebra.chains.conventions import CONVENTIONS

FILES = ["roots.txt", "roots.json", "roots.csv", "roots.m", "roots.tex"]


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("name", FILES)
def test_every_export_passes_back_through_check(cli, solved, tmp_path, name, convention):
    assert cli("solve", 8, 4, "--digits", 20, "--convention", convention, "-o", tmp_path / name).status == 0
    report = bethecert.check(8, tmp_path / name, complete=convention == "momenta")
    truth = solved(8, 4, digits=20, convention=convention)
    assert [(r.verdict, r.solution.roots_text) for r in report.results] == [(s.kind, s.roots_text) for s in truth]
    assert (report.missing, report.duplicates) == ((), ())
    assert "1/4" in (tmp_path / name).read_text()


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    "command", [("solve", 5, 0), ("solve", 5, 1), ("state", 40, "--ground"), ("state", 8, "--tableau", "11112222")]
)
def test_small_and_single_exports_pass_back(cli, tmp_path, name, command):
    cli(*command, "-o", tmp_path / name)
    expected = json.loads(cli(*command, "--format", "json").out)
    outcome = cli("check", command[1], tmp_path / name, "--format", "json")
    assert outcome.status == 0
    assert [r["roots"] for r in json.loads(outcome.out)["results"]] == [
        s["roots"] for s in expected.get("solutions", [expected])
    ]


@pytest.mark.parametrize("name", ["report.txt", "report.json"])
def test_the_report_of_check_passes_back(cli, solved, tmp_path, name):
    bethecert.save(solved(6, 3), tmp_path / "roots.csv")
    cli("check", 6, tmp_path / "roots.csv", "-o", tmp_path / name)
    assert bethecert.check(6, tmp_path / name).verdicts == [solution.kind for solution in solved(6, 3)]


def results():
    return {
        "count": bethecert.count(6, 3),
        "table": bethecert.table(4),
        "solutions": bethecert.solve(7, 3, digits=6, kind=["physical_singular", "unphysical_singular"]),
        "state": bethecert.state(6, ground=True, convention="momenta"),
    }


def test_results_load_whole(tmp_path, fixtures):
    for name, result in results().items():
        bethecert.save(result, tmp_path / "result.json")
        assert bethecert.load(tmp_path / "result.json") == result
        assert bethecert.load(fixtures / f"{name}-v1.json") == result
    assert bethecert.load(fixtures / "state-v1.json").provenance["version"] == "0.1.0"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 3', "newer"),
        ('"kind": "unp', '"kind": "x', "kind"),
        ('"roots": [["', '"roots": [["x', "decimal"),
        ("]}", "", "not JSON"),
    ],
)
def test_load_explains_a_bad_file(tmp_path, fixtures, old, new, cause):
    (tmp_path / "bad.json").write_text((fixtures / "solutions-v1.json").read_text().replace(old, new))
    with pytest.raises(bethecert.InputError, match=cause):
        bethecert.load(tmp_path / "bad.json")


@pytest.mark.parametrize("chain", [(), ("--delta", "0.3")])
def test_phases_are_named_in_every_format(cli, chain):
    named = {"text": "the roots are exp(ip)", "latex": "roots $e^{ip}$", "csv": ",phases,", "mathematica": '"phases"'}
    for form, words in named.items():
        assert words in cli("solve", 4, 2, *chain, "--convention", "phases", "--format", form).out


def test_mathematica_output_keeps_precision(cli):
    assert (
        '"Roots" -> {-0.28867513459481288225`20, 0.28867513459481288225`20}'
        in cli("solve", 4, 2, "--digits", 20, "--format", "mathematica").out
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
@pytest.mark.parametrize(
    "command",
    [
        ("table", 12),
        ("solve", 8, 4),
        ("solve", 6, 3, "--convention", "momenta"),
        ("solve", 6, 3, "--digits", 30),
        ("solve", 6, 3, "--digits", 50, "--convention", "ilambda"),
        ("solve", 6, "--digits", 20),
        ("solve", 4, "--digits", 31),
        ("state", 5, "--tableau", "11122", "--digits", 4000),
        ("state", 4, "--ground", "--digits", 20000),
        ("state", 140, "--ground", "--digits", 30),
        ("ideal", 8, 4, "--system", "tq"),
    ],
)
def test_latex_compiles_and_fits_the_page(cli, tmp_path, command):
    cli(*command, "-o", tmp_path / "out.tex")
    subprocess.run(["pdflatex", "-halt-on-error", "-interaction=batchmode", "out.tex"], cwd=tmp_path, check=True)
    assert (tmp_path / "out.pdf").stat().st_size > 1000
    assert command[0] == "ideal" or "Overfull" not in (tmp_path / "out.log").read_text()


def test_notebooks_get_tables():
    shown = [*results().values(), bethecert.compare(4, 2), bethecert.check(4, [[0.288675, -0.288675]])]
    assert [result._repr_html_().count("<tr>") for result in shown] == [2, 5, 7, 2, 8, 2]
