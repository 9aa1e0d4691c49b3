"""No source file outside the gate can make a receipt or a proved count, and `certify` goes through it."""

import ast
from pathlib import Path

import pytest

import bethecert
from bethecert.output import certificate_writer

ROOT = Path(__file__).parents[2]
MAY_BUILD = {"bethecert/reading/stored/results.py"}
"""It gives back what a file says."""


def ways_round(source):
    """Where the source takes the gate's seal or its private parts, builds a Count, or changes a status."""
    for node in ast.walk(ast.parse(source)):
        names = {getattr(node, key, None) for key in ("id", "attr", "name")}
        if names & {"SEAL", "_accounts", "_Account", "_Page"}:
            yield node.lineno
        if isinstance(node, ast.Call):
            called = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
            words = {word.arg for word in node.keywords} | {getattr(arg, "value", None) for arg in node.args}
            changes = called in ("replace", "__replace__", "update", "setattr", "__setattr__") and "status" in words
            if called == "Count" or changes:
                yield node.lineno
        if isinstance(node, ast.alias) and node.name == "Count" and node.asname not in (None, "Count"):
            yield node.lineno


def test_no_other_file_can_make_a_proved_count():
    files = [path for top in ("algebra", "bethecert", "homotopy", "verify") for path in (ROOT / top).rglob("*.py")]
    found = {path.relative_to(ROOT).as_posix() for path in files if any(ways_round(path.read_text()))}
    assert {name for name in found if not name.startswith("bethecert/gate/")} == MAY_BUILD


@pytest.mark.parametrize(
    "source",
    [
        "from bethecert.gate.receipts import SEAL",
        "Enclosed(receipts.SEAL)",
        "results.Count(**values)",
        "from bethecert.results import Count as Other",
        "replace(count, status=word)",
        "object.__setattr__(count, 'status', word)",
        "ledger._accounts.clear()",
    ],
)
def test_each_way_round_would_be_seen(source):
    assert any(ways_round(source))


def test_a_certificate_that_does_not_verify_is_not_kept(monkeypatch, tmp_path):
    monkeypatch.setattr(certificate_writer, "_coordinate", lambda *_: ["1", "1", 1, 0])
    with pytest.raises(bethecert.IncompleteError, match="did not verify"):
        bethecert.certify(4, 1, tmp_path / "false.json", jobs=1)
    assert not list(tmp_path.iterdir())
