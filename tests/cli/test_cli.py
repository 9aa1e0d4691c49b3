import json
import os
import subprocess
import sys

import pytest

import bethecert
from bethecert.cli.commands import COMMANDS
from bethecert.methods.homotopy.survey import Survey


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("count 6 4", "more than N/2"),
        ("count -6 2", "negative"),
        ("count 6 -- -2", "at least 0"),
        ("count 6.5 2", "N"),
        ("count 1 0", "at least 2"),
        ("count 6", "Missing argument"),
        ("count", "Missing argument"),
        ("verify", "Missing argument"),
        ("count 6 3 --jobs", "requires an argument"),
        ("count 6 3 --method guess", "unknown method"),
        ("count 6 3 --jobs 0", "jobs"),
        ("count 6 3 --format csv2", "formats are"),
        ("count 6 3 --method exact --run-dir r", "homotopy method only"),
        ("count 30 15", "77,558,760 solutions"),
        ("count 14 7 --method tq", "--no-limit"),
        ("count 700 2", "--no-limit"),
        ("count 1000000000 500000000", "over 10^"),
        ("table 1000000000000", "sites"),
        ("table 30", "--no-limit"),
        ("solve 30 3 --method tq", "lists up to"),
        ("solve 6 3 --digits 0", "digits"),
        ("solve 6 3 --digits 1000000000", "digits"),
        ("solve 6 3 -o absent/out.json", "cannot write"),
        ("solve 6 3 -o .", "cannot write"),
        ("solve 6 3 --kind odd", "unknown kind"),
        ("solve 6 3 --convention x", "unknown convention"),
        ("certify 6 3 -o absent/c.json", "cannot write"),
        ("certify 6 3 -o c.json --method transfer", "homotopy and exact"),
        ("verify absent.json", "No such file"),
        ("check 8 absent.txt", "No such file"),
        ("compare 40", "--methods"),
        ("compare 30 3 --methods tq", "lists up to"),
        ("compare 40 --counts", "--methods"),
        ("compare 6 3 --twist 0.7 --methods exact", "irrational"),
        ("bench --sizes 6 --twist 0.7 --peers", "irrational"),
        ("ideal 6 1 --system singular", "at least 2"),
        ("ideal 100 50 --system tq", "terms"),
        ("eliminant 20 10", "--no-limit"),
        ("state 6", "exactly one way"),
        ("state 6 --tableau 1122", "needs 6"),
        ("state 4 --tableau 1221", "at letter 3"),
        ("state 4 --tableau 1a12", "only 1 and 2"),
        ("state 6 --quantum-numbers 0,1", "halves of odd integers"),
        ("state 6 --quantum-numbers 0.5,2.5", "at most 3/2"),
        ("state 6 --quantum-numbers 0.5,0.5", "repeated"),
        ("state 6 --ground --frob", "unexpected"),
        ("state 1000000000 --ground", "--no-limit"),
        ("plot roots 6 3 -o a.jpg", ".png, .svg or .pdf"),
        ("plot roots 6", "needs M"),
        ("bench --sizes 6x3", "N:M"),
        ("frobnicate", "No such command"),
    ],
)
def test_bad_input_gets_one_line_before_any_work(cli, monkeypatch, tmp_path, line, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Survey, "__init__", lambda *arguments, **options: pytest.fail("work started"))
    outcome = cli(*line.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("sizes", [(6.0, 3), ("6", 3), (True, 0), (None, 1)])
def test_python_sizes_must_be_integers(sizes):
    with pytest.raises(bethecert.InputError, match="whole number"):
        bethecert.count(*sizes)


@pytest.mark.parametrize("command", [command.__name__ for command in COMMANDS])
def test_each_command_has_an_example_and_a_function(cli, command):
    assert f"bethecert {command}" in " ".join(cli(command, "--help").out.split()).split("Example:")[1]
    assert getattr(bethecert, command).__doc__


def test_help_loads_nothing_heavy():
    script = "import sys; from bethecert.cli.main import run; run(['--help']);"
    script += "assert not {'numpy', 'numba', 'flint', 'sympy'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


@pytest.mark.parametrize("error", [EOFError(), ZeroDivisionError("a\nb"), SystemExit(1), RecursionError()], ids=repr)
def test_an_unexpected_error_is_neither_a_refutation_nor_an_interruption(cli, monkeypatch, error):
    def fail(*arguments, **options):
        raise error

    monkeypatch.setattr(Survey, "__init__", fail)
    outcome = cli("count", 6, 3)
    assert (outcome.status, outcome.err.count("\n")) == (3, 1)
    assert "unexpected error in test_cli.py" in outcome.err
    assert type(error).__name__ in outcome.err
    monkeypatch.setenv("BETHECERT_TRACEBACK", "1")
    assert "Traceback" in cli("count", 6, 3).err


def test_a_broken_installation_is_no_refutation(program, tmp_path):
    (tmp_path / "typer.py").write_text("raise ImportError('broken')")
    done = subprocess.run([*program, "--help"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 3
    assert "broken" in done.stderr


def test_a_closed_pipe_is_no_refutation(program):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*program, "ideal", "6", "3"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_the_input_is_never_overwritten(cli, tmp_path):
    (tmp_path / "roots").write_text("[0.5]")
    assert cli("check", 4, tmp_path / "roots", "-o", tmp_path / "roots").status == 2
    assert (tmp_path / "roots").read_text() == "[0.5]"


def test_check_reads_standard_input(program):
    done = subprocess.run([*program, "check", "4"], input="±0.288675", capture_output=True, text=True, check=True)
    assert "1 regular" in done.stdout


def test_bench_reports_its_measures(cli):
    report = json.loads(cli("bench", "--sizes", "8,7:2", "--methods", "homotopy,exact", "--format", "json").out)
    assert [(row["solver"], row["found"]) for row in report["timings"]] == [
        ("homotopy", 15),
        ("exact", 15),
        ("homotopy", 35),
        ("exact", 35),
    ]
    first = report["timings"][0]
    assert sum(map(float, first["precision_shares"].values())) == pytest.approx(1)
    assert min(float(first[name]) for name in ("paths_per_second", "proof_seconds", "peak_megabytes")) > 0
    assert "paths/s" in cli("bench", "--sizes", 4, "--peer", "singular", "-j", 1).out
