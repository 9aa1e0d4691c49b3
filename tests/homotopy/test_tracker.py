from math import comb

import numpy as np
import pytest
from flint import acb, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.expansions import to_balls
from bethecert.homotopy.systems import factorisation, inhomogeneous
from bethecert.homotopy.systems.charts import best_charts, differences, plain_chart
from bethecert.homotopy.systems.sites import grow
from bethecert.homotopy.systems.words import evacuated, opposite, subset_ranks, subsets, tableaux
from bethecert.homotopy.tracking.circuit import Circuit
from bethecert.homotopy.tracking.ladder import Ladder
from bethecert.homotopy.tracking.rungs import follow
from bethecert.homotopy.tracking.tracker import ARRIVED, Tuning


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("parts", [1, 2, 4, 8])
def test_each_precision_follows_each_lane_to_its_own_end(parts, is_complex):
    circuit = Circuit([0, 1], is_complex)
    (x, y), t = circuit.unknowns, circuit.time
    corner = circuit.constant(lambda: acb(2, int(is_complex)))
    circuit.close([x * y - 1, x * x - t - (1 - t) * corner])
    signs = np.array([1, -1, -1, 1, 1, 1, -1, 1, -1, -1, 1][: 2 if parts == 8 else None])
    points = np.repeat(signs, 2).reshape(-1, 2, 1).astype(complex)
    for start in (1.0, 0.0, 0.0):  # the last two only polish
        leg = follow(circuit, points, np.full(len(signs), start), 0.0, parts, Tuning())
        points = leg.points
        assert (leg.outcomes == ARRIVED).all()
    with ctx.workprec(600):
        root = acb(2, int(is_complex)).sqrt()
        for sign, point in zip(signs.tolist(), points, strict=True):
            for value, truth in zip(to_balls(point), (root, 1 / root), strict=True):
                assert abs(value - sign * truth) < arb(2) ** (8 - 53 * parts)


def cancelling():
    """x² = 2 − t, written so that terms of size 2^70 cancel."""
    circuit = Circuit([0], is_complex=False)
    (x,), large = circuit.unknowns, circuit.constant(lambda: acb(2) ** 35 / 3)
    equation = (x + large) * (x + large) - large * large - 2 * large * x - 2 + circuit.time
    return circuit.close([equation]), np.array([[[-1 + 0j]], [[1 + 0j]]])


def test_a_path_climbs_the_ladder_when_it_must():
    ladder = Ladder()
    points, arrived = ladder.track(*cancelling())
    assert arrived.all()
    assert ladder.counters["paths at 106 bits"] == 2
    assert np.allclose(points[:, 0, 0], [-(2**0.5), 2**0.5])


def test_a_starved_ladder_says_that_it_did_not_arrive():
    assert not Ladder(max_bits=53).track(*cancelling()).arrived.any()


def mirrored(name, sector, points):
    return points[..., 0] * (-1.0) ** np.array(build_system(name, sector).weights)


@pytest.mark.parametrize("homotopy", [factorisation, inhomogeneous])
def test_opposite_choices_end_at_mirror_images(homotopy):
    for sector in (Sector(8, 4), Sector(9, 4)):
        choices = subsets(sector.length - 1, 2, np.arange(comb(sector.length - 1, 2)))
        ends = homotopy.solve_singular(sector, choices, 3, Ladder())
        assert np.allclose(mirrored("singular", sector, ends), ends[subset_ranks(opposite(choices), 2), :, 0])


@pytest.mark.parametrize("sector", [Sector(10, 5), Sector(11, 4), Sector(12, 2)], ids=str)
def test_evacuation_gives_the_tableau_of_the_mirror_image(sector):
    *_, (_, words, ends) = grow(tableaux(sector.length, [sector.magnons], np.arange(sector.expected)), Ladder())
    assert np.allclose(mirrored("wronskian", sector, ends), ends[np.searchsorted(words, evacuated(words)), :, 0])


def test_tableaux_are_numbered_in_order():
    assert tableaux(4, [1, 2], np.arange(5)).tolist() == [b"1112", b"1121", b"1122", b"1211", b"1212"]


def test_a_chart_keeps_a_tiny_deviation():
    chart = ((0, 0), (1, -2))
    points = differences(chart, np.array([[0.01 + 0.5j, 1e-100]]))
    (fresh,), unknowns, _ = best_charts(points)
    assert fresh == ((0, 1), (1, -2))
    assert np.allclose(unknowns / [0.01, 1e-100], 1)
    assert best_charts(differences(plain_chart(2), np.array([[1.0 + 0j, 2.0]])))[0] == [plain_chart(2)]
