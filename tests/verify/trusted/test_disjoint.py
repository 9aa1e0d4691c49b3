from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, ctx

from bethecert.verify.checker import disjoint
from bethecert.verify.checker.disjoint import exact_shadow, overlapping, shadow_of_balls, shadows

exact = np.vectorize(Fraction, otypes=[object])


def assert_holds(shadow, values, radii):
    """The exact images of the box with these real and then imaginary parts lie in the shadow."""
    weights = exact(disjoint._weights(len(values)))
    centre, reach = np.array(values, object) @ weights, np.array(radii, object) @ abs(weights)
    assert (exact(shadow[:, 0]) <= centre - reach).all()
    assert (centre + reach <= exact(shadow[:, 1])).all()


@pytest.mark.parametrize(("size", "radius"), [(1, 0), (0, 1), (1e30, 1e10), (1, 1e-3)])
def test_a_shadow_holds_the_exact_images_of_its_box(size, radius):
    generator = np.random.default_rng(0)
    values, radii = size * generator.normal(size=(6, 8)), radius * generator.random((6, 4))
    for row, reach, shadow in zip(values, radii, shadows(values[:, :4] + 1j * values[:, 4:], radii), strict=True):
        assert_holds(shadow, exact(row), exact([*reach, *reach]) + abs(exact(row)) / 2**50)


def test_a_ball_too_small_for_doubles_keeps_its_place():
    tiny = arb((1, -1200))
    assert_holds(shadow_of_balls([acb(tiny, arb(0, tiny))])[0], [Fraction(1, 2**1200), 0], [0, Fraction(1, 2**1200)])


@pytest.mark.parametrize("radii", [(1, 0), (0, 1)])
def test_the_shadow_of_balls_takes_both_radii(radii):
    assert_holds(shadow_of_balls([acb(arb(3, radii[0]), arb(-5, radii[1]))])[0], [3, -5], radii)


def test_points_that_differ_in_any_part_are_apart():
    points = [[acb(a), acb(b)] for a in (0, 1, 1j, -1) for b in (0, 1, 1j, -1)]
    for shadow in (shadow_of_balls, exact_shadow):
        assert not len(overlapping(np.concatenate([shadow(point) for point in points])))


def test_exact_shadows_see_a_small_change_beside_a_large_coordinate(square):
    wide, step = square(1e60, 1e15), acb(2) ** -100
    points = [[wide, acb(1)], [wide, 1 + step], [wide, 1 + 1j * step], [wide * (1 + step), acb(1)]]
    assert not len(overlapping(np.concatenate([exact_shadow(point) for point in points])))


@pytest.mark.parametrize("centre", [0, 3 - 2j, -1e40])
def test_an_exact_shadow_holds_those_of_the_points_of_its_box(square, corners, centre):
    radius = 2.0**-20 * (1 + abs(centre))
    [outer] = exact_shadow([square(centre, radius)])
    for [offset] in corners([radius]):
        with ctx.workprec(400):
            [inner] = exact_shadow([acb(centre) + offset])
        assert (outer[:, 0] <= inner[:, 0]).all()
        assert (inner[:, 1] <= outer[:, 1]).all()


@pytest.mark.parametrize("kind", [float, object])
def test_exactly_the_boxes_that_meet_are_found(kind):
    generator = np.random.default_rng(1)
    for count in [*range(8)] * 6:
        lower = generator.integers(0, 5, (count, 3))
        upper = lower + generator.integers(0, 4, (count, 3))
        meeting = ((lower[:, None] <= upper) & (lower <= upper[:, None])).all(axis=2).sum(axis=1) > 1
        assert overlapping(np.stack([lower, upper], axis=-1).astype(kind)).tolist() == np.flatnonzero(meeting).tolist()


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_shadow_that_is_not_finite_is_never_apart(bad):
    boxes = shadows(np.array([[1], [2], [3]], complex), np.zeros((3, 1)))
    boxes[1, 2, 0] = bad
    assert overlapping(boxes).tolist() == [1]
    assert overlapping(np.concatenate([exact_shadow([acb(1)]), exact_shadow([acb(bad)])])).tolist() == [1]


def test_exact_shadows_are_three_and_see_every_coordinate():
    first, second = (exact_shadow([acb(1), acb(2), acb(last)]) for last in (3, 4))
    assert first.shape == (1, 3, 2)
    assert not len(overlapping(np.concatenate([first, second])))
