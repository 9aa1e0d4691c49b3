import pytest
from flint import acb, acb_mat, arb, ctx

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.in_roots import RootEquations
from bethecert.algebra.equations.systems import build_system
from bethecert.verify.checker.krawczyk import (
    Box,
    approximate_inverse,
    holds_one_solution,
    jacobian,
    linearise,
    residual,
)


def box(centre, radii):
    return Box([acb(value) for value in centre], [arb(radius) for radius in radii])


def test_the_balls_of_a_box_hold_its_corners(corners):
    centre, radii = [3 + 1j, -2j], [0.5, 0.25]
    for corner in corners(radii):
        for ball, middle, offset in zip(box(centre, radii).balls(), centre, corner, strict=True):
            assert ball.contains(acb(middle + offset))


def test_the_solution_must_lie_strictly_inside_in_each_part_of_each_coordinate(toy):
    system = toy(lambda x, y: (x + y - 4, x - y - 2))
    for index in range(2):
        for direction in (1, -1, 1j, -1j):
            for distance in (0.375, 0.5, 0.625):
                centre = [3, 1]
                centre[index] += distance * direction
                assert holds_one_solution(system, box(centre, [0.5, 0.5])) == (distance < 0.5)


def test_a_box_with_two_solutions_is_refused_although_its_centre_is_one(toy):
    for sign, root in ((-1, 1), (1, 1j)):
        system = toy(lambda x: (x * x + sign,))  # noqa: B023
        assert holds_one_solution(system, box([root], [0.125]))
        assert not holds_one_solution(system, box([root], [2.5]))


def test_a_box_with_no_solution_is_refused_although_a_newton_step_stays_inside(toy):
    assert not holds_one_solution(toy(lambda x: (x * x - 1,)), box([1.25], [0.2421875]))


def test_a_double_solution_is_refused(toy):
    assert not holds_one_solution(toy(lambda x: (x * x,)), box([0], [2**-40]))


@pytest.mark.parametrize("radius", ["0", "-0.5", "inf", "nan", "0.5 +/- 0.001"])
def test_radii_must_be_exact_and_positive(toy, radius):
    system = toy(lambda x, y: (x, y))
    assert not holds_one_solution(system, box([0, 0], [radius, 1]))
    assert not holds_one_solution(system, box([0, 0], [1, radius]))


@pytest.mark.parametrize(("centres", "radii"), [(1, 1), (1, 2), (2, 1), (3, 2), (2, 3), (3, 3)])
def test_a_box_needs_one_entry_for_each_unknown(toy, centres, radii):
    assert not holds_one_solution(toy(lambda x, y: (x, y)), box([0] * centres, [1] * radii))


def test_a_centre_that_is_not_finite_is_refused(toy):
    for bad in ("nan", "inf"):
        assert not holds_one_solution(toy(lambda x, y: (x, y)), box([0, arb(bad)], [1, 1]))


def test_the_matrices_take_their_own_precision(toy):
    system, narrow = toy(lambda x, y: (x + y, 2**40 * x + (2**40 + 3) * y)), box([0, 0], [1, 1])
    assert holds_one_solution(system, narrow)
    assert not holds_one_solution(system, narrow, 20)


def test_values_and_slopes_are_those_of_the_polynomials():
    system, point = build_system("singular", Sector(7, 3)), [2, -3, 5, 7, -11, 13]
    balls = [acb(value) for value in point]
    assert residual(system, balls).entries() == [equation(*point) for equation in system.equations]
    slopes = [equation.derivative(index)(*point) for equation in system.equations for index in range(6)]
    assert jacobian(system, balls).entries() == slopes


def test_equations_that_evaluate_themselves_are_asked():
    system, roots = RootEquations(Sector(6, 2), False), [acb(1), acb(3)]
    assert residual(system, roots).entries() == system.values(roots)
    assert jacobian(system, roots).entries() == system.slopes(roots)


def test_irrational_coefficients_follow_the_precision():
    system = build_system("wronskian", Sector(2, 1, Chain(twist=1)))
    for bits in (100, 2000):
        with ctx.workprec(bits):
            assert all(value.rad() < arb((1, 20 - bits)) for value in residual(system, [acb(3), acb(5)]).entries())


def test_the_inverse_is_one_exact_matrix(toy, square):
    inverse = approximate_inverse(acb_mat([[square(3, 0.5), 1], [1, 7]]))
    assert all(entry.is_exact() for entry in inverse.entries())
    inverse, spread = linearise(toy(lambda x: (x * x,)), [square(2, 0.5)])
    assert all(spread[0, 0].contains(1 - inverse[0, 0] * 2 * point) for point in (1.5, 2.5, 2 + 0.5j))
    assert abs(spread[0, 0]) < 0.5
