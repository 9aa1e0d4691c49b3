"""The reader of `check` alone: the grammar, the choice of a layout, and the limits."""

import io
import math
import random
import re
from fractions import Fraction

import pytest

import bethecert
from bethecert.judging.asides import holds
from bethecert.judging.cases import Standard
from bethecert.reading import input_limits as sizes
from bethecert.reading.pipeline import parse_selection, read_roots
from bethecert.reading.root_sets import Wishes
from bethecert.reading.spelling import plain_spelling
from bethecert.reading.syntax import grammar
from bethecert.reading.syntax.list_reader import ListReader


def read(text, layout="auto", select=None, chain=None):
    wishes = Wishes(6, None, layout, parse_selection(select), chain)
    return read_roots(io.StringIO(text), wishes, lambda item, name, on: holds(item, Standard(6, name, chain=on)))


def sets(text, **options):
    """Each set as rounded numbers, or None if it failed."""
    return [
        None if item.failure else [complex(round(a.value, 3), round(b.value, 3)) for a, b in item.roots]
        for item in read(text, **options).sets
    ]


def number(text):
    return ListReader().cell(plain_spelling(text), 1)


@pytest.mark.parametrize(
    "text",
    [
        *("sqrt(3)/6", "3**0.5/6", "1/(2*np.sqrt(3))", "12**-0.5", "1/(2 Sqrt[3])", "Cot[Pi/3]/2", "1/6*3^(1/2)"),
        *(
            r"\frac{\sqrt{3}}{6}",
            r"\dfrac1{2\sqrt3}",
            r"\frac{1}{2}\tan\left(\frac{\pi}{6}\right)",
            "√3/6",
            "sqrt(1/12)",
        ),
        *("Rational[1, 6] 3^Rational[1, 2]", "Mul(Rational(1, 6), Pow(Integer(3), Rational(1, 2)))", "-I*sqrt(-3)/6"),
        *("(1 + sqrt(3))/6 - 1/6", "tan(%pi/6)/2", "(E^(I Pi/6) + E^(-I Pi/6))/6", r"\sqrt[4]{9}/6", "2^-1*3^-(1/2)"),
    ],
)
def test_closed_forms_are_enclosed(text):
    real, imag = number(text)
    assert real.place is None
    assert max(real.radius, imag.radius, abs(imag.value)) < Fraction(1, 10**140)
    assert (real.value - real.radius) ** 2 <= Fraction(1, 12) <= (real.value + real.radius) ** 2
    assert real.value > 0


@pytest.mark.parametrize(
    ("text", "value", "place", "radius"),
    [
        ("2.5 E-3", "0.0025", -4, 0),
        (r"2.5\times10^{-3}", "0.0025", -4, 0),
        ("2.5×10⁻³", "0.0025", -4, 0),
        ("2.5b-3", "0.0025", -4, 0),
        ("0.2886?", "0.2886", -4, 0),
        ("0.2886...", "0.2886", -4, 0),
        ("0.288675`3", "0.288675", -3, 0),
        ("0.2886(3)", "0.2886", -4, "0.0003"),
        ("[0.2886 +/- 1.5e-3]", "0.2886", -4, "0.0015"),
        ("Around[0.2886, 0.001]", "0.2886", -4, "0.001"),
        ("np.float64(0.2886)", "0.2886", -4, 0),
    ],
)
def test_decimals_keep_their_last_digit(text, value, place, radius):
    real, _ = number(text)
    assert (real.value, real.place, real.radius) == (Fraction(value), place, Fraction(radius))


def test_rounding_is_carried_through_an_expression():
    real, _ = number("100*sqrt(0.3333)")
    assert real.value + real.radius > 100 * math.sqrt(0.33349)
    assert real.radius < 0.02


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2*EulerGamma", "'EulerGamma'"),
        ("Root[1 + #^2 &, 1]", "'Root'"),
        ("9^9^9", "larger than"),
        ("log(0)", "undefined"),
        ("1/(1-1)", "zero"),
        ("1/2√3", "parentheses"),
        ("±1*±1*±1*±1*±1*±1", "too many"),
    ],
)
def test_an_expression_that_is_no_number_says_why(text, cause):
    assert cause in number(text).reason


def test_the_shortcuts_agree_with_the_rules(monkeypatch):
    generator = random.Random(0)
    forms = ["0.25", "-1e-3", "2", "0.5j", "-0.5i", "0.1-0.2j", "-0.1 + 0.2*I", "(0.1+0.2j)", "(0.1,-0.2)", "+3.0"]
    rows = [generator.choice([" ", "  ", ", ", ","]).join(generator.choices(forms, k=4)) for _ in range(300)]
    rows += [f"[{row}]" for row in rows]
    quick = [ListReader().line(row, 1) for row in rows]
    assert sum(grammar.literals(row) is not None for row in rows) > 100
    monkeypatch.setattr("bethecert.reading.syntax.list_reader.literals", lambda text: None)
    monkeypatch.setattr(grammar, "_TERMINALS", grammar._TERMINALS | {"LITERAL": "@@", "FLAT": "@@@"})
    monkeypatch.setattr(grammar, "_parser", lambda parser=grammar._parser.__wrapped__(): parser)  # noqa: B008
    assert [ListReader().line(row, 1) for row in rows] == quick


A, B, C, D, G = "0.471801", "0.235900", "0.500280", "0.688191", "0.429253"
STRING, GROUND, PAIR = [0.472, -0.236 + 0.5j, -0.236 - 0.5j], [-0.429, 0, 0.429], [-0.688, 0.688]
ROW, SUMS = f"-{G} 0 {G}", f"{A} -{B}+{C}i -{B}-{C}i"

LAYOUTS = [
    (f"{A} 0 -{B} {C} -{B} -{C}", [STRING], "in turn"),
    ("0 0.5 0 0 0 -0.5", [[0.5j, 0, -0.5j]], "parts in turn"),
    (f"{A} -{B} -{B} 0 {C} -{C}", [STRING], "and then imaginary"),
    (f"{A} -{B} -{B}\n0 {C} -{C}", [STRING], "real parts and imaginary parts in turn"),
    (f"-{G}\n0\n{G}\n\n-{D}\n{D}", [GROUND, PAIR], "one root"),
    ("0.866025\n0.288675\n0.0\n-0.288675", [[0.866], [0.289], [0], [-0.289]], "a set of one root"),
    (f"-{G} {A}\n0 -{B}+{C}i\n{G} -{B}-{C}i", [GROUND, STRING], "each column"),
    (f"-{G} 0\n{G}\n{A} -{B}+{C}i\n-{B}-{C}i", [GROUND, STRING], "running on"),
    (f"-{G} 0\n0 0\n{G} 0\n{A} 0\n-{B} {C}\n-{B} -{C}", [GROUND, STRING], "every 3 rows"),
    (f"1 1 {A} 0\n1 2 -{B} {C}\n1 3 -{B} -{C}\n2 1 -{D} 0\n2 2 {D} 0", [STRING, PAIR], "agree in"),
    (f"0 -{G}\n1 0\n2 {G}\n0 -{D}\n1 {D}", [GROUND, PAIR], "starts again"),
    (f"6 3 {ROW}\n6 2 -{D} {D}", [GROUND, PAIR], "labels"),
    (f"-4.302776 {ROW}\n-2.000000 {SUMS}", [GROUND, STRING], "column 1"),
    (f"2\n{ROW}\n{SUMS}", [GROUND, STRING], "header"),
    (f"[(-{D}, {D}), (-0.162460, 0.162460)]", [PAIR, [-0.162, 0.162]], "two real roots"),
    (f"[(-{D}, 1), ({D}, 1)]", [PAIR], "multiplicity"),
    (f"A = [{ROW}\n{SUMS}];", [GROUND, STRING], "inside a bracket"),
    (f"{A} -{B} +{C}i -{B} -{C}i", [STRING], "as one root"),
    ("0 -1.008758i 1.008758i", [[0, -1.009j, 1.009j]], "as two roots"),
    (f"{ROW}\n{ROW}\n{A} -{B}+{C}j -{B}+-{C}j", [GROUND, GROUND, STRING], "a − bi"),
    (f"{ROW}\n-{D} {D} nan\n0.866025 nan nan", [GROUND, PAIR, [0.866]], "padding"),
    (f"I1,I2,k1,k2,u1,u2\n-0.5,0.5,1.256637,5.026548,-{D},{D}", [PAIR], "from 'u1', 'u2'"),
    (f"N = 6\nu1 = -{G}\nu2 = 0\nu3 = {G}\nu1 = -{D}\nu2 = {D}", [GROUND, PAIR], "line 1"),
    (f"{{{{-4.302776, {{-{G}, 0, {G}}}}}, {{-1.38, {{-{D}, {D}}}}}}}", [GROUND, PAIR], "beside a list"),
    ("ans =\n\n   1.0e-01 *\n\n   -4.29253   0   4.29253", [GROUND], "line 1"),
    (f"Bethe roots\n-{D} {D}\nElapsed time is 0.0123 seconds.", [PAIR], "line 3"),
]


@pytest.mark.parametrize(("text", "expected", "note"), LAYOUTS, ids=[note for *_, note in LAYOUTS])
def test_the_reading_that_solves_is_taken_and_named(text, expected, note):
    assert sets(text) == expected
    assert any(note in line for line in read(text).notes)


@pytest.mark.parametrize(
    "text",
    [
        "0.866025 0.288675",  # each solves the equations of one root
        f"0 -{D} {D}",
        "0.5i -0.5i 0.123456\n0.5i -0.5i 0.654321",
        "[0.866025, 0]",
    ],
)
def test_a_wrong_set_is_not_cut_down_to_a_right_one(text):
    assert set(bethecert.check(6, io.StringIO(text.replace("i -", "i, -")), jobs=1).verdicts) == {"not_a_solution"}


@pytest.mark.parametrize("text", ["0.866025 0", f"0.52 0\n-{B} {C}\n-{B} -{C}", "0.123456\n0.654321"])
def test_what_stays_ambiguous_names_the_option(text):
    with pytest.raises(bethecert.InputError, match="--layout rows or --layout"):
        read(text)
    assert len(sets(text, layout="rows")) == text.count("\n") + 1


def test_wrong_roots_are_not_exchanged_for_right_ones_beside_them():
    assert sets(f'{{"roots": [0.123456, 0.654321], "exact": [-{D}, {D}]}}') == [[0.123, 0.654]]
    with pytest.raises(bethecert.InputError, match="--select"):
        read(f"u1,u2,exact1,exact2\n0.123456,0.654321,-{D},{D}")
    assert sets(f"-{D} -0.162460 0.123\n{D} 0.162460 0.456") == [PAIR, [-0.162, 0.162], [0.123, 0.456]]


def test_options_overrule_the_equations():
    assert sets(f"-{G}\n0\n{G}", layout="rows") == [[root] for root in GROUND]
    assert sets(f"-{D} {D}", layout="pairs") == [[-0.688 + 0.688j]]
    assert sets(f"7.5 -{D} {D} 9", select="2-3") == [PAIR]
    assert sets(f"E,u1,u2\n-1.5,-{D},{D}", select="E,u2") == [[-1.5, 0.688]]


def test_the_greatest_number_of_roots_depends_on_the_chain():
    column = "0.1+0.2i\n0.3+0.4i\n0.5+0.6i\n0.7+0.8i"
    assert len(sets(column, chain=bethecert.Chain(delta=0.3, twist=0.7))) == 1
    assert len(sets(column, layout="rows")) == 4


@pytest.mark.parametrize(
    "row",
    [
        *("NaN NaN NaN", "None", "$Failed", "3 no convergence", "******** ********", "[a, b, c]", "-a 0 a"),
        *("gamma/2 0 -gamma/2", "foo(3) 0 1", "0.1 0.2 EulerGamma", "O.1234 0.2345", "[0.1, 0.2", "0.1, ..., 0.3"),
        *("0.1234 0.23x5", "1e99999 0", "0.1 + , 0.2"),
    ],
)
def test_a_bad_row_fails_alone(row):
    assert sets(f"{ROW}\n{row}\n{SUMS}") == [GROUND, None, STRING]


@pytest.mark.parametrize(
    "row",
    [
        "wrong 0.5 0.2 0.1",
        "guess: 0.5, 0.2, 0.1",
        "foo = [0.5, 0.2, 0.1]",
        "(7) .5 .2 .1",
        "singular = [0.5, 0.2, 0.1]",
        "n: 0.5 0.2 0.1",
        "M=3 0.5 0.2 0.1",
        "Vector[column](3, [0.5, 0.2, 0.1])",
    ],
)
def test_a_row_that_starts_with_a_word_is_data(row):
    assert sets(f"{ROW}\n{row}") == [GROUND, [0.5, 0.2, 0.1]]


def test_integers_among_the_data_are_no_header():
    assert sets(f"-{D} {D}\n0 1\n-{D} {D}") == [PAIR, [0, 1], PAIR]
    assert sets(f"1 2\n-{D} {D}") == [[1, 2], PAIR]


def test_failures_inside_lists_and_tables():
    assert sets(f"[[-{G}, 0, {G}], None, [0.1, foo], [0.1, nan]]") == [GROUND, None, None, None]
    assert sets(f"u1,u2,u3\n-{G},0,{G}\nnan,nan,nan\n0.1,0.2,0.3,0.4\nfailed,,") == [GROUND, None, None, None]
    assert sets(f",0,1\n0,-{D},{D}\n1,,") == [PAIR, None]
    assert sets(f"1 -{D} {D}\n+0 +0\n2 0.1 0.2\n+0\n3 -{D} {D}\n+0 +0") == [PAIR, None, PAIR]
    assert sets(f'{{"solutions": [{{"roots": [-{D}, {D}]}}, {{"roots": null}}]}}') == [PAIR, None]


@pytest.mark.parametrize("form", ["text", "json", "csv", "mathematica", "latex"])
def test_a_listing_tells_its_chain(cli, form):
    listing = cli("solve", 4, 1, "--delta", 0.3, "--fields", "0.2,-0.45", "--format", form, "-j", 1).out
    report = bethecert.check(4, io.StringIO(listing), jobs=1)
    assert (report.chain, report.verdicts) == (bethecert.Chain(delta="3/10", fields=(0.2, -0.45)), ["regular"] * 4)
    with pytest.raises(bethecert.InputError, match="says that it is for the open chain"):
        bethecert.check(4, io.StringIO(listing), chain=bethecert.Chain())


@pytest.mark.parametrize("row", ["0.25 0.5", "1e-3,-2E+4", "0.1+0.2j 0.3 - 0.4*I", "0.5i, -0.5i", "x1 = 1, x2 = nan"])
def test_numbers_are_counted_before_they_are_parsed(monkeypatch, row):
    monkeypatch.setattr(sizes, "MAX_NUMBERS", 100)
    sizes.check_text(f"\n\n{row}" * 50)
    with pytest.raises(bethecert.LimitError, match="limit is 100"):
        sizes.check_text(f"\n\n{row}" * 52)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1e9999 " * 10_001, "exponents"), ("[0," * 30 + "]" * 30, "nest"), ('{"a":' * 5000 + "1" + "}" * 5000, "nest")],
    ids=["exponents", "brackets", "json"],
)
def test_other_limits(text, cause):
    with pytest.raises(bethecert.LimitError, match=re.escape(cause)):
        read(text)


def test_mutated_text_gives_sets_or_an_input_error():
    generator, outcomes = random.Random(5), set()
    junk = [*'[](){},;\t\n"|&$*/^`±+-.eiI0 =:#\\', "inf", "nan", "sqrt", "\\frac", "->", "1e400", "0/0", "²", "٣"]
    for _ in range(600):
        text = generator.choice(LAYOUTS)[0]
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(len(text) + 1)
            text = text[:at] + generator.choice(junk) + text[at + generator.choice([0, 1, 5]) :]
        try:
            outcomes.add(bool(read_roots(io.StringIO(text), Wishes(6), lambda *_: False).sets))
        except bethecert.InputError:
            outcomes.add(False)
    assert outcomes == {True, False}
