"""The proof of real roots: the XXZ equations against their formula, and the cube on equations made to order."""

from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb, arb_mat

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.families.xxz.logarithmic import AngleEquations
from bethecert.verify.real_roots import Cube, contraction, residual

DELTA, RADIUS = 0.375, 2.0**-64


def formula(angles, numbers, is_open):
    def phase(a, b):
        return (((a + b) / 2).cos() + DELTA * acb(0, (a - b) / 2).exp()).arg()

    values = []
    for j, (a, number) in enumerate(zip(angles, numbers, strict=True)):
        own = 81 * a - 2 * (1 + DELTA * acb(0, a).exp()).arg() if is_open else (80 * a + 0.75) / 2
        others = (phase(a, b) + is_open * phase(a, -b) for k, b in enumerate(angles) if k != j)
        values.append(own - sum(others) - arb.pi() * float(number))
    return values


@pytest.mark.parametrize(("is_open", "size"), [(False, 3), (True, 3), (True, 18)])
def test_the_equations_are_those_of_the_formula(is_open, size):
    chain = Chain(DELTA, open=True) if is_open else Chain(DELTA, 0.75)
    angles, numbers = [arb(k + 1) / (size + 0.5) for k in range(size)], [Fraction(k + 1, 2) for k in range(size)]
    equations, truth = AngleEquations(Sector(80, size, chain), numbers), formula(angles, numbers, is_open)
    for value, whole, rest in zip(truth, equations.values(angles), residual(equations, angles).entries(), strict=True):
        assert abs(whole - value) < 1e-40
        assert abs(acb(0, rest - value).exp() - 1) < 1e-40
    slopes = equations.jacobian(angles)
    for k in range(size if size < 9 else 0):
        moved = formula([angle + 2.0**-80 * (at == k) for at, angle in enumerate(angles)], numbers, is_open)
        assert all(abs((moved[j] - truth[j]) * 2**80 - slopes[j, k]) < 1e-20 for j in range(size))


def test_the_rounded_jacobian_is_within_its_errors_all_over_the_cube():
    equations = AngleEquations(Sector(9, 2, Chain(DELTA, 0.75)), [Fraction(1), Fraction(2)])
    slopes, errors = equations.rounded_jacobian([arb(0.5, 2.0**-10), arb(1, 2.0**-10)])
    assert (errors < 0.02).all()
    for first, second in product((-(2.0**-10), 2.0**-10), repeat=2):
        there = np.array(equations.jacobian([arb(0.5 + first), arb(1 + second)]).tolist(), float)
        assert (abs(there - slopes).sum(axis=1) <= errors).all()


def test_each_entry_counts_in_the_errors_of_its_row():
    balls = arb_mat([[arb(1, 1), arb(2, 2)], [arb(3, 4), arb(4, 8)]])
    slopes, errors = AngleEquations.rounded_jacobian(SimpleNamespace(jacobian=lambda cube: balls), [0, 0])
    assert slopes.tolist() == [[1, 2], [3, 4]]
    assert errors == pytest.approx([3, 12])
    thirds = SimpleNamespace(jacobian=lambda cube: arb_mat([[arb(1) / 3, -arb(1) / 3]] * 2))
    assert all(AngleEquations.rounded_jacobian(thirds, [0, 0])[1] >= 1.99 * float(arb(1) / 3 - 1 / 3))


def test_the_contraction_has_the_errors_and_the_rounding_of_the_product():
    slopes, inverse, unit = np.array([[1.0, -2], [0, 1]]), np.array([[1.0, 2], [0, 1]]), 2.0**-53
    for sign in (1, -1):
        assert contraction(sign * inverse, sign * slopes, np.zeros(2)) == 2 * unit * (3 + 2 * 1)
        assert contraction(sign * inverse, sign * slopes, np.array([1, 8]) * unit) == (10 + 17) * unit


def cube(values=(0, 0), spread=((0, 0), (0, 0)), steep=(0, 0)):
    """Around (1, 2), with Y = 2, this F and this I − Y·G at the centre. Both can change `steep`ly over the cube."""

    def jacobian(balls):
        assert [ball.mid() for ball in balls] == [1, 2]
        return (arb_mat(2, 2, 1) - arb_mat(spread)) / 2 + arb_mat([[(balls[0] - 1) * steep[1], 0], [0, 0]])

    equations = SimpleNamespace(
        must_ascend=False,
        values=lambda balls: [value + (balls[0] - 1) * steep[0] for value in values],
        jacobian=jacobian,
        rounded_jacobian=lambda balls: AngleEquations.rounded_jacobian(equations, balls),
        terms=lambda point: [((point[0] - 1) / 2, []), ((point[1] - 2) / 2, [])],
    )
    return Cube(equations, [arb(1), arb(2)], 2 * np.eye(2))


@pytest.mark.parametrize(
    "fault",
    [
        {"values": (-1, 0)},
        {"values": (0, 1)},
        {"spread": ((-0.25, 0.25), (0, 0))},
        {"spread": ((0, 0), (0.25, -0.25))},
        {"steep": (2 / RADIUS, 0)},
        {"steep": (0, 1 / RADIUS)},
    ],
    ids=str,
)
def test_the_branch_and_the_contraction_must_hold_all_over_the_cube(fault):
    assert cube(values=(0.99, -0.99), spread=((0.2, -0.2), (0.2, 0.2)))
    with pytest.raises(IncompleteError):
        cube(**fault)


def test_roots_may_descend_where_the_family_allows_it():
    equations = AngleEquations(Sector(8, 2, Chain(0, 0.75)), [Fraction(1, 2), Fraction(-1, 2)])
    angles = [(arb.pi() - 0.75) / 8, (-arb.pi() - 0.75) / 8]
    found = Cube(equations, angles, np.eye(2) / 4)
    assert all(ball.overlaps(angle) for ball, angle in zip(found.enclose(angles), angles, strict=True))
    assert not Cube(equations, [arb(0.375), arb(-0.375)], np.eye(2) / 4).is_symmetric


def test_an_enclosure_is_twice_the_step_and_stays_in_the_cube():
    def near(first, second):
        return [arb(1) + first * RADIUS, arb(2) + second * RADIUS]

    for ball, root in zip(cube().enclose(near(1 / 16, -1 / 8)), (1, 2), strict=True):
        assert ball.contains(root)
        assert 3 / 8 <= ball.rad() / RADIUS < 0.38
    for point in (near(-3 / 8, 0), near(0, -3 / 8), near(1 / 8, 1 / 4)):
        with pytest.raises(IncompleteError):
            cube().enclose(point)
