from dataclasses import replace
from functools import cache
from itertools import islice, product

import pytest
from flint import fmpq_poly, nmod_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.elimination import as_dictionaries
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.tq_ideals import tq_system
from bethecert.algebra.exact.groebner import quotient_ring
from bethecert.algebra.exact.prime_fields import PrimeField, primes_below
from bethecert.algebra.exact.trace_form import support
from bethecert.methods import tq_ideals as paper_ideals
from bethecert.methods.exact.images import primes
from bethecert.verify.checker.witness import Refuted
from bethecert.verify.tq_layers import Layer, Sort, _check_layer, check_layers, sorted_points

SECTOR = Sector(9, 4)
"""It has ordinary points in layers 0 and 1, and a heavy one in layer 2."""


def studied(sector):
    return paper_ideals.study(tq_system(sector), islice(primes(0), 8))


@cache
def claims(sector):
    layers = studied(sector).layers
    return [paper_ideals._claim(sector, pairs, layers.get(pairs)) for pairs in range(sector.magnons // 2 + 1)]


@pytest.mark.parametrize(
    "sizes",
    [(4, 2), (5, 2), (8, 4), (9, 3), (9, 4), (10, 5), (12, 4), pytest.param((12, 5), marks=pytest.mark.slow)],
    ids=str,
)
def test_the_bounds_are_the_multiplicities_that_the_trace_shows(sizes):
    sector = Sector(*sizes)
    ideal = tq_system(sector)
    found = support(quotient_ring(as_dictionaries(ideal), ideal.weights, PrimeField(next(primes(1)))))
    assert check_layers(sector, claims(sector)) == paper_ideals._shares(found, sector.length)


@pytest.mark.parametrize(
    ("sizes", "shares"),
    [
        ((5, 1), [(4, 4), (0, 0), (0, 0), (0, 0)]),
        ((6, 3), [(4, 4), (1, 7), (4, 24), (0, 0)]),
        ((8, 4), [(11, 11), (3, 27), (18, 144), (1, 28)]),
    ],
)
def test_the_shares_of_small_sectors(sizes, shares):
    found = check_layers(Sector(*sizes), [*claims(Sector(*sizes)), claims(SECTOR)[0]])
    assert [(share["points"], share["multiplicity"]) for share in found.values()] == shares


@pytest.mark.parametrize("length", [8, 9])
def test_heavy_points_are_as_defined(length):
    seen = set()
    for a, b in product(range(-6, 7), repeat=2):
        near, far = (a + b * x + x * x for x in (1j, 3j))
        sorts = sorted_points(fmpq_poly([0, 1]), [fmpq_poly([value]) for value in (a, b, 1)], length, 2)
        found = [sort.heavy for sort, part in sorts.items() if part.degree()]
        assert found == [near * far + (-1) ** length * (near * far).conjugate() == 0] * (near != 0)
        seen.update(found if a * b else ())
    assert seen == {False, True}


@pytest.mark.parametrize(("pairs", "part"), [(0, "points"), (1, "points"), (2, "witness")])
def test_missing_points_are_refuted(pairs, part):
    layers = list(claims(SECTOR))
    layers[pairs] = layers[pairs]._replace(**{part: None})
    with pytest.raises(Refuted, match="of the ideal's 330"):
        check_layers(SECTOR, layers)


def test_false_points_are_refuted():
    first, second, third = claims(SECTOR)
    *rows, last = first.points.coordinates
    moved = replace(first.points, coordinates=(*rows, (1, *last[1:])))
    with pytest.raises(Refuted, match="does not hold"):
        check_layers(SECTOR, [Layer(moved), second, third])
    other = replace(third.witness, numerators=((5,), *third.witness.numerators[1:]))
    with pytest.raises(Refuted, match="does not satisfy"):
        check_layers(SECTOR, [first, second, Layer(third.points, other)])


def test_an_ordinary_point_counts_only_modulo_the_prime():
    sector = Sector(6, 3)
    points = claims(sector)[1].points
    whole = paper_ideals._lifted(sector, 1, points).witnesses[0]
    assert _check_layer(sector, 1, Layer(None, whole)).get(Sort("unphysical_singular", False), 0) == 0
    assert check_layers(sector, [claims(sector)[0], Layer(points, whole)]) == check_layers(sector, claims(sector))


def test_a_point_counts_only_in_its_own_layer():
    # Q = u² + 1 and T = 2u⁴ + 12u² − 6 solve the equation of layer 0 too.
    pair = Witness((1, 0, 0, 0, 0, 0), (-1, 1), ((1,), (), (-6,), (), (12,), ()))
    assert sum(_check_layer(Sector(4, 2), 0, Layer(None, pair)).values()) == 0


@pytest.mark.parametrize("ring", [fmpq_poly, lambda row: nmod_poly(row, 101)], ids=["rational", "modular"])
@pytest.mark.parametrize(
    ("q", "length", "pairs", "sort"),
    [
        ([4, -4, 1], 8, 0, ("repeated_roots", False)),
        ([4, -4, 1], 8, 1, ("repeated_roots", False)),
        ([0, 1], 8, 0, ("regular", False)),
        ([0, 1], 8, 1, ("physical_singular", True)),
        ([2, 1], 9, 1, ("unphysical_singular", False)),
        ([0, 1], 9, 2, ("repeated_roots", True)),
        ([0, 1], 8, 2, ("repeated_roots", False)),
        ([1, 1], 8, 1, ("physical_singular", False)),
    ],
)
def test_each_sort(ring, q, length, pairs, sort):
    sorts = sorted_points(ring([0, 1]), [ring([value]) for value in q], length, pairs)
    assert [key for key, part in sorts.items() if part.degree()] == [sort]


def test_without_a_proof_two_primes_give_a_modular_count(monkeypatch):
    truth = studied(SECTOR).counts
    monkeypatch.setattr(paper_ideals, "_claim", lambda *arguments: Layer())
    count = studied(SECTOR).counts
    assert (count.status, count.numbers, count.details) == ("modular", truth.numbers, truth.details)
    assert paper_ideals.study(tq_system(SECTOR), islice(primes(0), 1)).counts.status == "incomplete"


def test_small_primes_never_prove_a_wrong_count(reference_counts):
    counts = [paper_ideals.study(tq_system(Sector(7, 3)), [prime]).counts for prime in primes_below(300)]
    assert {count.status for count in counts} == {"proved", "incomplete"}
    assert {count.numbers for count in counts if count.status == "proved"} == {reference_counts[7, 3]}
