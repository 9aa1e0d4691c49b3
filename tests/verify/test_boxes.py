from collections import Counter

import numpy as np
import pytest
from flint import acb, arb, ctx
from hypothesis import given, strategies

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.expansions import to_balls, with_parts
from bethecert.verify.boxes import SUSPECT, UNPROVED, prove
from bethecert.verify.checker.disjoint import overlapping, shadows
from bethecert.verify.checker.krawczyk import Box, holds_one_solution, residual
from bethecert.verify.checker.special import is_ordinary
from bethecert.verify.compiled import fast
from bethecert.verify.compiled.coefficient_tables import tables
from bethecert.verify.refine import tighten

SECTOR = Sector(8, 4)
BOTH = pytest.mark.parametrize("name", ["wronskian", "singular"])


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(400):
        yield


@BOTH
def test_a_moved_box_is_refused(surveyed, name):
    system, boxes = build_system(name, SECTOR), surveyed(name, 8, 4)[0]
    for row in range(len(boxes.radii)):
        box = boxes.box(row)
        assert holds_one_solution(system, box)
        for index, radius in enumerate(box.radii):
            for direction in (3, 3j):
                centre = [value + (at == index) * radius * acb(direction) for at, value in enumerate(box.centre)]
                assert not holds_one_solution(system, Box(centre, box.radii))


@pytest.mark.parametrize("bad", ["nan", "inf"])
def test_a_ball_that_is_not_finite_is_refused(surveyed, bad):
    system, box = build_system("wronskian", SECTOR), surveyed("wronskian", 8, 4)[0].box(0)
    assert not holds_one_solution(system, Box([acb(bad), *box.centre[1:]], box.radii))
    assert not holds_one_solution(system, Box(box.centre, [arb(bad), *box.radii[1:]]))
    assert not is_ordinary(system, [acb(bad), *box.centre[1:]])
    assert prove(system, np.full((1, 8, 2), float(bad), complex), Counter()).verdicts == [UNPROVED]


@pytest.mark.parametrize("radius", [0, -1, 64])
def test_an_empty_box_and_one_with_many_solutions_are_refused(surveyed, radius):
    system, boxes = build_system("wronskian", SECTOR), surveyed("wronskian", 8, 4)[0]
    assert not holds_one_solution(system, Box(boxes.box(0).centre, [arb(radius)] * 8))
    assert not fast.prove_boxes(system, with_parts(boxes.centres, 2), np.full(boxes.radii.shape, float(radius)))[
        1
    ].any()


@pytest.mark.parametrize(("name", "length", "magnons"), [("wronskian", 8, 4), ("singular", 8, 4), ("singular", 9, 4)])
def test_special_solutions_are_never_called_ordinary(surveyed, name, length, magnons):
    system, found = build_system(name, Sector(length, magnons)), surveyed(name, length, magnons)[1]
    assert found.suspects(name)
    for boxes in found.suspects(name).values():
        assert not is_ordinary(system, tighten(system, boxes.box(0).balls(), 300))
        assert prove(system, boxes.centres, Counter()).verdicts == [SUSPECT]


def test_a_repeated_root_is_never_called_ordinary():
    system, point = build_system("wronskian", SECTOR), [*np.poly([3, 3, -1, 5])[:0:-1], 0, 0, 0, 0]
    assert not is_ordinary(system, [acb(value) for value in point])
    assert not fast.prove_ordinary(
        system, with_parts(np.array(point, complex)[None, :, None], 2), np.full((1, 8), 1e-30)
    )


@BOTH
def test_what_the_fast_stage_accepts_arb_accepts(surveyed, name):
    system, boxes = build_system(name, Sector(12, 5)), surveyed(name, 12, 5)[0].take(slice(0, None, 3))
    generator, accepted = np.random.default_rng(5), []
    for _ in range(4):
        radii = boxes.radii * 2.0 ** generator.integers(-4, 70, (len(boxes.radii), 1))
        centres = with_parts(boxes.centres, 2)
        noise = generator.normal(size=radii.shape) + 1j * generator.normal(size=radii.shape)
        centres[..., 1] += radii * noise * generator.uniform(0, 0.7, (len(radii), 1))
        unique = fast.prove_boxes(system, centres, radii)[1]
        ordinary = fast.prove_ordinary(system, centres, radii)
        trial = boxes._replace(centres=centres, radii=radii)
        assert all(holds_one_solution(system, trial.box(row)) for row in np.flatnonzero(unique))
        assert all(is_ordinary(system, trial.box(row).balls()) for row in np.flatnonzero(unique & ordinary))
        accepted += unique.tolist()
    assert 0.1 < np.mean(accepted) < 0.9


@BOTH
def test_compiled_residuals_keep_to_their_error_bound(surveyed, name):
    system, centres = build_system(name, Sector(12, 5)), with_parts(surveyed(name, 12, 5)[0].centres[:40], 2)
    table = tables(system)[0]
    values = table.close_values(centres)
    bounds = table.errors(fast.size(centres).sum(axis=-1), (4 * table.terms + 64) * fast.UNIT**2)
    for centre, ours, allowed in zip(centres, values, bounds + 2 * fast.UNIT * np.abs(values) + 1e-120, strict=True):
        for exact, value, bound in zip(residual(system, to_balls(centre)).entries(), ours, allowed, strict=True):
            assert abs(exact - acb(value)) < bound


@given(strategies.lists(strategies.tuples(strategies.integers(-9, 9), strategies.integers(0, 2)), max_size=12))
def test_boxes_that_meet_are_always_found(intervals):
    middles, radii = (np.array([[pair[side]] for pair in intervals], float).reshape(-1, 1) for side in (0, 1))
    meeting = np.abs(middles - middles.T) <= radii + radii.T
    assert set(np.flatnonzero(meeting.sum(axis=1) > 1)) <= set(overlapping(shadows(middles + 0j, radii)))


def test_a_duplicate_and_a_nan_are_found_among_good_boxes(surveyed):
    good = surveyed("singular", 8, 4)[0].shadows(2)
    assert not len(overlapping(good))
    assert overlapping(np.concatenate([good, good[4:5], good[:1] * np.nan])).tolist() == [4, len(good), len(good) + 1]
