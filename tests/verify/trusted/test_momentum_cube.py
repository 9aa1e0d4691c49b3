"""The proof of single XXZ states: the equations against their formula, and the cube on equations made to order."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb, arb_mat

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.verify.momentum_cube import MomentumCube, MomentumEquations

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
    equations, truth = MomentumEquations(Sector(80, size, chain), numbers), formula(angles, numbers, is_open)
    for value, whole, rest in zip(
        truth, equations.by_arguments(angles), equations.residual(angles).entries(), strict=True
    ):
        assert abs(whole - value) < 1e-40
        assert abs(acb(0, rest - value).exp() - 1) < 1e-40
    slopes = equations.jacobian(angles)
    for k in range(size if size < 9 else 0):
        moved = formula([angle + 2.0**-80 * (at == k) for at, angle in enumerate(angles)], numbers, is_open)
        assert all(abs((moved[j] - truth[j]) * 2**80 - slopes[j, k]) < 1e-20 for j in range(size))


def cube(values=(0, 0), spread=((0, 0), (0, 0)), steep=(0, 0)):
    """Around (1, 2), with Y = 2, this F and this I − Y·G at the centre. Both can change `steep`ly over the cube."""

    def jacobian(balls):
        assert [ball.mid() for ball in balls] == [1, 2]
        return (arb_mat(2, 2, 1) - arb_mat(spread)) / 2 + arb_mat([[(balls[0] - 1) * steep[1], 0], [0, 0]])

    equations = SimpleNamespace(
        by_arguments=lambda balls: [value + (balls[0] - 1) * steep[0] for value in values],
        jacobian=jacobian,
        residual=lambda point: arb_mat([[(point[0] - 1) / 2], [(point[1] - 2) / 2]]),
    )
    return MomentumCube(equations, [arb(1), arb(2)], 2 * np.eye(2))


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


def test_an_enclosure_is_twice_the_step_and_stays_in_the_cube():
    def near(first, second):
        return [arb(1) + first * RADIUS, arb(2) + second * RADIUS]

    for ball, root in zip(cube().enclose(near(1 / 16, -1 / 8)), (1, 2), strict=True):
        assert ball.contains(root)
        assert 3 / 8 <= ball.rad() / RADIUS < 0.38
    for point in (near(-3 / 8, 0), near(0, -3 / 8), near(1 / 8, 1 / 4)):
        with pytest.raises(IncompleteError):
            cube().enclose(point)
