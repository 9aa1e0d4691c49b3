import shutil

import pytest

import bethecert
from bethecert import Chain
from bethecert.methods.homotopy import proving


def test_stored_solutions_still_load(fixtures, solved):
    assert bethecert.load(fixtures / "solutions-v2.json") == solved(4, 2, chain=Chain(0))


@pytest.mark.parametrize(
    ("name", "size", "chain"), [("run-v2", (6, 3), None), ("run-v2-chain", (4, 2), Chain(0.3, 0.7))]
)
def test_run_folders_still_resume(fixtures, tmp_path, monkeypatch, name, size, chain):
    folder = shutil.copytree(fixtures / name, tmp_path / name)
    monkeypatch.setattr(proving, "track", lambda *arguments: pytest.fail("paths were tracked again"))
    assert bethecert.count(*size, chain=chain, run_dir=folder, jobs=1).status == "proved"
