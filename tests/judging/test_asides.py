"""Numbers beside a set are left out only if they are its energy or its momentum."""

from types import SimpleNamespace

import pytest

from bethecert.describing.describe import Ranked
from bethecert.judging.asides import holds, with_asides_shown
from bethecert.judging.cases import Finding, Standard
from bethecert.reading.root_sets import RootSet
from bethecert.reading.written_numbers import ZERO, parse_real


def beside(text, roots=""):
    return RootSet(
        [(parse_real(root), ZERO) for root in roots.split()], None, beside=tuple(map(parse_real, text.split()))
    )


def finding(energy="-2.34567891", momentum=3, distance=None, verdict="regular"):
    solution = SimpleNamespace(energy_text=energy, momentum=momentum, length=8)
    return Finding(verdict, Ranked((), solution), distance)


def hints(*texts, **found):
    shown = with_asides_shown([beside(text) for text in texts], [finding(**found)] * len(texts))
    assert all((each.verdict == "not_judged") == (each.hint is not None) for each in shown)
    return [each.hint and each.hint.split(" not its ")[1].split(":")[0] for each in shown]


@pytest.mark.parametrize(
    ("text", "found", "agrees"),
    [
        ("-2.346", {}, True),
        ("-2.345", {}, False),
        ("-2.347", {}, False),
        ("-2.35", {}, False),
        ("-2.3456", {}, True),
        ("-2.3455", {}, False),
        ("-2.34568091", {}, True),
        ("-2.34568191", {}, False),
        ("-2.34568191", {"distance": "1e-7"}, True),
        ("-2.34569191", {"distance": "1e-7"}, False),
        ("0.0100009", {"energy": "0.01"}, True),
        ("0.0100011", {"energy": "0.01"}, False),
        ("-7/3", {"energy": "-2.333333"}, True),
        ("-7/3", {"energy": "-2.3333"}, False),
        ("-20", {"energy": "-20.0004"}, True),
        ("0.0001", {"energy": "0"}, True),
        ("1000000000", {"energy": "1e9"}, True),
        ("1e400", {}, False),
        ("-1e400", {}, False),
        ("inf", {"energy": "1"}, False),
        ("2.35619", {"energy": None}, True),
        ("-3.92699", {}, True),
        ("-2.35619", {}, False),
        ("2.35619", {"momentum": None}, False),
        ("3", {}, True),
        ("-5", {}, True),
        ("5", {}, False),
        ("11", {}, False),
        ("-13", {}, False),
        ("8", {"momentum": 0}, True),
        ("3.0000001", {}, False),
    ],
)
def test_a_number_agrees_to_its_last_digit_but_to_three_decimals_at_least_and_six_at_most(text, found, agrees):
    assert hints(text, **found) == [None if agrees else "energy or momentum"]


def test_a_column_means_what_it_means_in_most_sets():
    assert hints("3 3", "-2.346 3", "-2.346 3") == ["energy", None, None]
    assert hints("-2.346 3", "-2.346 3", "-2.346 2.3562") == [None, None, "momentum k"]
    assert hints("0", "0", "6.2832", momentum=0) == [None] * 3


def test_a_number_means_nothing_without_a_solution():
    assert with_asides_shown([beside("3")], [Finding("regular")])[0].verdict == "not_judged"


def test_only_accepted_sets_are_looked_at():
    findings = [finding(verdict="not_a_solution"), finding()]
    assert with_asides_shown([beside("7"), beside("")], findings) == findings


@pytest.mark.parametrize(
    ("text", "roots", "expected"),
    [
        ("", "0.500000", True),
        ("", "0.400000", False),
        ("-1.000 1", "0.500000", True),
        ("-1.000 2", "0.500000", False),
        ("2 -1.000", "0.500000", False),
    ],
)
def test_the_readers_test(text, roots, expected):
    assert holds(beside(text, roots), Standard(4, "lambda")) is expected
