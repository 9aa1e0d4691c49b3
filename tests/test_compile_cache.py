import errno
import fcntl
import importlib
import os
import sys
from pathlib import Path

import pytest
from llvmlite import binding

from bethecert import compile_cache

KERNEL = "from toy.step import STEP\n\ndef add(x):\n    return x + STEP\n"


def write(path, text):
    path.write_text(text)
    os.utime(path, (1e9, 1e9))


@pytest.fixture
def launch(tmp_path, monkeypatch):
    """Calls a small kernel as a new process would. Returns its value, and whether it had to be compiled."""
    from numba.core import event

    (tmp_path / "toy").mkdir()
    for name, text in {"__init__": "", "kernel": KERNEL, "step": "STEP = 1\n", "other": ""}.items():
        write(tmp_path / f"toy/{name}.py", text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("BETHECERT_CACHE", str(tmp_path / "cache"))

    def forget():
        compile_cache.cache_folder.cache_clear()
        compile_cache._sources_key.cache_clear()
        for name in ("toy", "toy.kernel", "toy.step"):
            sys.modules.pop(name, None)

    def call():
        forget()
        with event.install_recorder("numba:compile") as compilations:
            value = compile_cache.compiled(importlib.import_module("toy.kernel").add, "toy")(1)
        return value, bool(compilations.buffer)

    yield call
    forget()


def test_a_kernel_depends_on_what_it_imports_and_on_nothing_else(launch, tmp_path):
    assert [launch(), launch()] == [(2, True), (2, False)]
    write(tmp_path / "toy/other.py", "changed = True")
    assert launch() == (2, False)
    write(tmp_path / "toy/step.py", "STEP = 5\n")
    assert [launch(), launch()] == [(6, True), (6, False)]


def test_a_source_that_changed_while_the_program_ran_is_not_cached(launch, tmp_path):
    (tmp_path / "toy/step.py").touch()
    assert [launch(), launch()] == [(2, True), (2, True)]


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:900] + b"??" + data[902:]]
)
def test_a_damaged_file_is_replaced(launch, tmp_path, damage):
    launch()
    (file,) = tmp_path.glob("cache/*/*.kernel")
    file.write_bytes(damage(file.read_bytes()))
    assert not compile_cache.is_compiled("toy", "toy.kernel")
    assert [launch(), launch()] == [(2, True), (2, False)]


@pytest.mark.parametrize(
    ("owner", "name"), [(compile_cache, "version"), (binding, "get_host_cpu_name")], ids=["numba", "processor"]
)
def test_another_numba_or_processor_compiles_its_own(launch, monkeypatch, owner, name):
    launch()
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, lambda *arguments: "another")
        assert launch() == (2, True)
    assert launch() == (2, False)


def failing(number):
    def fail(*arguments, **options):
        raise OSError(number, os.strerror(number))

    return fail


def test_a_disk_that_fills_up_leaves_no_draft(launch, monkeypatch, tmp_path):
    monkeypatch.setattr(Path, "write_bytes", lambda path, data: (path.touch(), failing(errno.ENOSPC)()))
    assert [launch(), launch()] == [(2, True), (2, True)]
    assert [path.suffix for path in tmp_path.glob("cache/*/*")] == [".lock"]


def test_no_folder_need_be_writable(launch, monkeypatch):
    monkeypatch.setattr(Path, "mkdir", failing(errno.EROFS))
    assert launch() == (2, True)
    assert compile_cache.cache_folder() is None


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.EWOULDBLOCK], ids=errno.errorcode.get)
def test_a_lock_that_cannot_be_had_is_done_without(launch, monkeypatch, number):
    monkeypatch.setattr(fcntl, "flock", failing(number))
    monkeypatch.setattr(compile_cache, "_PATIENCE", 0.2)
    assert [launch(), launch()] == [(2, True), (2, False)]
