from fractions import Fraction

import pytest

from bethecert.algebra.chains.parameters import parts, read_parameter
from bethecert.algebra.errors import InputError


@pytest.mark.parametrize(
    ("text", "rational", "multiple"),
    [("1/2pi", "0", "1/2"), ("- pi * 2/3 + 1e-3", "1/1000", "-2/3"), ("1/2E1−π", "1/20", "-1"), ("0e999999", "0", "0")],
)
def test_a_parameter_is_read_exactly(text, rational, multiple):
    assert parts(read_parameter("delta", text)) == (Fraction(rational), Fraction(multiple))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((text, "must be a real number") for text in ("pi*pi", "1/pi", "pi2", "1 2", "(1)", "2^2", "--1", "2x", "")),
        ("1/0pi", "divides by zero"),
        ("1e99999999999", "past the limit of 40 digits"),
        ("1e999-1e400", "past the limit of 40 digits"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_parameter("delta", text)
