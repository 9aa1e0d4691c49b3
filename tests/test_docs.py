import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from bethecert.cli.commands import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def pages_with(text):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if text in page.read_text()], ids=lambda page: page.name
    )


def shell(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, shell=True, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, f"{command}: {done.stderr}"
    return done.stdout


@pages_with("```console")
def test_commands_print_what_the_page_shows(page, tmp_path):
    for block in re.findall(r"```console\n(.*?)```", page.read_text(), re.DOTALL):
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, _, shown = example.partition("\n")
            printed = shell(command, tmp_path)
            assert doctest.OutputChecker().check_output(shown, printed, FLAGS), f"{command}\n{printed}"


@pages_with("```pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert doctest.testfile(str(page), module_relative=False, optionflags=FLAGS, encoding="utf-8").failed == 0


def test_the_examples_in_the_help_run(cli, tmp_path):
    for command in (function.__name__ for function in COMMANDS):
        example = cli(command, "--help").out.split("Example:")[1].split("\n\n")[0]
        assert shell(" ".join(example.split()), tmp_path) or " -o " in example


def test_links_and_named_functions_exist():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
    named = re.findall(r"`([\w/]+\.py)`: ((?:`\w+`(?:, )?)+)", (ROOT / "docs/proof.md").read_text())
    assert len(named) >= 10
    for source, functions in named:
        for name in re.findall(r"\w+", functions):
            assert re.search(rf"(def|class) {name}\b", (ROOT / source).read_text()), f"{source}: {name}"
