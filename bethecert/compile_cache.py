"""Keeping compiled kernels on disk. The cache only saves time: nothing that is wrong with it stops a run.

A kernel is one file, written whole or not at all, and loaded only if its checksum holds. Numba's own cache is not
used, because it watches one source file, trusts what it reads, and raises where it cannot write.
"""

import ast
import hashlib
import os
import pickle
import platform
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from types import FunctionType
from typing import Any

_FORMAT = 1
_OPTIONS = {"nogil": True, "fastmath": False, "error_model": "numpy"}
_SETTINGS = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX", "NUMBA_OPT", "NUMBA_BOUNDSCHECK")
_PATIENCE = 120.0
"""Seconds to wait for another process that compiles the same kernel."""
_STARTED = time.time()


def compiled(function: Callable[..., Any], name: str, *, counts_references: bool = True) -> Callable[..., Any]:
    """`function` under numba with strict IEEE arithmetic, cached under `name`.

    A function that makes no array need not count references to arrays, which is slow in an inner loop.
    """
    import numba

    # Numba names its symbols after the function, so each name gets a copy.
    copy = FunctionType(function.__code__, function.__globals__, name)
    copy.__qualname__ = name
    dispatcher = numba.njit(copy, _nrt=counts_references, **_OPTIONS)
    stem = _stem(name, function.__module__)
    if stem is None:
        return dispatcher
    dispatcher._cache = _KernelFiles(stem)

    def call(*arguments: Any) -> Any:
        if not dispatcher.overloads and not is_compiled(name, function.__module__):
            with _turn(stem.with_suffix(".lock")):
                dispatcher.compile(tuple(map(numba.typeof, arguments)))
        return dispatcher(*arguments)

    return call


def is_compiled(name: str, module: str) -> bool:
    """Whether the cache holds an undamaged kernel of this name, built from `module` as it now is."""
    stem = _stem(name, module)
    return stem is not None and any(map(_read, stem.parent.glob(f"{stem.name}-*.kernel")))


@cache
def cache_folder() -> Path | None:
    """This machine's folder in the first writable of $BETHECERT_CACHE, the user's cache and a private temporary one."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    places = [(Path(name), False) for name in [os.environ.get("BETHECERT_CACHE")] if name]
    places.append((Path(home, "bethecert"), False))
    with suppress(OSError):
        places.append((Path(tempfile.gettempdir(), f"bethecert-{user}"), True))
    for base, is_public in places:
        with suppress(OSError):
            base.mkdir(mode=0o700, parents=True, exist_ok=True)
            if is_public and base.lstat().st_uid != user:
                continue  # compiled code that somebody else could have planted
            folder = base / _digest(_toolchain())
            folder.mkdir(exist_ok=True)
            with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
                probe.write(bytes(4096))
            return folder
    return None


def _toolchain() -> str:
    """All but its sources that a kernel's code depends on. The nodes of a cluster may share a home, but not a CPU."""
    from llvmlite import binding

    processor = [platform.machine(), binding.get_host_cpu_name()]
    with suppress(RuntimeError):
        processor.append(binding.get_host_cpu_features().flatten())
    libraries = [version(library) for library in ("numba", "llvmlite", "numpy")]
    settings = [os.environ.get(setting) for setting in _SETTINGS]
    return repr((_FORMAT, _OPTIONS, sys.version, sys.platform, processor, libraries, settings))


def _stem(name: str, module: str) -> Path | None:
    """How the files of a kernel begin, or None if it cannot be cached."""
    folder, key = cache_folder(), _sources_key(module)
    return folder / f"{name}-{key}" if folder and key else None


@cache
def _sources_key(module: str) -> str | None:
    """A digest of `module` and of all that it imports from its own package, directly or not."""
    package = module.partition(".")[0]
    texts: dict[str, bytes] = {}
    waiting = [module]
    try:
        while waiting:
            name = waiting.pop()
            if name in texts or name == __name__ or name.partition(".")[0] != package:
                continue
            spec = find_spec(name)
            if spec is None or spec.origin is None:
                continue
            texts[name] = Path(spec.origin).read_bytes()
            if _STARTED < os.path.getmtime(spec.origin) <= time.time():
                return None  # the file may no longer hold the code that runs
            waiting += _imports(texts[name], package)
    except (OSError, ImportError, SyntaxError, ValueError):
        return None
    return _digest(repr(sorted(texts.items()))) if texts else None


def _imports(source: bytes, package: str) -> Iterator[str]:
    """Names that may be modules which `source` imports."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and node.module.partition(".")[0] == package:
            yield node.module
            if (spec := find_spec(node.module)) and spec.submodule_search_locations:
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


class _KernelFiles:
    """What a numba dispatcher asks of its cache, with one file for each signature."""

    def __init__(self, stem: Path) -> None:
        self.stem = stem
        self.cache_path = str(stem.parent)

    def load_overload(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        if content := _read(self._path(signature)):
            with suppress(Exception):
                # Loading needs numba's runtime, but not its hundreds of implementations, which take long to import.
                rtsys.initialize(context)
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        if not result.library.has_dynamic_globals:  # addresses in this process
            _write(self._path(signature), dumps(result._reduce()))

    def _path(self, signature: Any) -> Path:
        return self.stem.with_name(f"{self.stem.name}-{_digest(str(signature))}.kernel")


def _read(path: Path) -> bytes | None:
    """What `_write` put there, unless it is missing or damaged."""
    with suppress(OSError):
        stored = path.read_bytes()
        if hashlib.sha256(stored[32:]).digest() == stored[:32]:
            return stored[32:]
    return None


def _write(path: Path, content: bytes) -> None:
    draft = path.with_suffix(f".{os.urandom(8).hex()}.draft")
    with suppress(OSError):
        try:
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _turn(lock: Path) -> Iterator[None]:
    """Wait a while for whoever else compiles this kernel. Without a lock, both compile, and no harm is done."""
    deadline = time.monotonic() + _PATIENCE
    with ExitStack() as stack:
        with suppress(OSError, ImportError):
            import fcntl

            stream = stack.enter_context(lock.open("a"))
            while time.monotonic() < deadline:
                with suppress(BlockingIOError):
                    fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(0.1)
        yield


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
