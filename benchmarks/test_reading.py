"""Reading alone: 9,996 sets of 6 complex roots, four times as many, the refusal of too many, and hostile files."""

import io
import json
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bethecert
from bethecert.judging.cases import Standard
from bethecert.judging.one_set import solves
from bethecert.reading.pipeline import read_roots
from bethecert.reading.root_sets import Wishes

HOSTILE = Path(__file__).parents[1] / "tests/data/hostile_files.py"
# In a process of its own, whose start and whose building of the file are not timed.
MEASURE = """
import io, runpy, sys, time
import bethecert
from bethecert.running.memory import PeakMemory

source = runpy.run_path(sys.argv[1])["CASES"][sys.argv[2]][0]()
with PeakMemory() as memory:
    start = time.process_time()
    try:
        outcome = bethecert.check(6, io.BytesIO(source) if isinstance(source, bytes) else source, jobs=1).verdicts
    except bethecert.BethecertError as error:
        outcome = error
    seconds = time.process_time() - start
print(f"{seconds:.1f}", memory.peak // 10**6, outcome)
"""
CASES = runpy.run_path(str(HOSTILE))["CASES"]

WRITERS = {
    "savetxt": np.savetxt,
    "pairs": lambda stream, roots: np.savetxt(stream, roots.view(float)),
    "python": lambda stream, roots: stream.write(str(roots.tolist()).encode()),
    "pandas": lambda stream, roots: pd.DataFrame(roots).to_csv(stream),
    "json": lambda stream, roots: stream.write(json.dumps(np.dstack([roots.real, roots.imag]).tolist()).encode()),
    "npy": np.save,
}


@pytest.fixture(scope="module")
def roots():
    return bethecert.solve(12, 6).roots_array()


def read(content):
    return read_roots(io.BytesIO(content), Wishes(12), lambda item, name, _: solves(item, Standard(12, name)))


@pytest.mark.parametrize(("form", "count"), [*((form, 9_996) for form in WRITERS), ("savetxt", 39_984)])
def test_reading(benchmark, roots, form, count):
    stream = io.BytesIO()
    WRITERS[form](stream, np.resize(roots, (count, 6)))
    file = benchmark.pedantic(read, (stream.getvalue(),), rounds=1)
    assert [item.size for item in file.sets] == [6] * count


def test_refusal(benchmark):
    content = b"0.1234567890123456 -0.1234567890123456\n" * 1_100_000
    benchmark.pedantic(pytest.raises, (bethecert.LimitError, read, content), rounds=1)


@pytest.mark.parametrize("name", CASES)
def test_small_files_that_ask_for_much_work(benchmark, note, name):
    command = [sys.executable, "-c", MEASURE, HOSTILE, name]
    output = benchmark.pedantic(subprocess.check_output, (command,), {"text": True}, rounds=1)
    seconds, megabytes, outcome = output.split(maxsplit=2)
    note(cpu_seconds=seconds, peak_megabytes=megabytes)
    assert str(CASES[name][1]) in outcome
