"""A ball gives its digits only if every point in it has them."""

from decimal import ROUND_HALF_EVEN, Context, Decimal

import flint
import pytest
from flint import arb
from hypothesis import given, strategies as st

from bethecert.describing.decimals import TooWide, floor_lowered_by, to_decimal, to_text


@given(st.integers(-(10**6), 10**6), st.integers(-1, 1), st.integers(1, 90), st.integers(-50, 50), st.integers(1, 7))
def test_numbers_near_a_tie_are_rounded_once(head, side, distance, exponent, digits):
    exact = Decimal(f"{(10 * head + 5) * 10**distance + side}e{exponent}")
    with flint.ctx.workprec(900), floor_lowered_by(80):
        assert to_decimal(arb(str(exact)), digits) == Context(digits, ROUND_HALF_EVEN).plus(exact)


def test_a_tie_goes_to_even_from_either_side_once_its_ball_is_below_the_floor():
    with flint.ctx.workprec(600):
        tiny = arb(2) ** -200
        for tie, even in (("0.125", "0.12"), ("0.135", "0.14"), ("-9.95", "-10"), ("2.45e-30", "2.4e-30")):
            balls = [arb(tie) * (1 + arb(side * tiny, 2 * tiny)) for side in (1, -1)]
            assert [to_text(ball, 2) for ball in balls] == [even, even]
            with floor_lowered_by(60), pytest.raises(TooWide):
                to_text(balls[0], 2)


def test_wide_balls_are_refused_and_small_ones_keep_their_digits():
    with flint.ctx.workprec(300):
        texts = [to_text(arb(text), 3) for text in ("9.996", "-1.5e-12", "123456", "1e-500")]
        assert texts == ["10.0", "-1.50e-12", "1.23e+5", "1.00e-500"]
        assert to_text(arb(0, 1e-30), 3) == "0"
        for ball in (arb(1, 0.01), arb(0, 1e-9), arb("nan"), arb(2e-50, 1e-50)):
            with pytest.raises(TooWide):
                to_text(ball, 3)


def test_a_zero_must_be_below_the_floor_or_exact():
    with flint.ctx.workprec(300):
        assert to_text(arb(0), 3, zero_test=False) == to_text(arb(0, "9e-24"), 3) == "0"
        with floor_lowered_by(5):
            assert to_text(arb(0, "9e-29"), 3) == "0"
            with pytest.raises(TooWide):
                to_text(arb(0, "2e-28"), 3)
        assert to_text(arb(0, "9e-24"), 3) == "0"
        for ball in (arb(0, "2e-23"), arb("-1e-22", "1.01e-22"), arb("inf")):
            with pytest.raises(TooWide):
                to_text(ball, 3)
        with pytest.raises(TooWide):
            to_text(arb(0, 1e-90), 3, zero_test=False)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("scale", ["1e-40", "1", "1e40"])
def test_a_ball_that_reaches_past_a_tie_is_refused_above_the_floor(sign, scale):
    with flint.ctx.workprec(300):
        for ball in (arb("0.12499", "2e-5"), arb("0.12501", "2e-5"), arb("0.125", "1e-22")):
            with pytest.raises(TooWide):
                to_text(sign * arb(scale) * ball, 2)
        assert to_decimal(sign * arb(scale) * arb("0.125", "1e-24"), 2) == sign * Decimal(scale) * Decimal("0.12")


def test_a_narrow_ball_just_past_a_tie_is_no_tie():
    with flint.ctx.workprec(300):
        assert to_text(arb("0.125") + arb("1e-30"), 2) == "0.13"


def test_every_digit_that_is_asked_for_is_written():
    assert [to_text(arb(value), 4) for value in (0.5, -3, 2000, 2**20)] == ["0.5000", "-3.000", "2000", "1.049e+6"]
