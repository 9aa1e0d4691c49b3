from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.labels.tableau import rigged_configuration, tableau_sector, word_of
from bethecert.homotopy.few_roots import sweep
from bethecert.homotopy.few_roots.blocks import tableau_places, tableau_roots
from bethecert.homotopy.systems.sites import grow
from bethecert.homotopy.tracking.ladder import Ladder


def every_tableau(length, magnons):
    return tableau_places(length, magnons, np.arange(Sector(length, magnons).expected))


def outermost(length, magnons):
    """Tableaux with a string at the end of its range, where the string hypothesis fails, and few other riggings."""
    spots = sorted({*range(1, 2 * magnons + 1), length // 2, *range(length - 2 * magnons, length)})
    standard = [row for row in combinations(spots, magnons) if all(place > 2 * j for j, place in enumerate(row))]
    strings = [rigged_configuration(word_of(length, list(row))) for row in standard]
    wide = [any(size > 1 and min(at, most - at) < 3 for size, at, most in found) for found in strings]
    return np.array(standard)[wide]


def polynomials(length, places, care=0):
    roots = tableau_roots(np.full(len(places), length), places, care, Counter())
    return roots, np.array([np.poly(row)[:0:-1] for row in roots])


def assert_as_the_tree(length, places):
    words = [word_of(length, row) for row in places.tolist()]
    *_, level = grow(np.array(words, "S"), Ladder())
    tree = dict(zip(level.words.astype(str), level.points[:, : places.shape[1], 0], strict=True))
    roots, found = polynomials(length, places)
    np.testing.assert_allclose(found, [tree[word] for word in words], rtol=1e-7, atol=1e-7)
    return roots


@pytest.mark.parametrize(("length", "magnons"), [(2, 1), (9, 0), (9, 4), (12, 3)])
def test_ranks_name_each_tableau_once(length, magnons):
    words = [word_of(length, row) for row in every_tableau(length, magnons).tolist()]
    assert len(set(words)) == len(words)
    assert {tableau_sector(word, length) for word in words} == {Sector(length, magnons)}


@pytest.mark.parametrize(("length", "magnons"), [(9, 1), (8, 4), (11, 5), (13, 3)])
def test_blocks_give_the_labels_of_the_tree(length, magnons):
    assert_as_the_tree(length, every_tableau(length, magnons))


@pytest.mark.parametrize(("length", "real_pairs"), [(21, 0), (22, 2), pytest.param(64, 4, marks=pytest.mark.slow)])
def test_two_strings_that_turn_into_real_pairs_keep_their_labels(length, real_pairs):
    places = np.array([[place, place + 1] for place in (2, 3, 4, 5, 6, *range(length - 6, length - 1))])
    roots = assert_as_the_tree(length, places)
    assert (np.abs(roots.imag).max(axis=1) < 1e-9).sum() == real_pairs


@pytest.mark.slow
@pytest.mark.parametrize(("length", "magnons", "every"), [(40, 3, 3), (30, 4, 12), (28, 5, 100)])
def test_the_outermost_strings_have_the_labels_of_the_tree(length, magnons, every):
    assert_as_the_tree(length, outermost(length, magnons)[::every])


@pytest.mark.parametrize(("length", "magnons"), [(1500, 2), (170, 3), (80, 4)])
def test_labels_do_not_depend_on_the_height_of_the_path(monkeypatch, length, magnons):
    places = outermost(length, magnons)
    _, usual = polynomials(length, places)
    for height in (0.01, 0.2):
        pace = sweep.Pace(height=height)
        with monkeypatch.context() as patch:
            patch.setattr(sweep, "Pace", lambda pace=pace: pace)
            np.testing.assert_allclose(polynomials(length, places, care=1)[1], usual, rtol=1e-6, atol=1e-6)
