import random

import numpy as np
import pytest

from bethecert.algebra.chains.sector import Sector
from bethecert.homotopy.systems.words import tableaux


def slow(line, *expected):
    return pytest.param(line, *expected, marks=pytest.mark.slow)


def test_help(timed):
    assert "Commands" in timed("--help")


def test_first_run(timed, monkeypatch, tmp_path):
    monkeypatch.setenv("BETHECERT_CACHE", str(tmp_path))
    assert "proved" in timed("count 8 4")


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("count 8 4", "proved"),
        ("count 14 7", "proved"),
        ("solve 14 7", "proved"),
        ("table 14", "proved"),
        ("count 16 8", "proved"),
        ("count 18 9", "proved"),
        ("count 18 9 --jobs 1", "proved"),
        slow("count 20 10", "proved"),
        slow("table 20", "proved"),
        slow("count 22 11 --physical", "proved"),
        ("table 14 --method exact", "proved"),
        ("count 10 5 --method total-degree", "numerical"),
        ("count 12 6 --method total-degree", "numerical"),
        slow("count 14 7 --method total-degree", "numerical"),
        ("solve 14 7 --method transfer", "numerical"),
        ("compare 8", "All methods that ran agree"),
        ("state 1000 --ground", "proved"),
    ],
)
def test_command(timed, line, status):
    output = timed(line)
    assert status in output
    assert "incomplete" not in output


@pytest.mark.parametrize("method", ["homotopy", "exact"])
def test_verify(timed, method):
    assert "verified" in timed("verify c.json", before=f"certify 14 7 --method {method} -o c.json")


@pytest.mark.parametrize("seed", range(10))
def test_random_tableau_of_30_sites(timed, seed):
    rank = random.Random(seed).randrange(sum(Sector(30, magnons).expected for magnons in range(16)))
    word = tableaux(30, range(16), np.array([rank]))[0].decode()
    assert "proved" in timed(f"state 30 --tableau {word}")
