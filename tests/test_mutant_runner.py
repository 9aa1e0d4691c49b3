"""`make mutants` reports success only if it has tried every mutant."""

import shutil
import subprocess
import sys
from pathlib import Path


def test_a_plan_that_names_an_absent_function_fails(tmp_path):
    runner = tmp_path / "tests" / "mutants"
    shutil.copytree(Path(__file__).with_name("mutants"), runner, ignore=shutil.ignore_patterns("*.toml"))
    (tmp_path / "algebra").mkdir()
    (tmp_path / "algebra" / "grammar.py").touch()
    (tmp_path / "test_sum.py").write_text("def test_sum():\n    assert 1 + 1 == 2\n")
    plan = 'files = ["algebra/grammar.py"]\ntests = ["test_sum.py"]\nonly = {"algebra/grammar.py" = ["absent"]}\n'
    (runner / "plans" / "plan.toml").write_text(plan)
    done = subprocess.run([sys.executable, runner / "run_mutants.py"], capture_output=True, text=True, check=False)
    assert "has nothing to change in absent" in done.stdout + done.stderr
    assert (done.returncode, done.stdout.splitlines()[-1]) == (1, "not every mutant was tried")
