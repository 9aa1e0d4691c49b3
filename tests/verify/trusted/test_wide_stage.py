"""The wide stage, with its kernel interpreted. tests/verify compares the compiled stage with Arb."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, fmpz_mpoly_ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import BallSystem, Rules, System
from bethecert.algebra.expansions import with_parts
from bethecert.verify.boxes import Boxes
from bethecert.verify.compiled import wide, wide_balls
from bethecert.verify.compiled.wide_balls import Balls, sums_of_products


def fma(a, b, c):
    return float(Fraction(a) * Fraction(b) + Fraction(c)) if np.isfinite([a, b, c]).all() else np.nan


@pytest.fixture(autouse=True)
def interpreted(monkeypatch):
    monkeypatch.setattr(wide_balls, "_fma", fma)
    monkeypatch.setattr(wide_balls, "_kernel", lambda: wide_balls._accumulate)


def ball(value, radius=0.0):
    return Balls.exact(np.array(value, complex).reshape(1, 1, -1))._replace(radii=np.array([[radius]], float))


def exactly(balls, number, point=0):
    return [sum(map(Fraction, side)) for side in balls.parts[number, :, :, point].tolist()]


def holds(balls, number, real, imag, point=0):
    ours = exactly(balls, number, point)
    return abs(ours[0] - real) + abs(ours[1] - imag) <= Fraction(balls.radii[number, point])


def times(left, right, parts=2):
    return sums_of_products(left, right, np.zeros((1, 3), np.intp), 1, parts)


@pytest.mark.parametrize("parts", [1, 2, 4])
def test_balls_hold_the_exact_sums_and_are_narrow(parts):
    generator = np.random.default_rng(parts)
    shape, terms = (2, 6, parts), generator.integers(0, 6, (16, 3))
    left, right = (
        Balls.exact(
            (generator.normal(size=shape) + 1j * generator.normal(size=shape)) * 2.0 ** (-53 * np.arange(parts))
        )
        for _ in range(2)
    )
    sums = sums_of_products(left, right, terms, 6, parts)
    assert sums.radii.max() < 2.0 ** (16 - 53 * parts)
    for point in range(2):
        for number in range(6):
            pairs = [(*exactly(left, i, point), *exactly(right, j, point)) for k, i, j in terms if k == number]
            real, imag = sum(a * c - b * d for a, b, c, d in pairs), sum(a * d + b * c for a, b, c, d in pairs)
            assert holds(sums, number, real, imag, point)


@pytest.mark.parametrize(("first", "second"), [(1, 0), (0, 1), (1, 1)])
def test_a_product_holds_the_farthest_numbers_of_its_factors(first, second):
    product = times(ball([2j, 1j], first), ball([4, 1], second))
    assert holds(product, 0, 0, (3 + first) * (5 + second))


def test_a_radius_holds_what_the_parts_have_no_room_for():
    tiny = 2.0**-30
    assert holds(times(ball([1, tiny**2]), ball([1]), parts=1), 0, 1 + Fraction(tiny**2), 0)
    assert holds(times(ball([1 + tiny]), ball([1 + tiny]), parts=1), 0, Fraction(1 + tiny) ** 2, 0)


def test_a_part_that_is_zero_at_one_point_counts_at_the_others():
    balls = Balls.exact(np.array([0, 2 + 1j]).reshape(2, 1, 1))
    assert times(balls, balls).midpoints[:, 0, 0].tolist() == [0, 3 + 4j]


def test_a_radius_allows_for_its_own_rounding():
    small = 2.0**-54
    radii = Balls(np.zeros((2, 2, 1, 1)), np.array([[1.0], [small]]))
    total = sums_of_products(radii, ball([1]), np.array([[0, 0, 0], [0, 1, 0]]), 1, 2)
    assert holds(total, 0, 1 + Fraction(small), 0)


def test_a_radius_allows_for_underflow():
    assert holds(times(ball([2.0**-600]), ball([2.0**-600])), 0, Fraction(1, 2**1200), 0)


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e200])
def test_an_overflow_leaves_no_finite_ball(bad):
    with np.errstate(all="ignore"):
        assert not np.isfinite(times(ball([bad]), ball([1e200])).sizes).any()


def one_equation(polynomial):
    (x,) = fmpz_mpoly_ctx.get(("x",), "lex").gens()
    return System("test", Sector(2, 1), 1, ("x",), (1,), (polynomial(x),))


def accepted(system, centre, radius, inverse):
    centres = with_parts(np.array(centre, complex).reshape(1, 1, -1), wide.PARTS)
    return wide.prove_boxes(system, centres, ball([inverse]), np.array([[radius]]))[1].item()


def test_the_solution_must_be_in_the_box():
    line, radius = one_equation(lambda x: x - 1), 2.0**-150
    assert accepted(line, [1, radius / 2], radius, 1)
    for offset in (1.01, -1.01, 1.01j):
        assert not accepted(line, [1, radius * offset], radius, 1)
    for bad in (0, -radius, np.nan, np.inf):
        assert not accepted(line, [1], bad, 1)


def test_the_test_keeps_its_margins():
    line = one_equation(lambda x: x - 1)
    assert not accepted(line, [1, 0.8 * 2.0**-150], 2.0**-150, 1)
    # The region has the radius 2^−103, and the box's corners are twice its radius away.
    assert accepted(line, [1], 2.0**-104, 1)
    assert not accepted(line, [1], 1.5 * 2.0**-104, 1)


def test_a_negative_radius_is_refused_although_the_inequality_holds():
    assert not accepted(one_equation(lambda x: x - 1), [1], -(2.0**-150), -1)


def test_a_poor_inverse_proves_nothing():
    for inverse in (0, 2.0**-10, np.nan):
        assert not accepted(one_equation(lambda x: x - 1), [1, 2.0**-148], 2.0**-150, inverse)


def test_a_box_with_two_solutions_is_refused():
    pair = one_equation(lambda x: x * (2**120 * x - 1))
    assert not accepted(pair, [0], 2.0**-110, -1)
    # Here the Jacobian hardly moves in the region where it is enclosed, but the box is larger.
    apart = one_equation(lambda x: x * (x - 1))
    assert accepted(apart, [0], 2.0**-110, -1)
    assert not accepted(apart, [0], 2, -1)


def test_what_four_doubles_leave_out_of_a_coefficient_counts():
    def line(doubt):
        terms = ({(0,): acb(1), (): acb(arb(-1, doubt))},)
        return BallSystem("test", Sector(2, 1), 1, ("x",), (1,), (), build=lambda: terms)

    assert accepted(line(2.0**-160), [1], 2.0**-150, 1)
    assert not accepted(line(2.0**-140), [1], 2.0**-150, 1)


def test_a_coefficient_below_the_range_of_doubles_counts():
    terms = ({(0,): acb(2) ** -1100, (): acb(0)},)
    system = BallSystem("test", Sector(2, 1), 1, ("x",), (1,), (), build=lambda: terms)
    assert holds(wide._tables(system)[0].at(ball([2.0**1000]), 2), 0, Fraction(1, 2**100), 0)


def test_only_a_symmetric_system_has_mirror_images():
    boxes = Boxes(np.ones((1, 1, 1), complex), np.ones((1, 1)), np.ones(1, np.int8))
    assert boxes.mirrored(one_equation(lambda x: x * x - 1)).centres.item() == -1
    with pytest.raises(ValueError, match="no mirror symmetry"):
        boxes.mirrored(one_equation(lambda x: x - 1))


def test_mirror_images_need_symmetric_rules(toy):
    def system(**changes):
        return replace(toy(lambda x, y: (x * y - y, y * y - x), degree=2), **{"weights": (2, 1), **changes})

    boxes = Boxes(np.array([[[2j], [3]]]), np.ones((1, 2)), np.ones(1, np.int8))
    assert boxes.mirrored(system()).centres.ravel().tolist() == [2j, -3]
    lopsided = toy(lambda x, y: (x * y - y, y - x), degree=2).equations
    for changes in (
        {"weights": (2, 2)},
        {"weights": (0, 1)},
        {"equations": lopsided},
        {"rules": Rules(pair=(1, 1, 1))},
        {"rules": Rules(pair=(0, 1, 1))},
    ):
        with pytest.raises(ValueError, match="no mirror symmetry"):
            boxes.mirrored(system(**changes))


def test_a_cubic_system_in_two_unknowns(toy):
    system = toy(lambda x, y: (x * x * y - 12, 5 * x - 3 * y - 1))
    centres, inverse = wide.improve(system, np.array([[[2], [3]]] * 2, complex))
    centres[:, 1, 3] = 2.0**-150
    radii, unique = wide.prove_boxes(system, centres, inverse)
    assert unique.all()
    assert 2.0**-150 < radii[0, 1] < 2.0**-145
    assert not wide.prove_boxes(system, centres, inverse, radii * [1, 2.0**-6])[1].any()


def test_an_error_spreads_along_a_row_of_the_matrix(toy):
    system, inverse = toy(lambda x, y: (x, y)), Balls.exact(np.array([1, 1, 0, 1], complex).reshape(1, 4, 1))
    radii = 2.0**-150 * np.array([[[4, 1]], [[1, 4]]])
    assert [wide.prove_boxes(system, np.zeros((1, 2, 4), complex), inverse, r)[1].item() for r in radii] == [
        True,
        False,
    ]
