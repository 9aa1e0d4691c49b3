import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from math import comb

import flint
import mpmath
import numpy as np
import pytest

import bethecert
from bethecert.methods.homotopy import proving, suspects


def test_the_table_to_14_is_proved(cli, reference_counts):
    outcome = cli("table", 14, "--format", "json")
    rows = json.loads(outcome.out)
    names = ("distinct", "singular", "physical_singular", "physical")
    assert {(row["length"], row["magnons"]): tuple(map(row.get, names)) for row in rows} == reference_counts
    assert {row["status"] for row in rows} == {"proved"}
    assert outcome.status == 0


def test_the_table_points_out_the_misprints_and_nothing_else(cli):
    remarks = [
        line.split()[:2] + line.split("prints ")[1:] for line in cli("table", 12).out.split("\n") if "prints" in line
    ]
    assert remarks == [["12", "3", "(163, 10, 1; 154)"], ["12", "5", "(456, 163, 4; 297)"]]


@pytest.mark.parametrize(("length", "magnons"), [(10, 5), pytest.param(14, 7, marks=pytest.mark.slow)])
def test_output_depends_on_neither_seed_nor_workers(cli, length, magnons):
    runs = [(seed, jobs) for seed in range(5) for jobs in (1, 2)]
    assert len({cli("solve", length, magnons, "--format", "json", "--seed", s, "-j", j).out for s, j in runs}) == 1


@pytest.mark.parametrize("length", range(2, 13))
def test_the_published_roots_are_ours_but_for_their_known_defects(shared, solved, length):
    for magnons in range(1, length // 2 + 1):
        rows = [line.split() for line in (shared / f"published-roots/BetheRootsL{length}M{magnons}.txt").open()]
        solutions, partners, mislabelled = solved(length, magnons), [], []
        for (label, *real), imag in zip(rows[::2], rows[1::2], strict=True):
            gaps = np.abs(solutions.roots_array()[:, :, None] - (np.array(real, float) + 1j * np.array(imag, float)))
            distances = np.maximum(gaps.min(axis=1).max(axis=1), gaps.min(axis=2).max(axis=1))
            (partner,) = np.flatnonzero(distances < 1e-4)
            partners.append(partner)
            if solutions[partner].kind != ("regular", "unphysical_singular", "physical_singular")[label.count("*")]:
                mislabelled.append(int(label))
        lacking = [solutions[index].roots_text[0][0][:16] for index in set(range(len(solutions))) - set(partners)]
        assert lacking == ["-1.3167482976665"] * ((length, magnons) == (12, 3))
        assert len(partners) - len(set(partners)) == ((length, magnons) == (12, 5))
        unstarred = {3: [66, 78], 4: [80, 96], 5: [2, 52, 72, 154, 235, 269, 271, 300, 301, 456]}
        assert mislabelled == (unstarred.get(magnons, []) if length == 12 else [])


def test_200_digits_satisfy_the_papers_equations(solved):
    with mpmath.workdps(260):
        for solution in solved(10, 5, digits=200):
            roots, point = solution.roots, mpmath.mpc(0.3, 0.2)
            for k, root in enumerate(roots):
                gaps = [root - other for j, other in enumerate(roots) if j != k]
                left, right = ((root + s / 2) ** 10 * mpmath.fprod(gap - s for gap in gaps) for s in (1j, -1j))
                size = (abs(root) + 1) ** 10 * mpmath.fprod(abs(gap) + 1 for gap in gaps)
                assert abs(left - right) < mpmath.mpf(10) ** -198 * size
            q, t = (
                [mpmath.polyval(c[::-1], point + shift) for shift in (0, -1j, 1j)] for c in (solution.q, solution.t)
            )
            assert abs(q[0] - mpmath.fprod(point - root for root in roots)) < 1e-194
            assert abs(t[0] * q[0] - (point + 0.5j) ** 10 * q[1] - (point - 0.5j) ** 10 * q[2]) < 1e-190


def test_digits_are_right_to_the_last_one(solved):
    for short, long in zip(solved(10, 5, digits=5), solved(10, 5, digits=200), strict=True):
        for a, b in zip(*(np.ravel(s.roots_text + s.q_text + s.t_text) for s in (short, long)), strict=True):
            assert abs(Decimal(a) - Decimal(b)) <= Decimal("0.50001").scaleb(Decimal(a).adjusted() - 4)


def test_thousands_of_digits():
    root = bethecert.solve(4, 2, digits=6000)[0].roots[1]
    with mpmath.workdps(6010):
        assert abs(12 * root**2 - 1) < mpmath.mpf(10) ** -5998


def test_solutions_that_look_equal_are_pointed_out(solved):
    assert "look like another" in solved(30, 1, digits=1).notes[0]
    assert solved(10, 5).notes == ()


def test_selection(solved):
    everything = list(solved(8, 4))
    assert list(solved(8, 4, kind="unphysical_singular")) == everything[14:]
    assert list(solved(8, 4, physical=True)) == everything[:14]
    assert list(solved(8, 4, momentum=-4, lowest=2)) == [s for s in everything if s.momentum == 4][:2]
    assert solved(8, 4, physical=True).counts.numbers == (None, None, 3, 14)
    assert list(np.diff(solved(8, 4).energies_array()[:14]) >= 0) == [True] * 13


@pytest.mark.parametrize(
    ("length", "magnons"),
    [(2, 0), (2, 1), (9, 0), (30, 1), (23, 2), (24, 3), (30, 2), pytest.param(40, 2, marks=pytest.mark.slow)],
)
def test_edge_and_thin_sectors(length, magnons):
    solutions = bethecert.solve(length, magnons)
    assert solutions.status == "proved"
    rule = sum(sign * comb(length - 2, magnons - k) for sign, k in ((1, 1), (-1, 2)) if magnons >= k)
    assert np.nansum(solutions.energies_array()) == pytest.approx(-length * rule)
    if magnons == 2:
        assert solutions.counts.distinct == (length**2 - 3 * length + 1 - (-1) ** length) // 2


def test_a_starved_ladder_is_incomplete(cli, monkeypatch):
    monkeypatch.setattr("bethecert.methods.homotopy.is_thin", lambda sector: False)
    outcome = cli("count", 28, 2, "--max-bits", 53, "--format", "json", "-j", 1)
    assert (outcome.status, json.loads(outcome.out)["status"]) == (3, "incomplete")
    assert "lost" in json.loads(outcome.out)["reason"]


def sabotage(monkeypatch, damage, always):
    track = proving.track

    def damaged(chunk, counters):
        for sector, (labels, points) in track(chunk, counters):
            if always or not chunk.care:
                damage(points)
            yield sector, (labels, points)

    monkeypatch.setattr(proving, "track", damaged)


@pytest.mark.parametrize(
    "damage", [lambda p: p.__setitem__(0, np.nan), lambda p: p.__setitem__(0, p[-1])], ids=["lost", "jumped"]
)
def test_a_bad_path_is_tracked_again_and_never_counted(monkeypatch, solved, damage):
    truth = solved(9, 4)
    with monkeypatch.context() as patch:
        sabotage(patch, damage, always=False)
        assert bethecert.solve(9, 4, jobs=1) == truth
    sabotage(monkeypatch, damage, always=True)
    result = bethecert.solve(9, 4, jobs=1)
    assert result.status == "incomplete"
    assert set(result) < set(truth)
    assert len(result) == result.counts.distinct


def test_without_a_witness_nothing_is_proved(monkeypatch):
    monkeypatch.setattr(suspects, "guess_witness", lambda points, degree: None)
    count = bethecert.count(6, 3)
    assert (count.status, count.physical_singular) == ("incomplete", 0)


def test_results_pickle_and_precision_is_left_alone():
    before = flint.ctx.prec, mpmath.mp.prec
    with ThreadPoolExecutor(3) as threads:
        results = [bethecert.solve(8, 4, digits=50, executor=threads), bethecert.table(5)]
    results += [bethecert.state(6, ground=True), bethecert.eliminant(6, 3), bethecert.ideal(6, 3), bethecert.compare(4)]
    results += [bethecert.check(4, [[0.288675, -0.288675]])]
    assert pickle.loads(pickle.dumps(results)) == results
    assert isinstance(results[0][0].energy, mpmath.mpf)
    assert (flint.ctx.prec, mpmath.mp.prec) == before


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import bethecert\nprint('start')\nprint(bethecert.count(14, 6, jobs=2).numbers)\n")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True, cwd=tmp_path)
    assert (done.stdout, done.stderr) == ("start\n(1701, 715, 15, 1001)\n", "")


def test_every_public_name_loads_and_verify_stays_a_function():
    from bethecert.verify import boxes  # noqa: F401

    assert all(callable(getattr(bethecert, name)) for name in bethecert.__all__)
