"""The tests for special solutions, in Arb and in the fast stage, on polynomials whose roots are known."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from flint import acb, arb

from bethecert.verify.checker.special import is_ordinary
from bethecert.verify.compiled import fast

ROOTS = (0, 1, -2, 1j, -1j, 2 + 1j)


@pytest.fixture(params=["arb", "fast"])
def ordinary(request, toy, square):
    """Whether the box of this radius, about the polynomial with these roots, is shown to be ordinary."""

    def decide(roots, radius=2.0**-60, moved=0, **rules):
        system = toy(lambda x: (x,), degree=len(roots), **rules)
        centre = [value + moved for value in np.atleast_1d(np.poly(roots))[:0:-1]] + [9]
        if request.param == "arb":
            return is_ordinary(system, [square(complex(value), radius) for value in centre])
        points = np.array([[[value, 0] for value in centre]], complex)
        return bool(fast.prove_ordinary(system, points, np.full((1, len(centre)), radius))[0])

    return decide


@pytest.mark.parametrize("degree", range(4))
def test_roots_must_differ_from_each_other_and_from_each_pole(ordinary, degree):
    for roots in combinations_with_replacement(ROOTS, degree):
        assert ordinary(roots) == (len({*roots, 1j, -1j}) == degree + 2)


def test_the_poles_are_those_of_the_rules(ordinary):
    for root in (1j, -1, 3, 0.5):
        assert ordinary([root, 7], poles=lambda: [acb(-1)]) == (root != -1)
        assert ordinary([root, 7], poles=lambda: [acb(3), acb(0.5)]) == (root not in (3, 0.5))


@pytest.mark.parametrize("length", range(4, 10))
def test_the_criterion_is_tested_where_it_applies(ordinary, length):
    # −(u + i)/(u − i) is 1 at u = 0 and ∓i at u = ±1. Two opposite roots give −1.
    for roots, order in (([0], 1), ([1], 4), ([-1], 4), ([3, -3], 2), ([], 2), ([2], 99), ([2j], 99)):
        assert ordinary(roots, length=length, criterion=True) == (length % order != 0)
        assert ordinary(roots, length=length)


@pytest.mark.parametrize("direction", [1, 1j, -1 - 1j])
@pytest.mark.parametrize(("roots", "criterion"), [([1j, 3], 0), ([-1j], 0), ([2, 2], 0), ([3, 0, 3], 0), ([0], 1)])
def test_a_special_point_anywhere_in_the_box_is_found(ordinary, roots, criterion, direction):
    step = 2.0**-20
    assert ordinary(roots, moved=step * direction, criterion=criterion)
    assert not ordinary(roots, radius=step, moved=step * direction, criterion=criterion)


@pytest.mark.parametrize("bad", ["nan", "inf"])
@pytest.mark.parametrize("degree", [1, 2])
def test_a_ball_that_is_not_finite_is_not_ordinary(toy, bad, degree):
    system = toy(lambda x: (x,), degree=degree)
    assert not is_ordinary(system, [acb(arb(bad)), acb(5)])
    assert not fast.prove_ordinary(system, np.array([[[float(bad), 0], [5, 0]]], complex), np.full((1, 2), 1e-30))
