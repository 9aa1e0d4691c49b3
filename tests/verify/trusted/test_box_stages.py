"""The verdicts of the box stages, and the shadows of their boxes."""

from collections import Counter

import numpy as np
import pytest
from flint import acb, arb, ctx

from bethecert.algebra.expansions import to_balls
from bethecert.verify import boxes as module
from bethecert.verify.boxes import ORDINARY, SUSPECT, UNPROVED, Boxes, prove
from bethecert.verify.checker.disjoint import overlapping
from bethecert.verify.checker.krawczyk import Box, holds_one_solution
from bethecert.verify.compiled import fast, wide


def boxes(centres, verdicts, radius=2.0**-80, low=(0, 0)):
    points = np.array([[[value, *low]] * 2 for value in centres], complex)
    return Boxes(points, np.full(points.shape[:2], radius), np.array(verdicts, np.int8))


@pytest.mark.parametrize("stages", ["fast", "wide", "arb"])
def test_each_stage_gives_only_verdicts_that_it_has_proved(toy, monkeypatch, stages):
    def failing(_, centres, *__):
        return np.ones(centres.shape[:2]), np.zeros(len(centres), bool)

    for stage in {"fast": [], "wide": [fast], "arb": [fast, wide]}[stages]:
        monkeypatch.setattr(stage, "prove_boxes", failing)
    # The roots ±√2 are ordinary, and i is a pole. The fourth point is far from any solution.
    system = toy(lambda x, y, z: (y - x * x, (y - 2) * (y + 1), z * z - 25 * y))
    points = [[2**0.5, 2, 50**0.5], [1j, -1, 5j], [np.nan, 0, 0], [1e9, 3e9, 1e9], [-(2**0.5), 2, -(50**0.5)]]
    found = prove(system, np.array(points, complex)[..., None], counters := Counter())
    assert found.verdicts.tolist() == [ORDINARY, SUSPECT, UNPROVED, UNPROVED, ORDINARY]
    assert counters[f"boxes by {'Arb' if stages == 'arb' else f'the {stages} stage'}"] >= 2
    with ctx.workprec(found.bits):
        assert all(holds_one_solution(system, found.box(row)) for row in (0, 1, 4))


def test_arb_calls_a_box_ordinary_only_as_a_whole(toy, monkeypatch):
    around_a_pole = Box([acb(0, 1 + 2.0**-20)], [arb(2.0**-19)])
    monkeypatch.setattr(module, "find_box", lambda *_: around_a_pole)
    assert module.prove_in_arb(toy(lambda x: (x * x + 1,)), np.array([[1j]])).verdicts == SUSPECT


@pytest.mark.parametrize("size", [1, 9])
def test_no_part_of_a_proved_centre_is_lost(monkeypatch, size):
    radii, verdicts = np.ones((1, size)), np.array([ORDINARY], np.int8)
    found = iter(Boxes(np.ones((1, size, parts), complex), radii, verdicts) for parts in (4, 8, 4))
    monkeypatch.setattr(fast, "prove_boxes", lambda *_: (1, False))
    monkeypatch.setattr(fast, "prove_ordinary", lambda *_: False)
    monkeypatch.setattr(module, "_prove_wide", lambda *_: [])
    monkeypatch.setattr(module, "prove_in_arb", lambda *_: next(found))
    assert prove(None, np.ones((3, size, 1), complex), Counter()).centres.sum(axis=2).T.tolist() == [[4, 8, 4]] * size


@pytest.mark.parametrize("size", [1, 9])
def test_no_part_of_a_wide_centre_is_lost(monkeypatch, size):
    found = Boxes(np.ones((1, size, wide.PARTS), complex), np.ones((1, size)), np.array([ORDINARY], np.int8))
    monkeypatch.setattr(fast, "prove_boxes", lambda *_: (1, False))
    monkeypatch.setattr(fast, "prove_ordinary", lambda *_: False)
    monkeypatch.setattr(module, "_prove_wide", lambda *_: [(np.array([row]), found) for row in range(2)])
    assert prove(None, np.ones((2, size, 1), complex), Counter()).centres.sum(axis=2).tolist() == [[4] * size] * 2


def test_a_point_is_the_sum_of_all_its_parts():
    assert to_balls(np.array([[1, 2.0**-60, 2.0**-120 * 1j]])) == [acb(1) + 2.0**-60 + 2.0**-120 * 1j]


@pytest.mark.parametrize("shadows", [lambda boxes: boxes.shadows(1), Boxes.exact_shadows], ids=["doubles", "exact"])
@pytest.mark.parametrize("side", [1, -1, 1j])
def test_shadows_hold_the_radii_and_the_low_parts(shadows, side):
    point = shadows(boxes([1 + 0.25 * side], [ORDINARY]))
    for other in ({"radius": 0.25}, {"low": (0.25 * side, 0)}, {"low": (0, 0.25 * side)}):
        assert len(overlapping(np.concatenate([point, shadows(boxes([1], [SUSPECT], **other))]))) == 2
    assert not len(overlapping(shadows(boxes([1, 1 + 0.25 * side], [ORDINARY, SUSPECT]))))


def test_each_box_has_its_own_exact_shadow_and_a_lost_row_needs_none():
    found = boxes([1, np.nan, 1 + 2.0**-40, 1], [ORDINARY, UNPROVED, ORDINARY, SUSPECT])
    found.radii[1] = np.nan
    assert overlapping(found.exact_shadows()[[0, 2, 3]]).tolist() == [0, 2]
