"""Small certificates that ask for much work. `verify` must refute or refuse each within 5 s and 500 MB."""

import gzip
import json
import random
import subprocess
import sys
from pathlib import Path

import pytest
from flint import acb

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.running.memory import PeakMemory
from bethecert.verify.refine import box_from_free
from bethecert.verify.screening import digest

FORGED = Path(__file__).parents[1] / "tests" / "data" / "forged"
NOISE = random.Random(0)


def document(length, magnons, wronskian, chain=None):
    counts = dict.fromkeys(("distinct", "singular", "physical_singular", "physical"), 1)
    head = {"format": "bethecert-certificate", "version": 2, "length": length, "magnons": magnons, "counts": counts}
    head["made_by"] = NOISE.randbytes(60_000).hex()  # so that the file may expand further
    if chain:
        head |= {"chain": chain.to_dict(), "digest": digest(Sector(length, magnons, chain))}
    return head | {"systems": {"wronskian": wronskian}}


def with_pairs(content, pairs):
    """Adds a witness of the right degree for the singular system, so that the sizes add up."""
    content["systems"]["singular"] = {"witness": {"form": [], "modulus": [0] * pairs + [1], "numerators": []}}
    return content


def witness(size, degree, digits):
    """Its linear form is right, so only the equations can refute it."""
    rows = [[2 * degree]] + [["9" * digits] + [0] * (degree - 2) + [row] for row in range(1, size)]
    return {"form": [1] + [0] * (size - 1), "modulus": [-2] + [0] * (degree - 1) + [1], "numerators": rows}


def modular(size, degree):
    rows = [[0, 1]] + [[0] * (degree - row) + [1] for row in range(1, size)]
    modulus = [-2] + [0] * (degree - 1) + [1]
    return {"prime": 2**61 - 1, "form": [1] + [0] * (size - 1), "modulus": modulus, "coordinates": rows}


def false_boxes(size, count, bits):
    first = [[str(NOISE.getrandbits(bits)), str(NOISE.getrandbits(bits)), 1, -bits] for _ in range(size)]
    return [first] + [[[number, 0, 1, -8]] for number in range(0, 4 * count - 4, 4)]


def copies_of_a_true_box():
    balls = box_from_free(build_system("wronskian", Sector(48, 1)), [acb(1)])
    box = [
        [str((ball.real.mid().fmpq() * 2**400).floor()), 0, str(int(abs(ball).abs_upper().fmpq() * 2**80)), -400]
        for ball in balls
    ]
    return document(48, 1, {"boxes": [box] * 47})


IRRATIONAL = {"delta": "0." + "1234567890" * 3, "twist": "0." + "9876543210" * 3}
OPEN = {"delta": IRRATIONAL["delta"], "fields": (IRRATIONAL["twist"], "1/" + "7" * 39)}
FILES = {
    "released-slow-witness": lambda: gzip.decompress((FORGED / "slow-witness.json.gz").read_bytes()),
    "sparse-witness": lambda: with_pairs(document(14, 7, {"witness": witness(14, 429, 70_000)}), 1287),
    "long-witness": lambda: with_pairs(document(64, 2, {"witness": witness(64, 1952, 1)}), 1),
    "short-witness": lambda: with_pairs(document(17, 4, {"short_witness": witness(2, 1700, 90_000)}), 120),
    "modular": lambda: with_pairs(document(20, 3, {"modular": modular(20, 950)}), 19),
    "wide-modular": lambda: with_pairs(document(64, 2, {"modular": modular(64, 1952)}), 1),
    "precise-boxes": lambda: document(48, 1, {"boxes": false_boxes(48, 47, 4096)}),
    "precise-boxes-of-a-chain": lambda: document(
        32, 1, {"boxes": false_boxes(32, 32, 4096)}, bethecert.Chain(**IRRATIONAL)
    ),
    "modular-of-a-chain": lambda: document(32, 2, {"modular": modular(32, 496)}, bethecert.Chain(**OPEN)),
    "witness-of-a-chain": lambda: document(32, 30, {"witness": witness(32, 496, 1)}, bethecert.Chain(**OPEN)),
    "precise-boxes-of-an-open-chain": lambda: document(
        32, 2, {"boxes": false_boxes(32, 496, 4096)}, bethecert.Chain(**OPEN | {"delta": "pi/7"})
    ),
    "precise-roots": lambda: document(5000, 1, {"root_boxes": false_boxes(1, 4999, 4096)}),
    "copies-of-a-true-box": copies_of_a_true_box,
    "long-sector": lambda: document(10**17, 10**16, {}),
    "long-sector-with-a-witness": lambda: document(1000, 1, {"witness": witness(100, 999, 1)}),
    "empty-boxes": lambda: document(22, 11, {"boxes": [[]] * 700_000}),
    "white-space": lambda: (
        json.dumps(document(22, 11, {"boxes": [[]] * 200})).encode().replace(b"[],", b"[]," + b" " * 10**6)
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_a_hostile_certificate(benchmark, note, tmp_path, name):
    content, path = FILES[name](), tmp_path / "hostile.json.gz"
    path.write_bytes(gzip.compress(content if isinstance(content, bytes) else json.dumps(content).encode()))
    del content
    command = [sys.executable, "-m", "bethecert", "verify", "--quiet", path]
    with PeakMemory(include_self=False) as memory:
        done = benchmark.pedantic(subprocess.run, (command,), {"capture_output": True, "text": True}, rounds=1)
    assert (done.returncode, "refuted" in done.stdout) in ((1, True), (2, False)), done.stderr
    note(kilobytes=path.stat().st_size // 1000, peak_megabytes=memory.peak // 10**6)
