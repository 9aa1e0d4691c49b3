from dataclasses import dataclass, field

import pytest
from flint import acb, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError
from bethecert.verify import refine
from bethecert.verify.refine import box_from_free, find_box, tighten


@dataclass
class Bent:
    """x² = 2 and y = (x − √2)², so that a step throws y off 0. It records whether each point is in the last box."""

    sector: Sector = field(default_factory=lambda: Sector(2, 1))
    unknowns: tuple = ("x", "y")
    inside: list = field(default_factory=list)

    def values(self, point):
        self.inside.append(all(ball.contains(value) for ball, value in zip(self.region, point, strict=True)))
        x, y = point
        return [x * x - 2, y - (x - acb(2).sqrt()) ** 2]

    def slopes(self, point):
        self.region = point
        return [2 * point[0], acb(0), -2 * (point[0] - acb(2).sqrt()), acb(1)]


@pytest.mark.parametrize("start", [1.42, 1.41 + 0.005j])
@pytest.mark.parametrize("bits", [20, 60, 500])
def test_tightening_expands_only_about_points_where_the_jacobian_was_enclosed(square, start, bits):
    system = Bent()
    x, y = tighten(system, [square(start, 0.01), square(0, 1e-40)], bits)
    assert system.inside
    assert all(system.inside)
    with ctx.workprec(4 * bits + 500):
        assert x.contains(acb(2).sqrt())
        assert y.contains(0)
        assert all(part.rad() < arb((1, -bits)) for value in (x, y) for part in (value.real, value.imag))


def test_balls_that_do_not_contract_are_reported(square):
    with pytest.raises(IncompleteError):
        tighten(Bent(), [square(0, 2), square(0, 1)], 50)


def test_tightened_balls_hold_the_solution_however_few_steps_were_taken(toy, square):
    system = toy(lambda x, y: (x * x - 2, y - x))
    for bits in (8, 12, 30, 45, 70):
        balls = tighten(system, [square(1.42, 0.01), square(1.41 + 0.005j, 0.01)], bits)
        with ctx.workprec(2000):
            assert all(ball.contains(acb(2).sqrt()) for ball in balls)


def test_the_point_of_expansion_is_exact_and_in_the_ball():
    ball = acb(arb(1, 0.5), arb(8, 0.5))
    for wanted, expected in (
        (1.25 + 8.25j, 1.25 + 8.25j),
        (8 + 8.25j, 1 + 8.25j),
        (1.25 + 1j, 1.25 + 8j),
        (8 + 1j, 1 + 8j),
    ):
        assert refine._point_in(ball, acb(wanted)) == expected


@pytest.mark.parametrize("radii", [(2.0**-50, 0), (0, 2.0**-50), (0, 0)])
def test_each_part_of_each_ball_gets_the_bits(toy, radii):
    system, wide = toy(lambda x, y: (x - 1, y - 1)), acb(arb(1, radii[0]), arb(0, radii[1]))
    for balls in ([wide, acb(1)], [acb(1), wide]):
        assert all(max(z.real.rad(), z.imag.rad()) < 2.0**-50 for z in tighten(system, balls, 50))


def test_a_box_is_found_only_by_passing_the_test(toy, monkeypatch):
    system, tried = toy(lambda x: (x * x - 2,)), []
    box = find_box(system, [acb(1.4142)])
    assert box.balls()[0].contains(acb(2).sqrt())
    monkeypatch.setattr(refine, "holds_one_solution", lambda _, box: tried.append(box) or len(tried) == 2)
    assert find_box(system, [acb(1.4142)]) is tried[1]
    assert find_box(system, [acb(1.4142)]) is None


def test_a_start_that_is_no_solution_gives_no_balls(monkeypatch):
    system = build_system("wronskian", Sector(4, 1))
    [root, *_] = box_from_free(system, [acb(0.9)])
    assert root.contains(1)
    assert root.rad() > 0
    monkeypatch.setattr(refine, "holds_one_solution", lambda *_: False)
    assert box_from_free(system, [acb(0.9)]) is None
