"""What a listing is made from."""

from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb, ctx, fmpz_poly

from bethecert.algebra.chains.chain import HEISENBERG, Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError
from bethecert.describing.request import Request
from bethecert.gate import listing
from bethecert.gate.layers import accept_layer, conclude_layers, count_shares
from bethecert.gate.ledger import Ledger
from bethecert.gate.listing import exact_points, physical_points, special_boxes, whole
from bethecert.gate.receipts import SEAL, Enclosed, Witnessed
from bethecert.methods import exact, load_method, tq_ideals
from bethecert.methods.exact.rational import represent
from bethecert.results import ALL_KINDS, KINDS
from bethecert.running.run import Run
from bethecert.verify.boxes import SUSPECT, Boxes
from bethecert.verify.checker.witness import Refuted

NAME, XXZ = "wronskian", Chain(delta=2)


def through(sector, numbers, sizes, kinds=ALL_KINDS, status="proved"):
    found = [
        SimpleNamespace(solution=SimpleNamespace(kind=k)) for k, n in zip(KINDS, sizes, strict=True) for _ in range(n)
    ]
    assert list(whole(sector, SimpleNamespace(status=status, numbers=numbers), kinds, found)) == found


@pytest.mark.parametrize(
    ("sector", "numbers", "sizes"),
    [
        (Sector(8, 4), (32, 21, 3, 14), (11, 3, 18)),
        (Sector(8, 4), (None, None, 3, 14), (11, 3, 0)),
        (Sector(4, 2, XXZ), (None, None, None, 6), (5, 1, 0)),
    ],
)
def test_a_proved_listing_has_as_many_of_each_kind_as_its_count(sector, numbers, sizes):
    through(sector, numbers, sizes)
    for place in np.flatnonzero(sizes):
        for change in (-1, 1):
            wrong = np.add(sizes, change * (np.arange(3) == place))
            through(sector, numbers, wrong, status="incomplete")
            through(sector, numbers, wrong, set(ALL_KINDS) - {KINDS[place]})
            with pytest.raises(IncompleteError, match="were listed"):
                through(sector, numbers, wrong)
            with pytest.raises(IncompleteError, match="were listed"):
                through(sector, numbers, wrong, [KINDS[place]] if numbers[2] else [*KINDS[:2], "limit"])


def test_the_default_request_has_an_xxz_listing_checked_too():
    with pytest.raises(IncompleteError, match="5 solutions"):
        through(Sector(4, 2, XXZ), (None, None, None, 6), (4, 1, 0), Request(16).kinds)


def test_every_method_lists_through_that_check(monkeypatch):
    monkeypatch.setattr(exact, "_solutions", lambda *_: [])
    with pytest.raises(IncompleteError, match="0 solutions"):
        list(load_method("exact").solve(Sector(4, 1), Request(16), Run(jobs=1))[1])


def kinds_of(centres, radius, physical, dropped, chain=HEISENBERG):
    sector = Sector(4, 1, chain)
    points = np.array([[[centre], [0], [0], [7]] for centre in centres], complex)
    boxes = Boxes(points, np.full(points.shape[:2], radius), np.full(len(points), SUSPECT, np.int8))
    ledger, rows = Ledger(sector), np.arange(len(points))
    suspects = {row: boxes.take(rows == row) for row in rows}
    shadows = np.tile(rows[:, None, None], (1, 3, 2)).astype(float)
    ledger.enter(Enclosed(SEAL, sector, NAME, "boxes", rows, boxes.verdicts, shadows, boxes, suspects))
    if physical:
        ledger.enter(Witnessed(SEAL, sector, NAME, "witness", Witness((2, 0, 0, -1), (), ()), physical, dropped))
    return [flag for _, _, flag in special_boxes(ledger.conclude("test"), NAME)]


@pytest.mark.parametrize("radius", [2.0**-20, 1.0])
def test_a_suspect_is_physical_only_as_a_point_of_a_witness_that_fills_the_tally(monkeypatch, radius):
    monkeypatch.setattr(listing, "tighten", lambda _, balls, bits: [ball.mid() for ball in balls])
    assert kinds_of([4, 5, 6], radius, (-1, 1), (15, -8, 1)) == [True, False, False]
    assert kinds_of([4, 5], radius, (-1, 1), (-3, 1)) == [False, False]
    assert kinds_of([4, 5, 6], radius, None, None) == [False] * 3
    assert kinds_of([4, 5, 6, 7], radius, None, None, XXZ) == [False] * 4


def test_a_suspect_is_judged_by_its_solution_and_not_by_the_centre_of_its_box(monkeypatch):
    asked = []

    def narrowed(_, balls, bits):
        asked.append(bits)
        return [acb(4), 0, 0, acb(7)] if bits > 256 else balls

    monkeypatch.setattr(listing, "tighten", narrowed)
    assert (kinds_of([5], 1.0, (-1, 1), (15, -8, 1)), asked) == ([True], [256, 1024])


@pytest.mark.parametrize("large", [0, 1])
def test_the_physical_points_of_a_witness_are_each_listed_once_and_to_all_their_bits(large):
    # At the zeros of g = z·(z² + 2) one coordinate is z and the other 2^900·z. The zero z = 0 is dropped.
    scales = [2 ** (900 * (place == large)) for place in (0, 1)]
    witness = Witness((1, 0), (0, 2, 0, 1), tuple((0, -4 * scale) for scale in scales))
    listing._points.cache_clear()
    points = physical_points(Witnessed(SEAL, Sector(8, 4), NAME, "short_witness", witness, (2, 0, 1), (0, 1)))
    with ctx.workprec(5000):
        for point, sign in zip(sorted(points, key=lambda each: each.around.imag), (-1, 1), strict=True):
            zero, balls = sign * acb(-2).sqrt(), point.coefficients(300)
            assert point.around.contains(zero)
            assert all(ball.contains(zero * scale) for ball, scale in zip(balls, scales, strict=True))
            assert all(ball.rad() < arb(2) ** -300 for ball in balls)


@pytest.mark.parametrize("far", [0, 1])
def test_each_point_of_a_witness_gets_its_bits(far):
    # The zeros are 1/3 and ±2^900/3, and the one coordinate is z.
    modulus = fmpz_poly([-1, 3]) * fmpz_poly([(-1) ** far * 2**900, 3])
    numerator = modulus.derivative().left_shift(1) - 2 * modulus
    witness = Witness((1,), tuple(map(int, modulus.coeffs())), (tuple(map(int, numerator.coeffs())),))
    listing._points.cache_clear()
    assert all(q[0].rad() < arb(2) ** -64 for _, q in listing._points(witness, witness.modulus, 64))


def test_a_point_is_not_taken_for_a_neighbour_that_it_meets_at_few_bits(monkeypatch):
    def points(witness, factor, bits):
        return [(acb(arb(0.5, 1 if bits < 64 else 0)), ["other"]), (acb(1), ["own"])]

    monkeypatch.setattr(listing, "_points", points)
    assert listing.WitnessPoint(None, (), (((1, 0), (0, 0)), ((0, 0), (0, 0)))).coefficients(4) == ["own"]


def numbers(receipt, degree):
    found = {}
    for _, own, kind, factor in exact_points(receipt):
        assert own == degree
        found[kind] = found.get(kind, 0) + factor.degree()
    return found


@pytest.mark.parametrize(
    ("name", "sector", "expected"),
    [
        (NAME, Sector(6, 3), {"regular": 4, "physical_singular": 1}),
        ("singular", Sector(6, 3), {"unphysical_singular": 4}),
        (NAME, Sector(4, 2, XXZ), {"regular": 5, "physical_singular": 1, None: 0}),
    ],
)
def test_exact_points_are_sorted_by_kind(name, sector, expected):
    assert (
        numbers(represent([build_system(name, sector)], Run(jobs=1))[name], build_system(name, sector).degree)
        == expected
    )


def test_a_layer_is_listed_only_from_a_checked_lift():
    sector = Sector(6, 3)
    layers = tq_ideals.study(tq_ideals.tq_system(sector), [8388593]).layers
    receipt = tq_ideals._lifted(sector, 1, layers[1])
    assert numbers(receipt, 1) == {"physical_singular": 1, "unphysical_singular": 4}
    assert numbers(tq_ideals._lifted(sector, 0, layers[0]), 3) == {"regular": 4}
    (true,) = receipt.witnesses
    with pytest.raises(Refuted, match="does not satisfy"):
        accept_layer(sector, 1, Witness(true.form, true.modulus, (*true.numerators[:-1], (1,))))
    with pytest.raises(TypeError, match="no receipt"):
        next(exact_points(SimpleNamespace(**vars(receipt))))


def test_layers_prove_a_count_only_if_they_are_all_there():
    sector = Sector(6, 3)
    layers = tq_ideals.study(tq_ideals.tq_system(sector), [8388593]).layers
    claims = [tq_ideals._claim(sector, pairs, layers[pairs]) for pairs in (0, 1)]
    count = conclude_layers(sector, "tq", claims)
    assert (count.status, count.numbers, count.details["dimension"]) == ("proved", (9, 5, 1, 5), 35)
    shares = {name: {"points": 1, "multiplicity": 2} for name in count.details["multiplicity"]}
    assert count_shares(sector, "tq", shares, None).details["dimension"] == 8
    for other, false in ((sector, claims[:1]), (Sector(6, 3, XXZ), claims)):
        with pytest.raises(Refuted, match=r"dimensions|paper's chain"):
            conclude_layers(other, "tq", false)
