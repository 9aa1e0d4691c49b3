import pickle
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.describing import proved_boxes
from bethecert.describing.compiled import ball_kernel, solutions as many
from bethecert.describing.compiled.ball_arrays import Balls, ComplexBalls
from bethecert.describing.compiled.digits import rounded
from bethecert.describing.compiled.polynomials import observables, zeros_of
from bethecert.describing.compiled.shrinking import shrink
from bethecert.describing.decimals import to_text
from bethecert.describing.request import Request
from bethecert.methods.homotopy.survey import Survey
from bethecert.running.run import Run
from bethecert.verify.boxes import Boxes
from bethecert.verify.compiled.coefficient_tables import row_shifts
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


def ends(balls):
    columns = [list(map(Fraction, column)) for column in balls.data.T.tolist()]
    return [(sum(column[:3]) - column[3], sum(column[:3]) + column[3]) for column in columns]


@pytest.mark.parametrize("radius", [0, 1e-40, 0.3])
@pytest.mark.parametrize("gap", [1e-16, 1e-3])
@pytest.mark.parametrize("scale", [1, 1e-160])
def test_the_kernel_holds_every_value(radius, gap, scale):
    data = np.random.default_rng(1).normal(size=(3, 4, 60)) * np.array([1, gap, gap**2, radius])[:, None] * scale
    data[:, 3] = abs(data[:, 3])
    a, b, c = map(Balls, data)
    for addend in (c, -a.times(b).middle()):
        for xs, ys, zs, (low, high) in zip(*map(ends, (a, b, addend, a.times(b, addend))), strict=True):
            assert all(low <= x * y + z <= high for x in xs for y in ys for z in zs)
            assert radius or gap > 1e-9 or high - low < 1e-44


@pytest.fixture
def plain_kernel(monkeypatch):
    """Mutation tests cannot reach compiled code."""
    monkeypatch.setattr(ball_kernel, "_fma", lambda a, b, c: float(Fraction(a) * Fraction(b) + Fraction(c)))
    return ball_kernel._multiply_add


def test_the_plain_kernel_has_every_term_of_its_bound(plain_kernel):
    data = np.random.default_rng(2).normal(size=(3, 4, 20)) * np.array([1, 1e-16, 1e-32, 0])[:, None]
    data[1, :, 0], data[2, :, 0], out = 0, 0, np.empty((4, 20))
    plain_kernel(*data, out)
    for a, b, c, radius in zip(*(part.T.tolist() for part in data), out[3], strict=True):
        products = [
            (x * y, Fraction(x) * Fraction(y) - Fraction(x * y)) for x, y in ((a[0], b[0]), (a[0], b[1]), (a[1], b[0]))
        ]
        third = [products[1][1], products[2][1], a[0] * b[2], a[1] * b[1], a[2] * b[0], c[2]]
        total = float(Fraction(products[0][0]) + Fraction(c[0]) - Fraction(products[0][0] + c[0]))
        for term in (float(products[0][1]), products[1][0], products[2][0], c[1]):
            third.append(Fraction(total) + Fraction(term) - Fraction(total + term))
            total += term
        bound = 11 * 2.0**-53 * sum(map(abs, third)) + abs(a[1] * b[2]) + abs(a[2]) * (abs(b[1]) + abs(b[2]))
        assert radius == pytest.approx(bound, rel=1e-9, abs=0)


def test_the_plain_kernel_holds_every_value(plain_kernel):
    """Each part in turn is the largest, so each error term matters."""
    generator = np.random.default_rng(0)
    data = generator.normal(size=(3, 4, 500)) * generator.choice([0, 0, 1, 1e-16, 1e-32], size=(3, 4, 500))
    data[:, 3, :300] = 0
    data[:, 3], out = abs(data[:, 3]), np.full((4, 500), np.nan)
    data[:2, :, :10] *= 1e-170
    data[:, :, 300:304] = 0
    data[[0, 1], [3, 0], 300] = data[[0, 1], [0, 3], 301] = 1e-170
    data[[0, 1], 0, 302], data[[0, 1], 0, 303] = (1, 2.0**-1074), (2.0**-1074, 0.5)
    plain_kernel(*data, out)
    for xs, ys, zs, (low, high) in zip(*(ends(Balls(part)) for part in (*data, out)), strict=True):
        assert all(low <= x * y + z <= high for x in set(xs) for y in set(ys) for z in set(zs))
    a, b, c = (abs(part).sum(axis=0) for part in data)
    assert (out[3] <= 1.001 * ((a * data[1, 3] + b * data[0, 3] + data[2, 3]) + a * b + 1e-14 * c) + 1e-100).all()
    assert (out[3, ((a == 0) | (b == 0)) & (c == 0)] == 0).all()


def test_reciprocals_and_conversions_hold_their_values():
    values = [arb(1) / 3, -arb(7).sqrt() * 1e9, arb(2, 0.1)]
    balls = Balls.holding(values)
    assert all(ball.contains(value) for ball, value in zip(balls.in_arb(), values, strict=True))
    for xs, (low, high) in zip(ends(balls), ends(balls.reciprocal()), strict=True):
        assert all(low <= 1 / x <= high for x in xs)
    assert not (Balls.holding([arb(1, 2), 0]).reciprocal().most < np.inf).any()


@pytest.mark.parametrize("digits", [1, 3, 14, 16, 19])
def test_rounding_agrees_with_arb_or_declines(digits):
    generator = np.random.default_rng(digits)
    plain = [arb(x) / 3 * arb(10) ** int(e) for x, e in zip(generator.normal(size=80), range(-40, 40), strict=True)]
    plain += [arb(0), arb(1), arb(-1000), 1 - arb(10) ** -25, 1 - arb(10) ** -digits]
    tie = 1 + 5 * arb(10) ** -digits
    plain += [tie + side * arb(10) ** -35 for side in (1, -1)]
    hard = [1 + arb(10) ** -power for power in range(10, 22)] + [arb(10) ** 200 / 3, arb(10) ** -200 / 3]
    result = rounded(Balls.holding(plain + hard), digits)
    assert result.sure[: len(plain) - 2].all()
    for value, text, sure in zip(plain + hard, result.texts(), result.sure, strict=True):
        assert not sure or text == to_text(value, digits)
    assert not rounded(Balls.holding([tie, arb(0, 1e-300), arb(3, 0.6), arb("nan")]), digits).sure.any()


def polynomial(roots, radius=0.0):
    values = acb_poly.from_roots(roots).coeffs()
    sides = (Balls.holding([getattr(value, side) for value in values])[:, None] for side in ("real", "imag"))
    return ComplexBalls(*sides).widened(radius)


def test_zeros_are_enclosed_and_close_ones_declined():
    roots, none = [acb(1, 2) / 3, acb(-2) / 7, acb(5, -1) / 9], np.zeros(1, np.int64)
    zeros, sure = zeros_of(polynomial([root + 1e-12 for root in roots], 1e-11), none, False)
    assert sure.all()
    assert all(any(ball.contains(root) for ball in zeros.at((slice(None), 0)).in_arb()) for root in roots)
    assert not zeros_of(polynomial([*roots, roots[0] + 1e-7], 1e-13), none, False)[1].any()
    assert not zeros_of(polynomial([*roots, acb(1e-20, 1)]), none, True)[1].any()
    assert not observables(6, polynomial([acb(1)], 0.2), False)[2].any()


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
