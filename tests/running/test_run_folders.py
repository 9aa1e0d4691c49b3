import errno
import fcntl
import json

import pytest

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.methods.homotopy.survey import Survey
from bethecert.running.folder import RunFolder
from bethecert.running.run import Run

SECTOR = Sector(10, 4)


def resume(folder):
    with Run(jobs=1, run_dir=folder) as run:
        return Survey([SECTOR], run).conclusions[SECTOR].count, run.statistics


@pytest.mark.parametrize("version", [1, 2])
def test_a_half_finished_folder_resumes_with_the_paths_of_its_version(tmp_path, version):
    with RunFolder(tmp_path, [SECTOR], False, 0, 9):
        manifest = tmp_path / "run.json"
        manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"version": version}))
    truth, whole = resume(tmp_path)
    for chunk in sorted(tmp_path.glob("*.chunk"))[::2]:
        chunk.unlink()
    count, statistics = resume(tmp_path)
    assert (count, count.status) == (truth, "proved")
    assert 0 < statistics["steps"] < whole["steps"]
    assert "paths tracked again" not in statistics
    assert json.loads(manifest.read_text())["version"] == version


def test_the_released_chunks_and_new_ones_name_the_same_paths(tmp_path, data):
    for file in (data / "run-v1-half").iterdir():
        (tmp_path / file.name).write_bytes(file.read_bytes())
    count, statistics = resume(tmp_path)
    assert count.status == "proved"
    assert statistics["steps"] > 0
    assert "paths tracked again" not in statistics


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_will_do(monkeypatch, tmp_path, code):
    def refuse(*arguments):
        raise OSError(code, "no locks")

    monkeypatch.setattr(fcntl, "flock", refuse)
    assert bethecert.count(6, 3, run_dir=tmp_path, jobs=1).status == "proved"
    assert list(tmp_path.glob("*.chunk"))
