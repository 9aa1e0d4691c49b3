from collections import Counter

import numpy as np
import pytest
from flint import acb, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.expansions import from_balls
from bethecert.verify.boxes import ORDINARY, Boxes, prove
from bethecert.verify.checker.krawczyk import holds_one_solution
from bethecert.verify.compiled import wide
from bethecert.verify.refine import box_from_free

ILL_CONDITIONED = Sector(28, 1)


@pytest.fixture(scope="module")
def hard():
    """One magnon near the origin on a long chain."""
    system = build_system("wronskian", ILL_CONDITIONED)
    with ctx.workprec(600):
        roots = [(arb.pi() * k / ILL_CONDITIONED.length).cot() for k in range(1, 14)]
        return system, np.array([from_balls(box_from_free(system, [acb(-root)]), 2) for root in roots])


def test_what_the_wide_stage_accepts_arb_accepts(hard):
    system, points = hard
    centres, inverse = wide.improve(system, points)
    least, generator, outcomes = wide.prove_boxes(system, centres, inverse)[0], np.random.default_rng(3), []
    for _ in range(3):
        radii, moved = least * 2.0 ** generator.integers(-3, 40, (len(least), 1)), centres.copy()
        moved[..., 3] += radii * generator.uniform(-1, 1, radii.shape) * generator.uniform(0, 1.2, (len(least), 1))
        unique = wide.prove_boxes(system, moved, inverse, radii)[1]
        boxes = Boxes(moved, radii, unique)
        with ctx.workprec(600):
            assert all(holds_one_solution(system, boxes.box(row)) for row in np.flatnonzero(unique))
        outcomes += unique.tolist()
    assert 0.1 < np.mean(outcomes) < 0.9


def test_the_wide_stage_spares_arb(hard):
    counters = Counter()
    assert (prove(*hard, counters).verdicts == ORDINARY).all()
    assert counters["boxes by the wide stage"] > 0 == counters["boxes by Arb"]
