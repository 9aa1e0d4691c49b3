"""`make mutants`: change the trusted code in one place at a time, and demand that a test fails.

The tests are collected once. Each mutant gets a fork, in which one function's code is replaced and the tests that
call it run until one fails. No file is edited and nothing is compiled. Arguments narrow the run to the files
whose path holds one of them. Each file in plans/ has these keys:

    files       the source files, as patterns
    only        optional: for a file that is trusted in part, its trusted functions
    tests       test files or single tests, which must be quick
    harmless    a list of tables, each with a `file`, a reason `why`, and either the `mutants` that survive for that
                reason, or whole `functions` that no proof depends on
"""

import ast
import gc
import hashlib
import json
import os
import pickle
import resource
import signal
import sys
import time
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any

import pytest
from mutations import Mutant, mutants

ROOT = Path(__file__).resolve().parents[2]
RECORD = ROOT / "build" / "mutants.json"
"""For each killed mutant, its killer and a digest of both their files. Delete it to try all mutants again."""

_UNFINISHED = "not every mutant was tried"
_MEMORY = 4 << 30
_CACHING = tuple(f"bethecert.{name}" for name in ("algebra", "describing", "families", "judging", "verify"))

Plan = dict[str, Any]


class Trial:
    """The pytest plugin that runs the mutants in place of the tests."""

    def __init__(self, plans: dict[str, Plan]) -> None:
        self.plans, self.faults = plans, [_UNFINISHED]
        self.record: dict[str, list[str]] = json.loads(RECORD.read_text()) if RECORD.exists() else {}
        self.kills: Counter[tuple[str, str, str]] = Counter()

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            return True
        self.items = {item.nodeid: item for item in session.items}
        self.modules = {file: _module(file) for file in self.plans}
        self.profile = self._profile()
        gc.freeze()
        # A test that failed in every fork would seem to kill every mutant.
        if _in_fork(lambda: self._first_failure(list(self.items))) != "":
            pytest.exit("a test fails in a fork with no mutant")
        for file, plan in self.plans.items():
            tried = list(_planned(file, plan))
            survivors = [mutant.name for mutant in tried if not self._is_killed(file, mutant)]
            RECORD.write_text(json.dumps(self.record))
            listed = _harmless(file, plan, "mutants")
            self.faults += [f"{file}: survives: {name}" for name in survivors if name not in listed]
            self.faults += [f"{file}: listed, but no survivor: {name}" for name in listed if name not in survivors]
            print(f"{file}: {len(tried)} mutants, {len(survivors)} survivors", flush=True)
        self.faults.remove(_UNFINISHED)
        return True

    def _profile(self) -> dict[str, tuple[float, set[tuple[str, str]]]]:
        """Each test's seconds, and the functions that it calls."""
        files = {module.__file__: file for file, module in self.modules.items()}
        profile, called = {}, set()

        def trace(frame: FrameType, *_: Any) -> None:
            if file := files.get(frame.f_code.co_filename):
                called.add((file, frame.f_code.co_qualname))

        for name, item in self.items.items():
            _clear_caches()
            started, called = time.process_time(), set()
            sys.settrace(trace)
            passed = _passes(item)
            sys.settrace(None)
            if not passed:
                pytest.exit(f"{name} fails with no mutant")
            profile[name] = (time.process_time() - started, called)
        _clear_caches()
        return profile

    def _first_failure(self, names: list[str]) -> str:
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        for name in names:
            signal.setitimer(signal.ITIMER_PROF, 1 + 10 * self.profile[name][0])
            if not _passes(self.items[name]):
                return name
        return ""

    def _is_killed(self, file: str, mutant: Mutant) -> bool:
        key = f"{file} {mutant.name}"
        last, digest = self.record.pop(key, ("", ""))
        if last in self.items and digest == self._digest(file, last):
            self.record[key] = [last, digest]
            return True
        seconds = {
            name: spent
            for name, (spent, called) in self.profile.items()
            if name.startswith(tuple(self.plans[file]["tests"]))
            and any(at == file and (function == mutant.owner or mutant.owner.isupper()) for at, function in called)
        }
        # A test that killed this mutant before, or its neighbours, is the likeliest to kill it.
        order = sorted(
            seconds, key=lambda name: (name != last, seconds[name] / 2 ** self.kills[file, mutant.owner, name])
        )

        def attempt() -> str:
            try:
                _install(self.modules[file], mutant)
            except (ArithmeticError, TypeError, ValueError):
                return order[0]  # a constant that stops the import
            return self._first_failure(order)

        killer = _in_fork(attempt) if order else ""
        if killer is None:  # it crashed, or never ended
            killer = order[0]
        if killer:
            self.kills[file, mutant.owner, killer] += 1
            self.record[key] = [killer, self._digest(file, killer)]
        return bool(killer)

    def _digest(self, file: str, test: str) -> str:
        return hashlib.sha256((ROOT / file).read_bytes() + self.items[test].path.read_bytes()).hexdigest()


def _plans(patterns: list[str]) -> dict[str, Plan]:
    """The plan of each source file that is asked for."""
    plans = {}
    for path in sorted(Path(__file__).with_name("plans").glob("*.toml")):
        plan = tomllib.loads(path.read_text(encoding="utf-8"))
        for pattern in plan["files"]:
            if not (files := sorted(file.as_posix() for file in Path().glob(pattern))):
                raise SystemExit(f"{path.name}: no file matches {pattern}")
            if twice := plans.keys() & files:
                raise SystemExit(f"{path.name}: {', '.join(twice)} is in another plan too")
            plans |= {file: plan for file in files if any(part in file for part in patterns or [""])}
    return plans


def _module(file: str) -> ModuleType:
    return import_module("bethecert." + file.removeprefix("bethecert/").removesuffix(".py").replace("/", "."))


def _harmless(file: str, plan: Plan, kind: str) -> list[str]:
    return [name for entry in plan.get("harmless", ()) if entry["file"] == file for name in entry.get(kind, ())]


def _planned(file: str, plan: Plan) -> Iterator[Mutant]:
    every = list(mutants(Path(file).read_text(encoding="utf-8")))
    owners = {mutant.owner for mutant in every}
    trusted = set(plan.get("only", {}).get(file, owners))
    if absent := trusted - owners:
        pytest.exit(f"{file} has nothing to change in {', '.join(absent)}")
    trusted -= {*_harmless(file, plan, "functions")}
    return (mutant for mutant in every if mutant.owner in trusted)


def _clear_caches() -> None:
    """Forget whatever the original code has computed, but keep the compiled kernels."""
    for name, module in list(sys.modules.items()):
        for key, value in vars(module).items() if name.startswith(_CACHING) else ():
            if hasattr(value, "cache_clear") and "kernel" not in key:
                value.cache_clear()


def _install(module: ModuleType, mutant: Mutant) -> None:
    """Put the mutant in the place of its original, for every module that has imported it."""
    definition = ast.parse(mutant.source).body[0]
    if isinstance(definition, ast.Assign):
        original = getattr(module, mutant.owner)
        for other in [other for name, other in sys.modules.items() if name.startswith("bethecert.")]:
            if vars(other).get(mutant.owner) is original:
                setattr(other, mutant.owner, eval(ast.unparse(definition.value), vars(module)))
        return
    function: Any = module
    for name in mutant.owner.split("."):
        function = vars(function)[name]
    for wrapper in ("fget", "func", "__func__", "__wrapped__"):
        function = getattr(function, wrapper, function)
    # Within a class, so that the code has the same free variables if it calls super().
    code = compile("class _:\n" + "".join(f" {line}\n" for line in mutant.source.splitlines()), "mutant", "exec")
    for name in ("_", definition.name):
        code = next(part for part in code.co_consts if isinstance(part, CodeType) and part.co_name == name)
    function.__code__ = code


def _passes(item: Any) -> bool:
    item._initrequest()  # or a second run would find its fixtures set up already
    try:
        item.ihook.pytest_runtest_setup(item=item)
        item.ihook.pytest_runtest_call(item=item)
    except (Exception, pytest.fail.Exception):
        return False
    with suppress(KeyError):  # tmp_path looks for the test's report
        item.ihook.pytest_runtest_teardown(item=item, nextitem=item.session)
    return True


def _in_fork(work: Callable[[], Any]) -> Any:
    """The result of `work` in a copy of this process, or None if a signal ended it."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            for descriptor in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
            with os.fdopen(writing, "wb") as stream:
                pickle.dump(work(), stream)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as stream:
        answer = stream.read()
    if os.WIFSIGNALED(os.waitpid(child, 0)[1]):
        return None
    if not answer:
        raise RuntimeError("a mutant could not be installed, or a test was skipped")
    return pickle.loads(answer)


def main() -> int:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # threads do not outlive a fork
    os.chdir(ROOT)
    if not (plans := _plans(sys.argv[1:])):
        raise SystemExit(f"no plan has a file with {' or '.join(sys.argv[1:])} in its path")
    trial, tests = Trial(plans), sorted({test for plan in plans.values() for test in plan["tests"]})
    options = ["-qqs", "--assert=plain", *(f"-pno:{name}" for name in ("cacheprovider", "faulthandler", "benchmark"))]
    RECORD.parent.mkdir(exist_ok=True)
    pytest.main([*options, f"--basetemp={RECORD.with_suffix('')}", *tests], plugins=[trial])
    print(*trial.faults or ["Each survivor is listed as harmless."], sep="\n")
    return int(bool(trial.faults))


if __name__ == "__main__":
    sys.exit(main())
