"""Each bound of the fast stage is the one that docs/fast-proof.md derives, on inputs where each of its terms shows.

Most of these terms cover worst cases that no input reaches, so only the formula can notice their loss.
"""

from functools import partial

import numpy as np
import pytest
from flint import acb, arb

from bethecert.verify.compiled import fast
from bethecert.verify.compiled.coefficient_tables import tables

U, TINY = 2.0**-53, 2.0**-400
near = partial(pytest.approx, rel=1e-12, abs=0)


@pytest.fixture
def system(toy):
    """Two unknowns, three terms in an equation, and two in an entry of the Jacobian. (1, 2) is a solution."""
    return toy(lambda x, y: (x * x * y + 3 * x - 5, y - 2 * x))


def centres(high, low=(0, 0)):
    return np.array([np.transpose([high, low])], complex)


def test_the_error_of_the_jacobian(system):
    middle, errors = fast._jacobian(tables(system)[1], centres([1 - 2j, -4], [9, 9]))
    assert middle.tolist() == [[[-5 + 16j, -3 - 4j], [-2, 1]]]
    assert errors == near((2 + 8) * U * np.array([[[2 * 3 * 4 + 3, 9], [2, 1]]]))
    assert fast._jacobian(tables(system)[1], centres([0, 1]))[1][0, 0, 1] == TINY


def test_the_bound_on_the_newton_step(system):
    shift = partial(fast._shift, tables(system)[0])
    inverse, relative = np.array([[[1 - 1j, -3], [0, 2j]]]), (4 * 3 + 64) * U**2
    # At a solution only the error of the residual is left. The sizes of its parts add up to 3 and 4.
    assert shift(centres([2, 3], [-1, -1]), inverse) == near(relative * np.array([[2 * 50 + 3 * 10, 2 * 10]]))
    assert shift(centres([0, 0]), inverse) == near(np.array([[2 * 5, 2 * TINY]]))
    # F = (−5, 1 + i), and the first row of Y cancels it.
    found = shift(centres([0, 1 + 1j]), np.array([[[1 + 1j, 5], [0, -1j]]]))
    assert found == near(np.array([[(2 * 2 + 4) * U * (2 * 5 + 5 * 2), 2]]), rel=1e-12)


@pytest.mark.parametrize("count", [1, 5])
def test_the_bounds_grow_with_the_number_of_unknowns(toy, count):
    """Three unknowns, which is neither the number of points nor that of a centre's parts."""
    equations, slopes = tables(toy(lambda x, y, z: (x + 1, y + 1, z)))
    points, inverse = np.zeros((count, 3, 2), complex), np.tile([[1.0, -1, 0]], (count, 3, 1))
    assert fast._shift(equations, points, inverse) == near(np.full((count, 3), (2 * 3 + 4) * U * 2))
    middle, errors = fast._jacobian(slopes, points)
    assert middle.tolist() == [np.eye(3).tolist()] * count
    assert fast._linearise(middle, 0 * errors)[1] == near((2 * 3 + 2) * U * middle.real)
    radii, proved = fast.prove_boxes(toy(lambda x, y, z: (x, y, z**4)), points)
    assert (radii.shape, proved.tolist()) == ((count, 3), [False] * count)
    assert fast.linearised(toy(lambda x, y, z: (x, y, z**4)), points, radii)[1].shape == (count, 3, 3)


def test_the_variation_of_the_jacobian(system):
    x, y, radii = 3 + 0.5 + 2 * 0.125, 4 + 1 + 2 * 0.25, np.array([[0.125, 0.25]])
    found = fast._curvature(tables(system)[1], centres([1 - 2j, -4], [-0.5j, 0.5 - 0.5j]), radii)
    assert found.tolist() == [[[2 * (0.75 * y + 1.5 * x), 2 * 0.75 * x], [0, 0]]]


def test_the_bound_on_the_linearisation(monkeypatch):
    inverse, middle = np.array([[[1 + 2j, -1], [3j, 2 - 1j]]]), np.array([[[2 - 1j, 1j], [-3, 1 + 1j]]])
    errors, size = np.array([[[0.5, 0], [0.25, 1]]]), lambda z: abs(z.real) + abs(z.imag)
    monkeypatch.setattr(fast, "_inverse", lambda _: inverse)
    assert fast._linearise(middle, errors)[1] == near(size(np.eye(2) - inverse @ middle) + size(inverse) @ errors)
    inverse, middle = inverse.conj(), middle.conj()
    assert fast._linearise(middle, errors)[1] == near(size(np.eye(2) - inverse @ middle) + size(inverse) @ errors)
    inverse, middle = np.array([[[1, -1j], [0, 1]]]), np.array([[[1, 1j], [0, 1]]])
    assert fast._linearise(middle, 0 * errors)[1] == near((2 * 2 + 2) * U * np.array([[[1, 2], [0, 1]]]))


@pytest.mark.parametrize("row", [0, 1])
@pytest.mark.parametrize("excess", [-1 / 64, 0])
def test_all_the_bounds_together_must_leave_a_quarter(system, monkeypatch, row, excess):
    """With radii 4: the step 0.5, the linearisation 1 and the curvature 1.5 make three quarters in one row."""
    only = np.eye(2)[row]
    monkeypatch.setattr(fast, "_linearise", lambda *_: (np.diag(only * (-1 - 2j))[None], np.diag(only / 4)[None]))
    monkeypatch.setattr(fast, "_shift", lambda *_: (0.5 + excess) * only[None])
    monkeypatch.setattr(fast, "_curvature", lambda *_: np.eye(2)[None] / 8)
    assert fast.prove_boxes(system, centres([1, 2]), np.full((1, 2), 4.0))[1].tolist() == [excess < 0]


@pytest.mark.parametrize(
    ("high", "low", "radius", "weight", "expected"),
    [
        (0.25, 0.25, 0.25, 0.5, True),
        (0.5j, 0.25, 0.25, 0.5, False),
        (0.25, -0.5, 0.25, 0.5, False),
        (0.25, 0.25, 0.25, 1, False),
        (0, 0, 2.0**-399, 0, True),
        (0, 0, 2.0**-400, 0, False),
    ],
)
def test_numbers_must_stay_in_the_range_where_underflow_is_bounded(high, low, radius, weight, expected):
    point, radii = centres([high * 2.0**200, 1], [low * 2.0**200, 0]), np.array([[radius * 2.0**200, 1]])
    assert fast._in_range(point, radii, np.array([[[1, weight * 2.0**200], [1, 1]]])).tolist() == [expected]


def test_boxes_are_found_around_solutions_alone(system, toy):
    points = np.concatenate([centres([1, 2]), centres([1 + 1e-9, 2 + 1e-9]), centres([0.3, 2]), centres([np.nan, 2])])
    radii, proved = fast.prove_boxes(system, points)
    assert proved.tolist() == [True, True, False, False]
    assert radii[0].max() < 1e-25 < 1e-9 < radii[1, 0] < 1e-7
    assert not fast.prove_boxes(system, points[:1], np.full((1, 2), 2.0**-201))[1]
    assert not fast.prove_boxes(toy(lambda x, y: (x - 1, y**4 - 16)), points[:1])[1]


def test_a_box_is_refused_if_its_numbers_are_out_of_range(toy):
    system = toy(lambda x, y: (x, y))
    for exponent in (-199, -201):
        assert fast.prove_boxes(system, centres([0, 0]), np.full((1, 2), 2.0**exponent))[1] == (exponent == -199)
    for exponent in (199, 200):
        assert fast.prove_ordinary(system, centres([2.0**exponent, 0]), np.ones((1, 2))) == (exponent == 199)


def test_the_linearisation_over_a_box(system, toy, monkeypatch):
    inverse, spread, moves = np.array([[[1 - 2j, 0], [-1, 1]]]), np.full((1, 2, 2), 0.75), np.array([[[0, 1], [2, 0]]])
    monkeypatch.setattr(fast, "_linearise", lambda *_: (inverse, spread))
    monkeypatch.setattr(fast, "_curvature", lambda *_: moves)
    point, radii = centres([1, 2]), np.ones((1, 2))
    assert fast.linearised(system, point, radii)[1] == near(np.array([[[0.75, 3.75], [2.75, 1.75]]]) / 0.75)
    assert fast.linearised(system, point, radii)[0] is inverse
    assert np.isnan(fast.linearised(system, point, TINY * radii)[1]).all()
    assert np.isnan(fast.linearised(toy(lambda x, y: (x, y**4)), point, radii)[1]).tolist() == [[[True] * 2] * 2]


def test_the_linearisation_holds_the_jacobians_all_over_the_box(toy):
    """Y is diag(1/6, 1), and the first slope moves by twice the reach, which is 2r."""
    _, spread = fast.linearised(toy(lambda x, y: (x * x - 9, y)), centres([3, 0]), np.full((1, 2), 0.25))
    assert spread == pytest.approx(np.array([[[1 / 6 / 0.75, 0], [0, 0]]]))


def test_a_negative_radius_never_contracts():
    assert not fast.contracts(0.0, np.diag([2.0, 0])[None], np.array([[-0.5, 1]]))


def test_the_powers_of_the_poles(toy):
    system = toy(lambda x: (x,), degree=2, poles=lambda: [acb(1, 2) / 3, acb(arb(-1, 0.125))])
    powers, doubts = fast._powers_of_poles(system)
    assert powers == near(np.array([[1, 1], [(1 + 2j) / 3, -1], [(-3 + 4j) / 9, 1]]))
    assert 0 < doubts[1, 0] < U
    assert 0.125 <= doubts[1, 1] < 0.13 < 0.26 < doubts[2, 1]


def test_the_error_at_a_pole():
    free, powers, zeros = np.array([[2 - 1j, 1]]), np.array([[1], [3 - 4j]]), np.zeros((2, 1))
    values, errors = fast._at_poles(free, zeros.T, powers, zeros)
    assert (values, errors) == (5 - 5j, near((2 * 1 + 4) * U * (3 + 7)))
    errors = fast._at_poles(free, np.array([[0.5, 0.25]]), powers, np.array([[0.125], [2]]))[1]
    assert errors == near(0.5 * 1.125 + 0.25 * 9 + 3 * 0.125 + 2)
    assert fast._at_poles(0 * free, zeros.T, powers, zeros)[1] == TINY


@pytest.mark.parametrize("error", [63 / 64, 1])
def test_the_relative_errors_at_the_poles_must_add_up_to_less_than_a_quarter(toy, monkeypatch, error):
    monkeypatch.setattr(fast, "_at_poles", lambda *_: (np.array([[8 - 8j, -32]]), np.array([[error, 2]])))
    assert fast.prove_ordinary(toy(lambda x: (x,)), centres([3, 0]), np.ones((1, 2))) == (error < 1)


def test_the_power_must_miss_one_by_more_than_its_drift():
    def misses(ratio, relative, length):
        return fast._misses_criterion(np.array([2 + 2j]), -ratio * np.array([2 + 2j]), np.array([relative]), length)

    # 2·drift·‖power‖ < ¾·‖power − 1‖/2, with drift = N(2ε + 16u) < ¼.
    limit = 0.75 * 3 / 2 / (2 * 4) / 4
    assert [misses(2, factor * limit, 2) for factor in (0.99, 1, 1.01)] == [True, False, False]
    assert [misses(1 + steps * U, 0, 2) for steps in (84, 88)] == [False, True]
    assert [misses(0.125, relative, 2) for relative in (0.062, 0.0625 - 8 * U)] == [True, False]


def test_sylvesters_matrix_is_given_its_errors(monkeypatch):
    given = []
    monkeypatch.setattr(fast, "_linearise", lambda *pair: given.extend(pair) or (None, np.zeros((1, 3, 3))))
    fast._has_distinct_zeros(np.array([[5 - 1j, 3, 1]]), np.array([[0, 0.5, 0]]))
    assert given[0].tolist() == [[[5 - 1j, 3, 1], [3, 2, 0], [0, 3, 2]]]
    assert given[1] == near(np.array([[[12 * U, 0.5, 2 * U], [0.5, 4 * U, TINY], [TINY, 0.5, 4 * U]]]))


@pytest.mark.parametrize(
    ("spread", "expected"),
    [
        ([[0.7, 0], [0, 0]], True),
        ([[0.75, 0], [0, 0]], False),
        ([[0, 1e9], [0, 0]], True),
        ([[0, 0], [0, np.inf]], False),
    ],
)
def test_the_spread_of_sylvesters_matrix_must_contract(monkeypatch, spread, expected):
    monkeypatch.setattr(fast, "_linearise", lambda *_: (None, np.array([spread])))
    with np.errstate(all="ignore"):
        assert fast._has_distinct_zeros(np.ones((1, 3)), np.ones((1, 3))) == expected
