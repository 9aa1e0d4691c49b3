"""Half filling: how the cost of a solution grows, the whole of (24,12), and samples of longer chains."""

import json
import pickle
import time
import tracemalloc

import numpy as np
import pytest

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.gate.ledger import Ledger
from bethecert.gate.receipts import SEAL, Enclosed
from bethecert.methods.homotopy.chunks import Chunk, path_counts
from bethecert.methods.homotopy.proving import work
from bethecert.running.folder import RunFolder
from bethecert.verify.boxes import ORDINARY, Boxes

SPANS, SPAN = 4, 256


@pytest.mark.slow
def test_cost_at_20_over_16(benchmark, note):
    bethecert.count(16, 8)  # compiles the wide stage, which the warm-up of `bench` leaves out
    short, long = benchmark.pedantic(bethecert.bench, ([16, 20],), rounds=1).timings
    costs = [timing.seconds / timing.solutions for timing in (short, long)]
    note(seconds=[round(short.seconds, 2), round(long.seconds, 1)], ratio=round(costs[1] / costs[0], 2))
    assert short.status == long.status == "proved"


@pytest.mark.slow
def test_count_24_12(timed, note):
    result = json.loads(timed("count 24 12 --format json"))
    note(result=result)
    assert result["status"] == "proved"


def sample(sector, folder):
    """The means over all solutions of CPU seconds, bytes in a run folder and bytes of boxes, from a few spans."""
    families, totals = path_counts([sector], physical=False), np.zeros(3)
    for system, members, count in families:
        work(Chunk(system, members, 0, None, range(count // 2, count // 2 + 16)))  # builds the circuits
        spent, solutions = np.zeros(3), 0
        for place in range(SPANS):
            start, started = (2 * place + 1) * count // (2 * SPANS), time.process_time()
            chunk = Chunk(system, members, 0, None, range(start, start + SPAN))
            finished, seconds = work(chunk), time.process_time()
            folder.write(chunk.name, finished.ends)
            stored = (folder.path / f"{chunk.name}.chunk").stat().st_size
            spent += seconds - started, stored, len(pickle.dumps([each.boxes for each in finished.receipts]))
            solutions += sum(len(each.labels) for each in finished.receipts)
        totals += count * spent / solutions
    return totals / sum(count for _, _, count in families)


@pytest.mark.slow
@pytest.mark.parametrize("length", [24, 26, 28, 30])
def test_sample(benchmark, note, tmp_path, length):
    sector = Sector(length, length // 2)
    with RunFolder(tmp_path, [sector], False, 0, SPAN) as folder:
        seconds, stored, boxes = benchmark.pedantic(sample, (sector, folder), rounds=1)
    note(core_ms_each=round(seconds * 1000, 2), folder_bytes_each=round(stored), box_bytes_each=round(boxes))
    assert stored > 0


def test_ledger_memory(benchmark, note):
    generator, chunks, size = np.random.default_rng(0), 128, 2048

    def fill():
        ledger = Ledger(sector := Sector(24, 12), physical=True)
        tracemalloc.start()
        for start in range(0, chunks * size, size):
            centres = generator.normal(size=(size, 24, 1)).astype(complex)
            boxes = Boxes(centres, np.full((size, 24), 2.0**-80), np.full(size, ORDINARY, np.int8))
            rows = np.arange(start, start + size).astype("S24"), boxes.verdicts, boxes.shadows(12)
            ledger.enter(Enclosed(SEAL, sector, "wronskian", "boxes", *rows, boxes, {}))
        held = tracemalloc.get_traced_memory()[0]
        found = ledger.conclude("homotopy")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found.count.physical, held, peak

    solutions, held, peak = benchmark.pedantic(fill, rounds=1)
    note(bytes_each=held // solutions, peak_bytes_each=peak // solutions)
    assert solutions == chunks * size
