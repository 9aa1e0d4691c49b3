"""Each ball around a zero holds one of every polynomial within the balls of the coefficients."""

import numpy as np
import pytest
from flint import acb, acb_poly, arb, ctx

from bethecert.describing import zeros as module
from bethecert.describing.decimals import TooWide
from bethecert.describing.zeros import isolate_zeros, zero_clusters


@pytest.fixture(autouse=True)
def bits():
    with ctx.workprec(256):
        yield


def blurred(roots, radius):
    """The constant term has the radius, in both parts."""
    return acb_poly.from_roots(roots) + acb(arb(0, radius), arb(0, radius))


def hold_one_each(balls, zeros):
    inside = np.array([[ball.contains(acb(zero)) for zero in zeros] for ball in balls])
    return len(balls) == len(zeros) and (inside.sum(axis=0) == 1).all() and (inside.sum(axis=1) == 1).all()


@pytest.mark.parametrize("enclose", [isolate_zeros, zero_clusters])
@pytest.mark.parametrize("roots", [[3], [1, -1], [0.125, -0.125, 0.25j], [5, -7j, 2 + 3j, -4]])
def test_the_balls_hold_the_zeros_of_the_extreme_polynomials(enclose, roots):
    balls = enclose(blurred(roots, 2.0**-70), 80)
    assert all(ball.rad() < 2.0**-55 for ball in balls)
    for corner in (1 + 1j, -1 - 1j, 1 - 1j):
        assert hold_one_each(balls, (acb_poly.from_roots(roots) + corner * 2.0**-70).roots(tol=1e-50, maxprec=1000))


@pytest.mark.parametrize(
    "guesses",
    [
        [1.3, -1.3, 1.3j, -1.3j],
        [1.3, -1, 1j, -1j],
        [1, -1, 1j, -1.3j],
        [1, 1, 1j, -1j],
        [1, -1, -1j, -1j],
        [1, -1, 1j, 1],
        [0, -1, 1j, -1j],
        [1, -1, 1j, 0],
    ],
)
@pytest.mark.parametrize("wanted", [1, 100])
def test_nothing_depends_on_the_guesses(monkeypatch, guesses, wanted):
    monkeypatch.setattr(np, "roots", lambda coefficients: np.array(guesses, complex))
    balls = isolate_zeros(acb_poly([-1, 0, 0, 0, 1]), wanted)
    assert hold_one_each(balls, [1, -1, 1j, -1j])
    assert all(ball.rad() < arb(2) ** (-wanted // 2) for ball in balls)


@pytest.mark.parametrize("turn", [1, 1j])
def test_newtons_step_alone_does_not_reach_the_zero(monkeypatch, turn):
    """From outside, the step falls short, and its multiple by the degree does not."""
    roots = [10 * turn, -10 * turn]
    monkeypatch.setattr(np, "roots", lambda coefficients: 1.01 * np.array(roots, complex))
    balls = isolate_zeros(acb_poly.from_roots(roots), 1)
    assert hold_one_each(balls, roots)
    assert all(ball.rad() > 0.1 for ball in balls)


def test_zeros_that_the_coefficients_do_not_part_are_refused():
    with pytest.raises(TooWide):
        isolate_zeros(blurred([1, 1 + 2.0**-40], 2.0**-70), 40)
    with pytest.raises(TooWide):
        zero_clusters(acb_poly([acb("nan"), 0, 1]), 20)


def test_a_cluster_holds_a_multiple_zero_as_often_as_it_counts():
    balls = zero_clusters(acb_poly.from_roots([1, 1, 1, -2]), 60)
    assert [sum(ball.contains(acb(zero)) for ball in balls) for zero in (1, -2)] == [3, 1]


def test_a_cluster_reaches_across_every_disc(monkeypatch):
    """At ±2 the corrections of z² − 1 are ±3/4, so each of the two discs has the diameter 3."""
    monkeypatch.setattr(module, "_guesses", lambda monic, bits: [acb(2), acb(-2)])
    assert [float(ball.real.rad()) for ball in zero_clusters(acb_poly([-1, 0, 1]), 60)] == pytest.approx([6, 6])


@pytest.mark.parametrize("points", [[2], [2, -2, 3]])
def test_there_must_be_a_point_for_each_zero(monkeypatch, points):
    monkeypatch.setattr(module, "_guesses", lambda monic, bits: list(map(acb, points)))
    with pytest.raises(TooWide):
        zero_clusters(acb_poly([-1, 0, 1]), 60)
