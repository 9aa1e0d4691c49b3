"""Text that a result carries stays text in every writer."""

import csv
import io
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import bethecert
from bethecert import Chain
from bethecert.output.check_report import report_text
from bethecert.output.csv_lines import csv_line

TEXTS = [
    "=CODE(1)",
    "+CODE(1)",
    "-2+CODE(1)",
    "@CODE(1)",
    " \t=CODE(1)",
    "x;=CODE(1)",
    'x\nCODE[1]\r\\CODE\x85CODE\u2028CODE *) CODE[1] (* \\" <> CODE[1] <> "',
    "^^M^^5cCODE \\CODE{x} } $ & 1 & 2 % # ~ _",
    "\x1b]0;CODE\x07\x1b[2J\x9b\x7f\x00\u202e\ud800\uf7c1",
    "<CODE>",
    "chain: --delta 2 CODE",
    "convention momenta CODE",
]


@pytest.fixture(scope="module", params=range(len(TEXTS)))
def text(request):
    return TEXTS[request.param]


@pytest.fixture(scope="module")
def results(solved, text, tmp_path_factory):
    """A list, a state and a count with `text` wherever `load` lets it stand, and a state that no file could give."""
    chain, path = Chain("0.3"), tmp_path_factory.mktemp("text") / "result.json"
    listed, state = solved(4, 1, chain=chain), bethecert.state(4, ground=True, chain=chain)
    details = {"paths": {text: 1}, "dimension": 1, "multiplicity": {text: {"points": 1, "multiplicity": 1}}}
    count = replace(listed.counts, method=text, reason=text, details=details, provenance={text: text})
    solutions = tuple(replace(solution, note=text) for solution in listed)
    listed = replace(listed, counts=count, solutions=solutions, notes=(text,), selection={text: text})
    made = [listed, replace(state, method=text, note=text), count]
    for result in made:
        bethecert.save(result, path)
        assert bethecert.load(path) == result
    return [*made, replace(state, quantum_numbers=(text, "1/2"))]


def written(result, form, folder):
    bethecert.save(result, folder / "out", format=form)
    content = (folder / "out").read_bytes().decode()
    assert content.replace("\n", "").isprintable()
    return content


def test_plain_text_keeps_it_on_its_line(results, tmp_path):
    for result in results:
        lines = written(result, "text", tmp_path).splitlines()
        assert any("CODE" in line for line in lines)
        assert isinstance(result, bethecert.Count) or all(line[0] == "#" for line in lines if "CODE" in line)
        assert not any(line.startswith("CODE") for line in lines)


@pytest.mark.parametrize("form", ["text", "mathematica", "latex", "json"])
def test_check_reads_past_it(results, tmp_path, form):
    written(results[0], form, tmp_path)
    assert bethecert.check(4, tmp_path / "out", jobs=1).verdicts == ["regular"] * 4


@pytest.mark.parametrize("delimiter", ",;")
def test_no_cell_is_a_formula(results, tmp_path, delimiter):
    for result in results:
        rows = csv.reader(io.StringIO(written(result, "csv", tmp_path)), delimiter=delimiter)
        cells = [cell.lstrip() for row in rows for cell in row if "CODE" in cell]
        assert cells
        assert not any(cell[0] in "=+-@" for cell in cells)


def test_only_numbers_keep_a_sign_in_front():
    numbers = ["-1", "+1", "-0.5", "-1.5e-7", "-3e+1", "-inf", "-1/2", "-1/2 1/2", "-2 -1 0", "-pi/3", "-1/2+2pi/3"]
    assert csv_line(numbers) == ",".join(numbers) + "\n"
    others = ["-", "-1+1", "-1-1", "-A1", "-e1", "-1 A1", "-pi()", "=1", "@1"]
    assert csv_line(others) == ",".join(f"'{other}" for other in others) + "\n"


def test_mathematica_has_it_within_strings(results, tmp_path):
    for result in (results[0], results[1], results[3]):
        content = written(result, "mathematica", tmp_path)
        assert "CODE" in content
        assert "CODE" not in re.sub(r'"(?:[^"\\]|\\["\\n]|\\\|00[0-9a-e][0-9a-f]{3})*"', "", content)


def test_latex_has_no_command_from_it(results, tmp_path):
    for result in results:
        content = written(result, "latex", tmp_path)
        assert not re.search(r"\\CODE|\^\^", content)
        assert content.count("{") - content.count(r"\{") == content.count("}") - content.count(r"\}")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles_with_it(results, tmp_path):
    bethecert.save(results[0], tmp_path / "out.tex")
    subprocess.run(["pdflatex", "-halt-on-error", "-interaction=batchmode", "out.tex"], cwd=tmp_path, check=True)


def test_notebooks_and_reports_show_it(results, text):
    report = bethecert.check(4, [[1, 2]], jobs=1)
    report = replace(report, results=(replace(report.results[0], label=text, hint=text),), notes=(text,))
    lines = "".join(report_text(report)).split("\n")
    assert [line.isprintable() for line in lines if "CODE" in line] == [True, True]
    for result in [*results[:3], report]:
        page = result._repr_html_()
        assert "CODE" in page
        assert "<CODE" not in page
        assert page.replace("\n", "").isprintable()
