"""The wide stage on small systems. tests/verify/test_wide.py compares it with Arb."""

from dataclasses import replace

import numpy as np
import pytest
from flint import acb, arb, fmpz_mpoly_ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import BallSystem, Rules, System
from bethecert.algebra.expansions import with_parts
from bethecert.verify.boxes import Boxes
from bethecert.verify.compiled import wide
from bethecert.verify.compiled.balls import ComplexBalls


def matrix(*entries):
    return ComplexBalls.around(np.array(entries, complex)[:, None])


def one_equation(polynomial):
    (x,) = fmpz_mpoly_ctx.get(("x",), "lex").gens()
    return System("test", Sector(2, 1), 1, ("x",), (1,), (polynomial(x),))


def accepted(system, centre, radius, inverse):
    centres = with_parts(np.array(centre, complex).reshape(1, 1, -1), wide.PARTS)
    return wide.prove_boxes(system, centres, matrix(inverse), np.array([[radius]]))[1].item()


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
    # The region reaches 2^−104 in each real and imaginary part.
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


def test_the_step_allows_for_underflow():
    line = one_equation(lambda x: x)
    assert [accepted(line, [0], 2.0**exponent, 1) for exponent in (-499, -500)] == [True, False]


def test_the_region_must_hold_every_side_of_the_box(toy):
    system, centres = toy(lambda x, y: (x, y)), np.zeros((1, 2, 4), complex)
    for radii, expected in (([1, 1], True), ([1, 2], False), ([2, 1], False)):
        assert wide.prove_boxes(system, centres, matrix(1, 0, 0, 1), 2.0**-105 * np.array([radii]))[1] == expected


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
    system, inverse = toy(lambda x, y: (x, y)), matrix(1, 1, 0, 1)
    radii = 2.0**-150 * np.array([[[4, 1]], [[1, 4]]])
    assert [wide.prove_boxes(system, np.zeros((1, 2, 4), complex), inverse, r)[1].item() for r in radii] == [
        True,
        False,
    ]
