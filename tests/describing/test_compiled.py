import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from flint import acb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.describing import proved_boxes
from bethecert.describing.compiled import solutions as many
from bethecert.describing.compiled.shrinking import shrink
from bethecert.describing.request import Request
from bethecert.methods.homotopy.survey import Survey
from bethecert.running.run import Run
from bethecert.verify.boxes import Boxes
from bethecert.verify.compiled.ball_polynomials import row_shifts
from bethecert.verify.refine import tighten

KINDS = {"wronskian": "regular", "singular": "unphysical_singular"}


@pytest.fixture(autouse=True)
def quiet_and_precise():
    with np.errstate(all="ignore"), ctx.workprec(600):
        yield


@cache
def batch(name, length, magnons):
    sector = Sector(length, magnons)
    with Run(jobs=1) as run, ctx.workprec(53):
        labels, boxes = next(Survey([sector], run, keep_boxes=True).conclusions[sector].ordinary(name))
    words = labels.astype(str).tolist() if name == "wronskian" else [None] * len(labels)
    return proved_boxes.Batch(sector, KINDS[name], boxes.take(slice(48)), words[:48], Request(16))


@pytest.mark.parametrize("name", KINDS)
def test_shrunken_boxes_hold_their_solutions_and_show_their_symmetries(name):
    sector, _, boxes, _, _ = batch(name, 10, 5)
    system = build_system(name, sector)
    balls, proved = shrink(system, boxes, 1e-36)
    assert balls.real.data[3, : system.degree].max() < 1e-32
    for row, symmetry in enumerate(proved):
        truth = tighten(system, boxes.box(row).balls(), 300)
        assert all(map(acb.contains, balls.at((slice(None), row)).in_arb(), truth))
        assert bool(symmetry & 1) == all(value.imag.contains(0) for value in truth)
        odd = [value for value, weight in zip(truth, system.weights, strict=True) if weight % 2]
        assert bool(symmetry & 2) == all(value.contains(0) for value in odd)
    assert len(set(proved)) > 1


def test_a_box_that_only_meets_the_real_axis_proves_no_reality():
    sector, kind, boxes, _, _ = batch("singular", 10, 5)
    row = np.argmax(abs(boxes.centres[..., 0].imag).max(axis=1))
    wide = Boxes(boxes.centres[[row]], 1.5 * abs(boxes.centres[[row], :, 0].imag) + 1e-9, boxes.verdicts[[row]])
    assert not shrink(build_system("singular", sector), wide, 1e-26)[1][0] & 1
    enclosure = proved_boxes.BoxEnclosure(sector, kind, wide)
    enclosure.balls = boxes.box(row).balls()
    assert not enclosure.symmetry() & 1


@pytest.mark.parametrize(
    ("name", "length", "magnons", "wanted"),
    [
        ("wronskian", 10, 5, Request(16)),
        ("singular", 10, 5, Request(19, "ilambda", needs_t=True)),
        ("wronskian", 11, 4, Request(2, "2lambda", needs_t=True)),
        ("wronskian", 10, 5, Request(7, "momenta", needs_t=True)),
        ("singular", 11, 4, Request(16, "momenta")),
    ],
)
def test_compiled_descriptions_are_those_of_arb(name, length, magnons, wanted):
    task = batch(name, length, magnons)._replace(request=wanted)
    compiled = pickle.loads(pickle.dumps(task.sector.family.solutions.describe_quickly(task)))
    assert sum(ranked is not None for ranked in compiled) > 0.8 * len(compiled)
    assert all(callable(vars(ranked.solution)["t_text"]) != wanted.needs_t for ranked in compiled if ranked)
    truth = pickle.loads(pickle.dumps([proved_boxes._in_arb(task, row) for row in range(len(compiled))]))
    assert [ranked or other for ranked, other in zip(compiled, truth, strict=True)] == truth


@pytest.mark.parametrize("name", KINDS)
def test_enclosures_give_what_boxes_give(name):
    task = batch(name, 10, 5)
    encloses = [proved_boxes.BoxEnclosure(task.sector, task.kind, task.boxes.take([row])) for row in range(30)]
    described = many.describe_many(task.sector, task.kind, encloses, task.request, task.tableaux[:30])
    assert described == proved_boxes.describe_batch(task)[:30]


@pytest.mark.parametrize("power", [50, 60, 200])
def test_shrinking_holds_where_the_fast_stage_scales_the_equations(power):
    """The paper's chain has such coefficients from N = 54 on."""
    sector, _, boxes, _, _ = batch("wronskian", 10, 5)
    plain = build_system("wronskian", sector)
    system = replace(plain, name=f"times 2^{power}", equations=tuple(each * 2**power for each in plain.equations))
    assert any(row_shifts(system))
    balls, _ = shrink(system, boxes, 1e-36)
    assert balls.real.data[3, : system.degree].max() < 1e-32
    for row in range(12):
        truth = tighten(plain, boxes.box(row).balls(), 300)
        assert all(map(acb.contains, balls.at((slice(None), row)).in_arb(), truth))
