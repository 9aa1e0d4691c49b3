"""Ball arithmetic against exact fractions. Mutants cannot reach compiled code, so the kernel is also interpreted."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import acb, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import BallSystem
from bethecert.verify.compiled import ball_kernel
from bethecert.verify.compiled.ball_polynomials import jacobians, residuals, row_shifts
from bethecert.verify.compiled.balls import Balls, ComplexBalls, sums_of_products

TINY = 2.0**-54


def interpret(monkeypatch):
    def fma(a, b, c):
        return float(Fraction(a) * Fraction(b) + Fraction(c)) if np.isfinite([a, b, c]).all() else np.nan

    monkeypatch.setattr(ball_kernel, "fma", fma)
    monkeypatch.setattr(ball_kernel, "_kernel", lambda: ball_kernel._accumulate)


@pytest.fixture(params=["compiled", "interpreted"])
def kernel(request, monkeypatch):
    if request.param == "interpreted":
        interpret(monkeypatch)
    with np.errstate(all="ignore"):
        yield request.param


def ball(*parts, radius=0.0):
    return Balls(np.array([*parts, radius], float))


def ends(balls):
    *parts, radius = map(Fraction, balls.data.tolist())
    return sum(parts) - radius, sum(parts) + radius


def holds(balls, *values):
    low, high = ends(balls)
    return all(low <= value <= high for value in values)


def ordered(generator, parts, shape):
    sides = generator.normal(size=(2, parts + 1, *shape)) * 2.0 ** (-53 * np.arange(parts + 1))[:, None, None]
    sides[:, -1] = 0
    return ComplexBalls(*map(Balls, sides))


def adversarial(generator, parts, shape):
    """Parts in any order, that cancel, are zero, lie next to a power of two, or make products that underflow."""
    full = (2, parts + 1, *shape)
    mantissas = np.where(generator.random(full) < 0.5, generator.normal(size=full), 1)
    mantissas *= generator.choice([0, 0, 1, -1, 1 + 2.0**-52, 2.0**-53 - 1], full)
    sides = np.ldexp(mantissas, generator.choice([0, 0, -1, -53, -54, -106, -160, -540, -1070, 100], full))
    sides[:, -1] = np.abs(sides[:, -1]) * (generator.random((2, *shape)) < 0.3)
    return ComplexBalls(*map(Balls, sides))


def assert_holds_the_sums(left, right, terms, start):
    """Each side of the result holds the exact range of its sum, in which each term takes its own extremes."""
    sums = sums_of_products(left, right, terms, start.real.shape[0], start)
    for side, k, point in np.ndindex(2, *start.real.shape):
        low, high = ends(start[side][k, point])
        for (_, i, j), first in product(terms[terms[:, 0] == k], range(len(left))):
            sign = -1 if first > side else 1
            corners = product(ends(left[first][i, point]), ends(right[first ^ side][j, point]))
            values = [sign * x * y for x, y in corners]
            low, high = low + min(values), high + max(values)
        assert holds(sums[side][k, point], low, high)
    return sums


@pytest.mark.parametrize("parts", [1, 2, 3, 4])
def test_balls_hold_the_exact_sums_and_are_narrow(kernel, parts):
    generator = np.random.default_rng(parts)
    left, right, start = (ordered(generator, parts, (3, 2)) for _ in range(3))
    sums = assert_holds_the_sums(left, right, generator.integers(0, 3, (5, 3)), start)
    assert max(side.radii.max() for side in sums) < 2.0 ** (16 - 53 * parts)


@pytest.mark.parametrize("parts", [(1, 1, 1), (2, 2, 2), (3, 3, 3), (4, 4, 4), (1, 4, 2), (3, 2, 4)])
@pytest.mark.parametrize("sides", [1, 2])
def test_balls_hold_the_exact_sums_of_adversarial_numbers(kernel, parts, sides):
    generator = np.random.default_rng([sides, *parts])
    left, right, start = (adversarial(generator, each, (3, 40 if kernel == "compiled" else 2)) for each in parts)
    assert_holds_the_sums(left[:sides], right, generator.integers(0, 3, (3, 3)), start)


def test_the_compiled_kernel_does_what_its_source_says(monkeypatch):
    generator = np.random.default_rng(1)
    left, right, start = (adversarial(generator, 4, (3, 19)) for _ in range(3))
    arguments = left, right, generator.integers(0, 3, (3, 3)), 3, start
    compiled = sums_of_products(*arguments)
    interpret(monkeypatch)
    for ours, theirs in zip(compiled, sums_of_products(*arguments), strict=True):
        assert (ours.data == theirs.data).all()


@pytest.mark.parametrize("parts", [2, 3, 4])
def test_what_cancels_leaves_the_leading_part(kernel, parts):
    left, right = (ordered(np.random.default_rng(seed), parts, (2, 3)) for seed in range(2))
    rest = left.times(right, ComplexBalls.around(-left.times(right).rough, parts))
    assert all((side.slack < 1e-9 * np.abs(side.rough)).all() for side in rest)


@pytest.mark.parametrize(("first", "second"), [(1, 0), (0, 1), (1, 1)])
def test_a_product_holds_the_farthest_numbers_of_its_factors(kernel, first, second):
    found = ball(-2, -1, radius=first).times(ball(4, 1, radius=second))
    assert holds(found, -(3 + first) * (5 + second))
    assert found.radii < 1.001 * (6 * first + 4 * second + first * second)


def test_a_radius_holds_what_the_parts_have_no_room_for(kernel):
    assert holds(ball(1).times(ball(1, 2.0**-60)), 1 + Fraction(1, 2**60))
    assert holds(ball(1 + 2.0**-30).times(ball(1 + 2.0**-30)), Fraction(1 + 2.0**-30) ** 2)


def test_a_part_that_is_zero_at_one_point_counts_at_the_others(kernel):
    balls = ComplexBalls.around(np.array([0, 2 + 1j]))
    assert balls.times(balls).rough.tolist() == [0, 3 + 4j]


def test_a_radius_allows_for_its_own_rounding(kernel):
    total = ball(0, radius=1) + ball(0, radius=TINY)
    assert holds(total, 1 + Fraction(TINY))
    assert total.radii < 1.001


def test_a_radius_allows_for_underflow_unless_a_factor_is_zero(kernel):
    small = 2.0**-600
    for factor in (ball(small), ball(0, radius=small)):
        assert holds(factor.times(factor), Fraction(small) ** 2)
        assert factor.times(factor).radii < 2.0**-499
        assert factor.times(ball(0)).radii == ball(0).times(factor).radii == 0


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_ball_that_is_not_finite_spoils_every_product(kernel, bad):
    for first, second in product((ball(bad), ball(1, radius=bad)), (ball(0), ball(2))):
        assert not np.isfinite([first.times(second).most, second.times(first).most]).any()
    assert not np.isfinite(ball(1e200).times(ball(1e200)).most)


def test_operations_broadcast_and_leave_their_operands_alone():
    a, b = np.array([[1 + 2j], [3j]]), np.array([5 - 1j, -2, 7j])
    left, right, addend = ComplexBalls.around(a), ComplexBalls.around(b), ComplexBalls.around(a + b)
    assert (left.times(right, addend).rough == a * b + a + b).all()
    assert (addend.plus(left).rough == 2 * a + b).all()
    assert (left.times(right.real).rough == a * b.real).all()
    assert (left.real.times(right.real, addend.imag).rough == a.real * b.real + (a + b).imag).all()
    assert (addend.real.times(right.real).rough == (a + b).real * b.real).all()
    assert ((addend.real - right.imag).rough == (a + b).real - b.imag).all()
    assert (sums_of_products(left, addend, np.array([[0, 1, 0]]), 2, addend).rough[0] == (a[0] + b) * (1 + 3j)).all()
    assert (addend.rough == a + b).all()
    assert ComplexBalls.joined([addend, addend.at([0])]).rough.tolist() == (a + b)[[0, 1, 0]].tolist()


def test_bounds_on_a_ball_are_rounded_outwards():
    for sign in (1, -1):
        assert 1 + Fraction(TINY) <= Fraction(ball(0, sign, sign * TINY).slack) < 1.001
        assert 1 + Fraction(TINY) <= Fraction(ball(sign, radius=TINY).most) < 1.001
        assert 1 - Fraction(TINY / 4) >= Fraction(ball(sign, radius=TINY / 4).least) > 0.999
    wide = ball(-8, 1, -2, radius=3)
    assert [wide.slack, wide.most, wide.least, ball(1, radius=2).least] == pytest.approx([6, 14, 2, 0], rel=1e-4)
    both = ComplexBalls(wide, ball(1, 0, 0, radius=0.5))
    assert [both.slack, both.most] == pytest.approx([6.5, 15.5], rel=1e-4)
    assert holds(ball(0, radius=1).widened(TINY), 1 + Fraction(TINY))


def test_radii_are_scaled_widened_and_dropped():
    both = ComplexBalls(ball(4, 1, 2, radius=3), ball(8, 0, 1, radius=5))
    assert [ends(side) for side in both.scaled(-2, 1)] == [(-20, -8), (4, 14)]
    assert [side.data.tolist() for side in both.middle()] == [[4, 1, 2, 0], [8, 0, 1, 0]]
    assert [side.data.tolist() for side in both.widened(2)] == [
        pytest.approx(data, rel=1e-4) for data in ([4, 1, 2, 5], [8, 0, 1, 7])
    ]


@pytest.mark.parametrize("parts", [1, 2, 3, 4])
def test_conversions_hold_their_values(parts):
    with ctx.workprec(600):
        values = [arb(1) / 3, -arb(7).sqrt() * 1e9, arb(2, 0.1), arb(2) ** -1100, 1 + arb(2) ** -70 + arb(2) ** -170]
        balls = Balls.holding(values, parts)
        for value, column in zip(values, balls.data.T.tolist(), strict=True):
            assert abs(value - sum(map(arb, column[:-1]))) <= column[-1]
        pairs = ComplexBalls(balls, -balls).in_arb()
        assert all(pair.contains(acb(value, -value)) for pair, value in zip(pairs, values, strict=True))
    assert balls.radii[0] < 2.0 ** (-53 * parts)
    assert Balls.holding([3, 0], parts).radii.tolist() == [0, 0]


@pytest.mark.parametrize("parts", [1, 2, 5])
def test_points_keep_all_their_parts(parts):
    points = np.array([[[4 + 8j, 1 - 1j, TINY - TINY * 1j], [3, 0, 0]]])
    balls = ComplexBalls.of_points(points, parts)
    assert (balls.real.parts, balls.rough.tolist()) == (parts, [[4 + 8j], [3]])
    assert holds(balls.real[0, 0], 5 + Fraction(TINY))
    assert holds(balls.imag[0, 0], 7 - Fraction(TINY))
    assert balls.real.radii[0, 0] == pytest.approx({1: 1, 2: TINY, 5: 0}[parts], rel=1e-4, abs=0)


@np.errstate(all="ignore")
def test_reciprocals_hold_their_values():
    for given in (ball(3, 0, 0), ball(-7e9, 1e-8, 0), ball(2, 0, 0, radius=0.1), ball(1, -0.49, 0)):
        assert holds(given.reciprocal(), *(1 / end for end in ends(given)))
    assert ball(3, 0, 0).reciprocal().radii < 1e-31
    for given in (ball(1, radius=2), ball(0), ball(1, -0.51)):
        assert not given.reciprocal().most < np.inf


def with_balls(*equations):
    return BallSystem("toy", Sector(2, 1), 1, ("x", "y"), (1, 1), (), build=lambda: equations)


@pytest.mark.parametrize("parts", [2, 3, 4])
def test_systems_of_any_degree_are_enclosed(toy, parts):
    points = ordered(np.random.default_rng(0), parts, (2, 3))
    with ctx.workprec(600):
        systems = [
            toy(lambda x, y: (3**60 * x**3 * y * y - 7 * y + 1, x * y - 7 * x + 1)),
            toy(lambda x, y: (x - 2, x + y)),
            with_balls({(0,): acb(1)}, {(1,): acb(4) / 3}),
            with_balls({(0, 1): acb(2, 3).sqrt(), (): acb(5)}, {(0, 1): acb(1) / 3000, (1,): acb(0, 1) / 4096}),
        ]
        for system, point in product(systems, range(3)):
            where, shifts = points.at((slice(None), point)).in_arb(), row_shifts(system)
            for found, polynomials, scales in (
                (residuals(system, points), system.terms, shifts),
                (jacobians(system, points, parts), system.jacobian_terms, np.repeat(shifts, 2).tolist()),
            ):
                for value, terms, shift in zip(
                    found.at((slice(None), point)).in_arb(), polynomials, scales, strict=True
                ):
                    truth = sum(acb(c) * np.prod([acb(1), *(where[i] for i in key)]) for key, c in terms.items())
                    assert value.contains(truth * arb((1, shift)))
                    assert value.rad() <= 2.0 ** (16 - 53 * parts) * (1 + abs(value))


def test_the_doubt_of_a_coefficient_counts():
    system = with_balls({(0,): acb(1), (1,): acb(2) ** -1100}, {(): acb(1, arb(0, 0.25))})
    values = residuals(system, ComplexBalls.around(np.array([[0], [2.0**1000]])))
    assert holds(values.real[0, 0], Fraction(1, 2**100))
    assert holds(values.imag[1, 0], Fraction(1, 4))
