from fractions import Fraction

import numpy as np
import pytest
from flint import arb, ctx

from bethecert import IncompleteError
from bethecert.families.heisenberg.logarithmic import RapidityCounting, RapidityEquations
from bethecert.homotopy.real_roots.logarithmic import solve_real
from bethecert.verify.real_roots import Cube, contraction, residual

HALVES = [Fraction(-1, 2), Fraction(1, 2)]


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(300):
        yield


def pair():
    """The ground state of four sites."""
    return [-1 / arb(12).sqrt(), 1 / arb(12).sqrt()]


def inverse(length, roots):
    return np.linalg.inv(RapidityCounting(length).linearised(np.array([float(root) for root in roots]))[1])


def real_cube(length, numbers, centre, inverse):
    return Cube(RapidityEquations(length, numbers), centre, inverse)


def bound(length, centre, inverse):
    cube = [root + arb(0, 2.0**-64) for root in centre]
    return contraction(inverse, *RapidityEquations(length, []).rounded_jacobian(cube))


@pytest.mark.parametrize("scale", [0.8, 1, 1.2])
def test_the_balls_hold_the_solution_however_rough_the_inverse(scale):
    cube = real_cube(4, HALVES, pair(), scale * inverse(4, pair()))
    balls = cube.enclose([pair()[0] + arb(2) ** -80, pair()[1]])
    assert all(ball.contains(root) and ball.rad() < 2.0**-77 for ball, root in zip(balls, pair(), strict=True))


@pytest.mark.parametrize("scale", [0, 0.45, 1.55, -1, np.nan])
def test_a_map_that_does_not_contract_is_refused(scale):
    with pytest.raises(IncompleteError):
        real_cube(4, HALVES, pair(), scale * inverse(4, pair()))


def test_every_row_must_contract():
    with pytest.raises(IncompleteError):
        real_cube(4, HALVES, pair(), np.diag([1, 0]) @ inverse(4, pair()))


@pytest.mark.parametrize("numbers", [(-5, 1), (-1, 5)])
def test_the_quantum_numbers_of_another_branch_are_refused(numbers):
    with pytest.raises(IncompleteError):
        real_cube(4, [Fraction(number, 2) for number in numbers], pair(), inverse(4, pair()))


def test_roots_that_are_equal_or_descend_are_refused():
    with pytest.raises(IncompleteError):
        real_cube(5, [Fraction(0)] * 2, [arb(0)] * 2, inverse(5, [0, 0]))
    with pytest.raises(IncompleteError):
        real_cube(5, [Fraction(0)] * 2, [arb(0), arb(2) ** -70], inverse(5, [0, 0]))
    with pytest.raises(IncompleteError):
        real_cube(4, HALVES[::-1], pair()[::-1], inverse(4, pair()))


@pytest.mark.parametrize("moved", [0, 1])
def test_a_cube_that_misses_the_solution_encloses_nothing(moved):
    centre = [root + (at == moved) * arb(2) ** -62 for at, root in enumerate(pair())]
    cube = real_cube(4, HALVES, centre, inverse(4, pair()))
    for point in (centre, pair()):
        with pytest.raises(IncompleteError):
            cube.enclose(point)


def test_only_a_cube_that_is_its_own_image_is_symmetric():
    assert real_cube(4, HALVES, pair(), inverse(4, pair())).is_symmetric
    assert not real_cube(4, HALVES, [pair()[0], pair()[1] + arb(2) ** -200], inverse(4, pair())).is_symmetric
    assert not real_cube(4, [Fraction(-1, 2), Fraction(5, 8)], pair(), inverse(4, pair())).is_symmetric


def test_the_bound_covers_rounding_that_doubles_do_not_show():
    assert (1 / 6) * 6 == 1
    assert bound(3, [arb(0)], np.array([[1 / 6]])) > abs(1 - 6 * arb(1 / 6)) > 0


def test_the_bound_covers_the_bits_of_the_centre_that_doubles_drop():
    centre = [arb(2**30), 2**30 + 1 - arb(2) ** -25]
    kernel = 1 / (1 + (centre[1] - centre[0]) ** 2)
    assert bound(4, centre, np.eye(2)) + 1e-12 > 1 + 2 * kernel


def rough_cube(length, numbers, change=lambda roots: roots):
    roots = change(solve_real(RapidityCounting(length), np.array(numbers, float)))
    return real_cube(length, list(map(Fraction, numbers)), list(map(arb, roots)), inverse(length, roots))


def test_every_root_counts_for_order_and_symmetry():
    with pytest.raises(IncompleteError):
        rough_cube(10, [-1, 2, 0])
    assert rough_cube(10, [-1, 0, 1], lambda roots: (roots - roots[::-1]) / 2).is_symmetric
    assert not rough_cube(10, [-1, 0, 1], lambda roots: (roots - roots[::-1]) / 2 + [0, 1e-30, 0]).is_symmetric
    assert not rough_cube(10, [0], lambda roots: roots + 1e-3).is_symmetric
    assert not rough_cube(10, [-1, 0, 2], lambda roots: roots * [1, 0, 1]).is_symmetric
    assert not real_cube(4, [Fraction(-5, 8), Fraction(1, 2)], pair(), inverse(4, pair())).is_symmetric


def test_both_forms_of_the_equations_have_every_term():
    roots = np.linspace(-1, 2, 35) ** 3
    counted, slopes = RapidityCounting(90).linearised(roots)
    counted, balls = counted / np.pi, list(map(arb, roots))
    equations = RapidityEquations(90, [Fraction(round(2 * value), 2) for value in counted])
    assert np.array(equations.jacobian(balls).tolist(), float) == pytest.approx(slopes, abs=1e-11)
    for values in (equations.values(balls), residual(equations, balls).entries()):
        assert list(map(float, values)) == pytest.approx(np.pi * (counted - np.round(2 * counted) / 2), abs=1e-11)


@pytest.mark.parametrize("roots", [[-30, -29.75, 0.25], [-0.01, 0, 0.002, 0.01]])
def test_the_bound_has_every_term_of_its_derivation(roots):
    roots, size, unit = np.array(roots), len(roots), 2.0**-53
    kernel = 1 / (1 + (roots[:, None] - roots) ** 2) - np.eye(size)
    drive = 40 / (1 + 4 * roots**2)
    matrix = kernel + np.diag(drive - kernel.sum(axis=1))
    radii = 2.0**-50 * np.arange(size, 0, -1)
    for order in (1, -1):
        cube = [arb(root, radius) for root, radius in zip(roots, radii[::order], strict=True)]
        slopes, errors = RapidityEquations(20, []).rounded_jacobian(cube)
        assert slopes == pytest.approx(matrix, rel=1e-15)
        relative = 2 * radii.max() + (size + 12) * unit
        assert errors == pytest.approx(relative * (drive + 2 * kernel.sum(axis=1)), rel=1e-6, abs=0)


@pytest.mark.parametrize("side", [1, -1])
def test_the_errors_cover_a_centre_on_either_side_of_its_double(side):
    root = 1 + side * arb(2) ** -60
    (error,), (exact,) = (RapidityEquations(20, []).rounded_jacobian([each])[1] for each in (root, arb(1)))
    assert error - exact == pytest.approx(2 * 2.0**-60 * 8, rel=1e-6, abs=0)
