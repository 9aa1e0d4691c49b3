import errno
import json
import os
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.methods.homotopy import proving
from bethecert.running.folder import RunFolder

COMMAND = ["count", "15", "7", "--format", "json", "-j", "2", "-q"]


def stored(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("*.chunk")}


def wait_for(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def workers(process):
    return [child for child in psutil.Process(process.pid).children() if "LokyProcess" in " ".join(child.cmdline())]


def gone(process):
    return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE


@pytest.fixture(scope="module")
def expected(program):
    return subprocess.check_output([*program, *COMMAND], text=True)


def start(program, folder):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A shell makes its background jobs ignore Ctrl-C, and they would pass that on.
    heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    return subprocess.Popen([*program, *COMMAND, "--run-dir", folder], start_new_session=True, preexec_fn=heed, **pipes)


def test_a_run_resumes_after_each_kind_of_stop(program, tmp_path, expected):
    for chunks_done, stop in ((1, signal.SIGKILL), (4, signal.SIGINT), (8, signal.SIGKILL)):
        process, before = start(program, tmp_path), stored(tmp_path)
        wait_for(lambda: len(stored(tmp_path)) >= max(chunks_done, len(before) + 1))  # noqa: B023
        children = workers(process)
        (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
        out, err = process.communicate()
        assert out == ""
        assert stop == signal.SIGKILL or (process.returncode, err) == (130, "bethecert: interrupted\n")
        assert len(children) == 2
        wait_for(lambda: all(map(gone, children)))  # noqa: B023
    before = stored(tmp_path)
    assert start(program, tmp_path).communicate() == (expected, "")
    assert before.items() < stored(tmp_path).items()


def test_a_dead_worker_is_replaced(program, tmp_path, expected):
    process = start(program, tmp_path)
    wait_for(lambda: stored(tmp_path))
    workers(process)[0].kill()
    assert process.communicate()[0] == expected


def test_a_full_disk_loses_only_the_chunk_in_flight(cli, monkeypatch, tmp_path):
    calls, fsync = iter(range(99)), os.fsync

    def filling(descriptor):
        if next(calls) >= 2:
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", filling)
        outcome = cli("count", 8, 4, "--run-dir", tmp_path)
    assert outcome.status == 3
    assert "No space left" in outcome.err
    assert sorted(path.suffix for path in tmp_path.iterdir() if path.name != "lock") == [".chunk", ".json"]
    assert cli("count", 8, 4, "--run-dir", tmp_path).out == cli("count", 8, 4).out


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-9], lambda data: b"", lambda data: data[:500] + b"?" + data[501:]]
)
def test_a_damaged_chunk_is_noticed_and_redone(cli, tmp_path, damage):
    first = cli("solve", 8, 4, "--run-dir", tmp_path)
    victim = next(tmp_path.glob("singular*.chunk"))
    victim.write_bytes(damage(victim.read_bytes()))
    second, third = (cli("solve", 8, 4, "--run-dir", tmp_path) for _ in range(2))
    assert "damaged" in second.err
    assert first.out == second.out
    assert third == first


def test_a_forged_chunk_cannot_change_the_count(tmp_path):
    truth = bethecert.count(8, 4, run_dir=tmp_path)
    with RunFolder(tmp_path, [Sector(8, 4)], False, 0, 1) as folder:
        name = next(tmp_path.glob("singular*.chunk")).stem
        ((sector, (labels, points)),) = folder.read(name, pytest.fail).items()
        folder.write(name, {sector: (labels, points[[0] * len(points)])})
    assert bethecert.count(8, 4, run_dir=tmp_path) == truth


def test_a_version_1_folder_resumes_without_tracking(monkeypatch, fixtures, tmp_path, solved):
    truth = solved(6, 3)
    shutil.copytree(fixtures / "run-v1", tmp_path / "run")
    monkeypatch.setattr(proving, "track", lambda *arguments: pytest.fail("paths were tracked again"))
    assert bethecert.solve(6, 3, run_dir=tmp_path / "run") == truth


def test_the_wrong_folder_is_refused(cli, tmp_path):
    cli("count", 6, 3, "--run-dir", tmp_path / "run")
    before = stored(tmp_path / "run")

    def refusal(*arguments):
        outcome = cli("count", *arguments)
        assert outcome.status == 2
        return outcome.err

    assert "another problem, with sectors [[6, 3]]" in refusal(6, 2, "--run-dir", tmp_path / "run")
    assert "seed 0" in refusal(6, 3, "--seed", 1, "--run-dir", tmp_path / "run")
    assert "not a run folder" in refusal(6, 3, "--run-dir", tmp_path)
    with RunFolder(tmp_path / "run", [Sector(6, 3)], False, 0, 1):
        assert "in use" in refusal(6, 3, "--run-dir", tmp_path / "run")
    manifest = tmp_path / "run/run.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"version": 3}))
    assert "upgrade" in refusal(6, 3, "--run-dir", tmp_path / "run")
    assert stored(tmp_path / "run") == before


def test_a_dask_cluster_that_loses_a_worker_gives_the_local_result(cli, tmp_path, expected):
    from distributed import LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, ThreadPoolExecutor(1) as thread:
        running = thread.submit(cli, *COMMAND, "--scheduler", cluster.scheduler_address, "--run-dir", tmp_path)
        wait_for(lambda: stored(tmp_path) or running.done())
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        assert not running.done()
        assert running.result().out == expected


def test_a_cluster_that_cannot_be_reached_is_explained(cli):
    outcome = cli("count", 6, 3, "--scheduler", "nonsense://127.0.0.1:1")
    assert outcome.status == 2
    assert "no Dask scheduler" in outcome.err
