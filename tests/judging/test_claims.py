"""From written numbers to the regions in which roots are claimed to be."""

from fractions import Fraction

import pytest
from flint import acb, arb, ctx

from bethecert import Chain
from bethecert.judging.cases import Standard
from bethecert.judging.claims import Region, given_digits, make_claim, precision, refusal
from bethecert.reading.root_sets import RootSet
from bethecert.reading.written_numbers import ZERO, parse_real

XXZ = Chain(delta="0.3")


@pytest.fixture(autouse=True)
def bits():
    with ctx.workprec(128):
        yield


def numbers(text):
    return [(*map(parse_real, number.split(",")), ZERO)[:2] for number in text.split()]


def claim(text, convention="lambda", **standard):
    return make_claim(RootSet(numbers(text), None), Standard(8, convention, **standard))


def radii(ball):
    return pytest.approx((float(ball.real.rad()), float(ball.imag.rad())), rel=1e-6)


def test_a_region_is_the_rectangle_of_the_allowances_and_its_image():
    first, second = claim("0.289,-0.12345 1/4").regions
    assert complex(first.written) == 0.289 - 0.12345j
    assert (radii(first.written), radii(first.root), radii(first.centre)) == ((2e-3, 2e-5), (4e-3, 4e-5), (0, 0))
    assert (second.written, second.root) == (acb(0.25), acb(0.5))
    assert [complex(centre) for centre in claim("0.289,-0.12345 1/4").centres] == [0.578 - 0.2469j, 0.5]


def test_a_centre_is_a_point_even_where_its_region_is_unbounded():
    centre = claim("0.001", "momenta").zero_momenta[0].centre
    assert centre.is_exact()
    assert complex(centre) == pytest.approx(2000)


def test_the_tolerance_only_widens():
    tolerance = Fraction(1, 10**4)
    assert radii(claim("0.289,0.12345", tolerance=tolerance).regions[0].written) == (2e-3, 1e-4)
    assert radii(claim("0.12345,0.289", tolerance=tolerance).regions[0].written) == (1e-4, 2e-3)


def test_a_widened_claim_widens_every_region():
    wider = claim("1.234,0.12345 0.000", "momenta").widened(1e-3)
    assert [radii(region.written) for region in wider.regions + wider.zero_momenta] == [(3e-3, 1.02e-3), (3e-3, 3e-3)]


@pytest.mark.parametrize(
    ("text", "convention", "width"),
    [
        ("", "lambda", 0),
        ("0.289,0.12345", "lambda", 2e-3),
        ("0.12345,0.289", "lambda", 2e-3),
        ("0.12345 0.289", "lambda", 2e-3),
        ("0.289 0.12345", "lambda", 2e-3),
        ("0.289", "2lambda", 1e-3),
        ("-100.1", "lambda", 0.2 / 100.1),
        ("0.289", "momenta", 2e-3),
    ],
)
def test_the_width_is_that_of_the_widest_root(text, convention, width):
    assert claim(text, convention).widest == pytest.approx(width, rel=1e-6)


def test_a_root_that_may_be_infinite_has_its_written_width():
    assert Region(acb(arb(0, 0.5)), "momenta", acb("nan"), acb("nan")).width == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("text", "convention", "chain", "finite", "zero", "infinite"),
    [
        ("0.289 inf -inf 0,inf", "lambda", Chain(), 1, 0, 3),
        ("1000000000000 -3.5e12 1,2e13 999999999999.5", "lambda", Chain(), 1, 0, 3),
        ("1000000000000", "lambda", XXZ, 1, 0, 0),
        ("inf", "lambda", XXZ, 0, 0, 1),
        ("0.000", "lambda", Chain(), 1, 0, 0),
        ("1.000000e12", "phases", Chain(), 1, 0, 0),
        ("inf", "momenta", Chain(), 0, 0, 1),
        ("0.000 6.283 -12.566 1.000 3.142 0.000,0.100", "momenta", Chain(), 3, 3, 0),
        ("0.000", "momenta", XXZ, 1, 0, 0),
        ("3.142", "momenta", Chain(delta=-1), 0, 1, 0),
        ("0.000 1.571", "momenta", Chain(delta=-1), 2, 0, 0),
        ("1.001 0.000 -1.000", "phases", Chain(), 2, 1, 0),
        ("-1.001", "phases", Chain(delta=-1), 0, 1, 0),
        ("1", "phases", Chain(), 0, 1, 0),
        ("-1", "phases", Chain(), 1, 0, 0),
        ("0.5(10)", "phases", Chain(), 1, 0, 0),
        ("1", "momenta", Chain(), 0, 1, 0),
    ],
)
def test_which_roots_are_or_may_be_infinite(text, convention, chain, finite, zero, infinite):
    made = claim(text, convention, chain=chain)
    assert (len(made.regions), len(made.zero_momenta), made.infinite) == (finite, zero, infinite)


def test_a_claim_may_descend_if_any_region_reaches_infinity():
    cases = [("1.234 0.000", "momenta"), ("-1 9", "phases"), ("9 -1", "phases"), ("1.234", "momenta"), ("", "lambda")]
    assert [claim(*case).may_descend for case in cases] == [True, True, True, False, False]


@pytest.mark.parametrize(
    ("text", "convention", "roots"),
    [("0,-inf 0,inf", "momenta", [1j, -1j]), ("inf", "phases", [1j]), ("0,inf", "phases", [1j])],
)
def test_the_pair_is_exact_where_it_is_written_as_infinite(text, convention, roots):
    made = claim(text, convention)
    assert ([region.root for region in made.regions], made.infinite) == (roots, 0)


@pytest.mark.parametrize("paired", [False, True])
def test_a_polynomial_claims_its_zeros(paired):
    item = RootSet([], None, coefficients=numbers("-4.0000 0/1"), paired=paired)
    regions = make_claim(item, Standard(8, "momenta")).regions
    assert len(regions) == 2 + 2 * paired
    for root in [2, -2, arb("4.0002").sqrt(), *[1j, -1j] * paired]:
        assert sum(region.root.contains(acb(root)) for region in regions) == 1
    assert all(region.convention == "lambda" and region.width < 1e-3 for region in regions)


def test_what_is_refused():
    def why(size, length, **fields):
        return refusal(RootSet(numbers("1 " * size), None, **fields), Standard(length, "lambda"))

    assert why(1, 8, failure="unreadable") == "unreadable"
    assert why(9, 8) == "the set has 9 roots, and 8 sites have at most 4"
    assert why(8, 8) is why(1000, 4000) is why(0, 4000, coefficients=numbers("1 " * 128)) is None
    assert why(1001, 4000).endswith("the limit is 1,000")
    assert why(0, 4000, coefficients=numbers("1 " * 129)).endswith("the limit is 128")
    assert claim("0.289 " * 9)[1:] == ([], [], 0)


def test_the_precision_is_well_past_the_digits():
    short, long = RootSet(numbers("0.289"), None), RootSet([], None, coefficients=numbers("0." + "7" * 100))
    assert (given_digits(short), given_digits(long)) == (3, 100)
    assert (precision(short), precision(long)) == (181, 461)
