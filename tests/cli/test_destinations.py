"""Output to what is open already, or is no ordinary file."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import bethecert

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these paths are those of Linux")

COUNT = ("count", "4", "2", "--method", "exact", "--quiet")


@pytest.fixture(scope="module")
def count(fixtures):
    return bethecert.load(fixtures / "count-v1.json")


@pytest.fixture
def saved(count, tmp_path):
    bethecert.save(count, tmp_path / "plain")
    return (tmp_path / "plain").read_bytes()


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_standard_stream_adds_to_its_log(program, cli, tmp_path, stream):
    (tmp_path / "log").write_text("before\n")
    with (tmp_path / "log").open("a") as log:
        subprocess.run([*program, *COUNT, "-o", f"/dev/{stream}"], check=True, **{stream: log})
    assert (tmp_path / "log").read_text() == "before\n" + cli(*COUNT).out


@pytest.mark.parametrize("mode", ["ab", "wb"])
@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd", "/proc/{pid}/fd"])
@pytest.mark.parametrize("linked", [False, True])
def test_a_descriptor_is_written_at_its_position(count, saved, tmp_path, mode, folder, linked):
    with (tmp_path / "log").open(mode, buffering=0) as log:
        path = f"{folder.format(pid=os.getpid())}/{log.fileno()}"
        if linked:
            (tmp_path / "near").symlink_to(path)
            (path := tmp_path / "far").symlink_to("near")
        log.write(b"before\n")
        bethecert.save(count, path)
        log.write(b"after\n")
    assert (tmp_path / "log").read_bytes() == b"before\n" + saved + b"after\n"


def test_the_descriptor_of_another_process_is_added_to(count, saved, tmp_path):
    (tmp_path / "log").write_bytes(b"before\n")
    with (tmp_path / "log").open("ab") as log, subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=log) as other:
        bethecert.save(count, f"/proc/{other.pid}/fd/1")
    assert (tmp_path / "log").read_bytes() == b"before\n" + saved


def test_a_descriptor_that_cannot_be_written_is_refused(count, tmp_path):
    (tmp_path / "input").write_text("kept")
    with (tmp_path / "input").open() as source, pytest.raises(bethecert.InputError, match="reading only"):
        bethecert.save(count, path := f"/dev/fd/{source.fileno()}")
    with pytest.raises(bethecert.InputError, match="cannot write"):
        bethecert.save(count, path)
    assert (tmp_path / "input").read_text() == "kept"


def test_a_named_pipe_stays_one(count, saved, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor(1) as reader:
        received = reader.submit(pipe.read_bytes)
        bethecert.save(count, pipe)
    assert (received.result(), pipe.is_fifo()) == (saved, True)


def test_a_link_to_an_ordinary_file_replaces_its_content(count, saved, tmp_path):
    (tmp_path / "1").write_text("old")
    (tmp_path / "link").symlink_to("1")
    bethecert.save(count, tmp_path / "link")
    assert ((tmp_path / "1").read_bytes(), (tmp_path / "link").is_symlink()) == (saved, True)


def test_a_certificate_reaches_a_descriptor_only_once_it_is_verified(tmp_path, monkeypatch):
    with (tmp_path / "log").open("ab") as log:
        bethecert.certify(4, 2, f"/dev/fd/{log.fileno()}", method="exact", jobs=1)
        refuted = bethecert.Verification(length=4, magnons=2, counts=None, failure="forged")
        with monkeypatch.context() as patch, pytest.raises(bethecert.IncompleteError, match="forged"):
            patch.setattr("bethecert.api.certificates._verify", lambda *_, **__: refuted)
            bethecert.certify(4, 2, f"/dev/fd/{log.fileno()}", method="exact", jobs=1)
    assert bethecert.verify(tmp_path / "log", jobs=1)


def test_a_closed_pipe_gives_the_status_that_the_help_names(program, cli):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        outcome = subprocess.run([*program, *COUNT], stdout=pipe, stderr=subprocess.PIPE)
    assert (outcome.returncode, outcome.stderr) == (141, b"")
    assert {"141", "XXZ"} <= set(cli("--help").out.split())
