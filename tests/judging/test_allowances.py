"""Each rule of "How wide a claim is" in docs/verdicts.md, with the width that it gives."""

from fractions import Fraction
from math import exp

import numpy as np
import pytest
from flint import arb, ctx

from bethecert.judging.accuracy import allowances, ball, significant_digits
from bethecert.reading.written_numbers import ZERO, decimal, parse_real

DOUBLE, LONG = "0.2886751345948129", "0.288675134594812882254574390251"
WHOLE_SINGLE = repr(float(np.float32(0.28867513)))


def numbers(text):
    """Numbers are parted by spaces, and a comma comes before an imaginary part."""
    return [(*map(parse_real, number.split(",")), ZERO)[:2] for number in text.split()]


def widths(given, length=8, convention="lambda"):
    with ctx.workprec(128):
        found = allowances(numbers(given) if isinstance(given, str) else given, length, convention)
    return [float(part) for pair in found for part in pair]


def about(value):
    return pytest.approx(value, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", []),
        ("1/3", [0, 0]),
        ("0.288675", [2e-6, 2e-6]),
        ("1/3,0.251", [2e-3, 2e-3]),
        ("0.289,0.12345", [2e-3, 2e-5]),
        ("0.289(5),0.12345(7)", [7e-3, 9e-5]),
        (f"0.1234567890,{DOUBLE}", [2e-10, 2e-16]),
        ("1/3 0.289", [0, 0, 2e-3, 2e-3]),
    ],
)
def test_each_part_has_two_units_of_its_last_digit_or_else_those_of_the_other(text, expected):
    assert widths(text) == about(expected)


FIRST = {
    "a short number has lost its zeros": [
        ("0.5 0.288675", 2e-6),
        ("5 0.288675", 2e-5),
        ("0.5,0.288675", 2e-6),
        ("0.05 0.288675", 2e-6),
        ("0.5 0.289 0.288675", 2e-3),
        ("0.5 0.25", 2e-2),
        ("0.05 0.5 1", 2e-2),
        ("0.5 123e1", 0.2),
        ("0 0.288675", 2e-6),
        ("0 0.00123", 2e-3),
        ("0 0.0012", 2e-4),
        ("0 123.456", 2e-3),
        ("0 0.000123456", 2e-6),
        ("0.001 0.288675", 2e-3),
        ("0.289 0.288675", 2e-3),
        ("0.289 0.3e-3 0.2886751", 2e-3),
        ("0.28867513 0.289", 0.28867513 * 2**-23),
    ],
    "a number has its last bit": [
        ("0.28867513", 0.28867513 * 2**-23),
        ("-0.28867513", 0.28867513 * 2**-23),
        ("0.28867514", 2e-8),
        ("0.28867512", 2e-8),
        ("0.28867513 0.2500000000", 2e-8),
        ("0.28867513 1.00e38", 2e-8),
        ("0.28867513 0.28867514", 2e-8),
        ("0.28867513 0.5", 0.28867513 * 2**-23),
        ("0.288675130", 2e-9),
        ("0.5 0.28867513", 2e-8),
        ("0.123456725", 2e-9),
        ("0.115700364", 0.115700364 * 2**-23),
        ("3.3345678e37", 3.3345678e37 * 2**-23),
        ("1.2345678e39", 2e32),
        ("-1.2345678e39", 2e32),
        ("0.98765432109876543 0.289", 0.98765432109876543 * 2**-52),
        ("0.987654321098765432 0.289", 2e-18),
    ],
    "a tiny number may be noise on a zero": [
        ("1.2e-15 0.289", 1.12e-14),
        ("-1.2e-15 0.289", 1.12e-14),
        ("1.2e-13 0.289", 2e-14),
        ("1.2e-15 0.289 0.98765432109876543", 1.4e-15),
        ("1.2e-15 0.289 0.987654321098765432", 2e-16),
        ("1.234e-7 0.288675", 1.236e-7),
        ("1.23e-7 0.288675", 2e-9),
        ("1.234e-6 0.288675", 2e-9),
        ("1.000e-6 0.288675", 2e-9),
    ],
    "one print shows its noise": [
        (DOUBLE, 1e-14),
        ("0.98765432109876543", 1e-14),
        (f"{DOUBLE} 0.12345678901", 1e-14),
        (f"{DOUBLE} 0.1234567890", 2e-16),
        (f"{DOUBLE} 0.5", 1e-14),
        (f"{DOUBLE} -30.12345678901234", 30.12345678901234e-14),
        (f"{DOUBLE} 30.1234567890123", 30.1234567890123e-14),
        (f"{DOUBLE} 30.123456789012", 1e-14),
        (f"{0.2886751345948129:.30f}", 1e-14),
        (f"{0.2886751345948129:.30f} 0.123456789012", 1e-14),
        (f"{0.2886751345948129:.30f} 0.12345678901", 2e-30),
        ("0.98765432109876543000000", 1e-14),
        ("0.98765432109876543100000", 1e-18),
        ("0.987654321098765401", 1e-14),
        ("0.98765432109876540123", 1e-15),
        (LONG, 1e-25),
        (f"0.5,{LONG}", 1e-25),
        ("98.765432109876543100000", 98.765432e-18),
        ("0.25" + "0" * 27 + "1", 1e-14),
        (f"{LONG} 0.123456789012", 2e-30),
        (f"{LONG} {0.2886751345948129:.30f}", 1e-25),
        (f"{0.2886751345948129:.30f} {LONG}", 1e-25),
        ("0." + "123456" * 10, 1e-50),
        ("0." + "123456" * 30, 1e-160),
        (f"{1.2345678901234567e299:.24e}", 1.2345678901234567e285),
        (f"{1.2345678901234567e300:.24e}", 1.2345678901234567e280),
        (f"{0.2886751345948129:.24e} {1.2345678901234567e-302:.24e}", 1e-20),
        (f"{0.2886751345948129:.24e} 0e-400", 1e-14),
    ],
    "singles that were printed as doubles": [
        (WHOLE_SINGLE, 5e-6),
        (f"{WHOLE_SINGLE} 0.2500000000000000", 5e-6),
        (f"{WHOLE_SINGLE} {DOUBLE}", 1e-14),
        (f"{WHOLE_SINGLE} -1.234567890123456e39", 1.234567890123456e25),
        (f"{WHOLE_SINGLE} {float(np.float32(-2e38))}", 2e24),
        ("0.2500000000000000", 1e-14),
        ("65535.00000", 2e-5),
        ("65537.00000", 65537 * 5e-6),
        ("65537.0000", 2e-4),
    ],
    "short decimals that went through doubles": [
        (f"{0.288675:.19f}", 2e-6),
        ("0.28867500000000001", 2e-6),
        ("0.2886750000000000", 1e-14),
        (f"{0.289:.19f}", 2e-3),
        (f"{0.29:.19f}", 1e-14),
        (f"{0.2886751345948:.19f}", 2e-13),
        (f"{0.28867513459481:.19f}", 1e-14),
        (f"{0.25:.19f} {0.288675:.19f}", 2e-6),
        (f"{0:.19f} {0.288675:.19f}", 2e-6),
        (f"5 {0.208675:.19f}", 2e-5),
        (f"0.5,{0.288675:.19f}", 2e-6),
        (f"{0:.19f} {0.288675:.19f} 10000000000/1", 1e-4),
        (f"{0.288675:.19f} 0.289", 2e-19),
    ],
}


@pytest.mark.parametrize(("text", "expected"), [case for cases in FIRST.values() for case in cases])
def test_the_width_of_the_first_number(text, expected):
    assert widths(text)[0] == about(expected)


@pytest.mark.parametrize(("length", "growth"), [(4, 1), (16, 1), (64, 4)])
def test_noise_grows_with_the_chain(length, growth):
    assert widths(DOUBLE, length)[0] == about(growth * 1e-14)


@pytest.mark.parametrize(("bits", "expected"), [(24, 5e-6), (53, 2e-8)])
def test_single_precision_in_a_binary_file(bits, expected):
    assert widths([(decimal("0.28867514", bits=bits), ZERO)])[0] == about(expected)


@pytest.mark.parametrize(
    ("convention", "text", "size"),
    [
        ("phases", f"{DOUBLE} 30.12345678901234", 1),
        ("phases", f"{DOUBLE},30.12345678901234", 30.12345678901234**2),
        ("phases", f"{DOUBLE},30123.45678901234", 30123.45678901234 * exp(9)),
        ("momenta", f"{DOUBLE},-3.123456789012345", exp(3.123456789012345)),
        ("momenta", f"{DOUBLE},30.12345678901234", exp(9)),
        ("momenta", f"{DOUBLE},3.1234567890123", 1),
        ("momenta", f"5.123456789012345,{DOUBLE}", 5.123456789012345),
    ],
)
def test_momenta_and_phases_magnify_the_noise_of_their_own_root(convention, text, size):
    assert widths(text, 8, convention)[0] == about(size * 1e-14)


@pytest.mark.parametrize("text", [f"{DOUBLE},30.12345678901234", f"30.12345678901234,{DOUBLE}"])
def test_both_parts_of_a_phase_have_its_size(text):
    assert widths(text, 8, "phases") == about([30.12345678901234**2 * 1e-14] * 2)


@pytest.mark.parametrize("text", ["5 0.288675", "1.2e-15 0.289"])
def test_the_digits_of_an_exact_number_set_no_standard(text):
    exact = parse_real("1/3")._replace(significant=40)
    assert widths([*numbers(text), (exact, ZERO)])[0] == widths(text)[0]


def test_a_short_decimal_that_went_through_doubles_keeps_its_radius():
    part = parse_real(f"{0.288675:.19f}")._replace(radius=Fraction(1, 10**6))
    assert widths([(part, ZERO)])[0] == about(3e-6)


def test_digits_and_balls():
    assert [significant_digits(numbers(text)) for text in ("", "0.12,0.0345 1.5", "1.5 1.2345,0.1")] == [0, 3, 5]
    with ctx.workprec(64):
        assert (3 * ball(Fraction(1, 3))).contains(arb(1))
