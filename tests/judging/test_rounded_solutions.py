"""No rounding of a true solution is ever rejected."""

import random
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache

import mpmath
import pytest
from flint import ctx

import bethecert
from bethecert.judging.cases import Standard
from bethecert.judging.claims import make_claim, precision
from bethecert.judging.exclusion import Equations
from bethecert.reading.root_sets import RootSet
from bethecert.reading.written_numbers import parse_real
from bethecert.results.checks import REJECTED

CONVENTIONS = ("lambda", "2lambda", "ilambda", "momenta", "phases")
DIGITS = (1, 1, 2, 2, 3, 3, 4, 5, 6, 8, 11, 14, 15, 16, 17, 18, 19, 25, 40)
CLOSE_STRINGS = "11111111111111221122221111111111"


@cache
def state(word):
    return bethecert.state(len(word), tableau=word, digits=150)


def random_word(generator, length):
    word = ""
    while len(word) < length:
        word += "2" if 2 * word.count("2") < len(word) and generator.random() < 0.3 else "1"
    return word if "2" in word else random_word(generator, length)


def in_convention(root, convention):
    if convention == "phases":
        return mpmath.mpc(mpmath.inf) if root == 0.5j else (root + 0.5j) / (root - 0.5j)
    if convention != "momenta":
        return root * {"lambda": 1, "2lambda": 2, "ilambda": 1j}[convention]
    if root in (0.5j, -0.5j):
        return mpmath.mpc(0, -root.imag * mpmath.inf)
    return -1j * mpmath.log((root + 0.5j) / (root - 0.5j))


def rounded(generator, solution, convention):
    """The roots as pairs of texts: shuffled, and to so many places or digits, with or without their last zeros."""
    digits, fixed, stripped = generator.choice(DIGITS), generator.random() < 0.5, generator.random() < 0.5

    def text(value):
        if mpmath.isinf(value):
            return "inf" if value > 0 else "-inf"
        number = Decimal(mpmath.nstr(mpmath.chop(value, 1e-120), 100))
        number = Decimal(f"{number:.{digits}f}" if fixed or not number else f"{number:.{digits - 1}e}")
        return f"{number.normalize(Context(200)) if stripped else number:f}"

    with mpmath.workdps(150):
        turns = [generator.choice([0, 0, 1, -1]) * (convention == "momenta") for _ in solution.roots]
        values = [in_convention(z, convention) + 2 * mpmath.pi * n for z, n in zip(solution.roots, turns, strict=True)]
        generator.shuffle(values)
        return [(text(value.real), text(value.imag)) for value in values]


def assert_never_rejected(judged, generator, solutions, rounds):
    accepted = 0
    for convention in CONVENTIONS:
        chosen = [generator.choice(solutions) for _ in range(rounds)]
        rows = [rounded(generator, solution, convention) for solution in chosen]
        text = "\n".join("[" + ", ".join(f"complex({re}, {im})" for re, im in row) + "]" for row in rows)
        report = judged(solutions[0].length, text, convention=convention, digits=10, layout="rows")
        for result, solution, row in zip(report.results, chosen, rows, strict=True):
            assert result.verdict not in {*REJECTED, "not_judged"}, (convention, row)
            if result.verdict != "undecided" and result.correct_digits >= 6:
                assert result.verdict == solution.kind, (convention, row)
                assert float(result.solution.energy or 0) == pytest.approx(float(solution.energy or 0), rel=1e-8)
                accepted += 1
    assert accepted >= rounds


def assert_never_excluded(generator, solutions, rounds):
    for _ in range(rounds):
        solution, convention = generator.choice(solutions), generator.choice(CONVENTIONS)
        row = rounded(generator, solution, convention)
        item = RootSet([(parse_real(re), parse_real(im)) for re, im in row], 1)
        tolerance = generator.choice([None, None, Fraction(1, 100), Fraction(1, 10**5)])
        with ctx.workprec(precision(item)):
            claim = make_claim(item, Standard(solution.length, convention, tolerance))
            assert not Equations(claim).exclude(), (solution.length, convention, tolerance, row)


def test_ball_arithmetic_excludes_no_rounded_solution(solved):
    sectors = [(4, 2), (6, 3), (7, 2), (9, 4), (20, 1)]
    solutions = [solution for sector in sectors for solution in solved(*sector, digits=150)]
    assert_never_excluded(random.Random(1), solutions, 700)
    assert_never_excluded(random.Random(2), [state(CLOSE_STRINGS)], 100)


@pytest.mark.parametrize("sector", [(6, 3), (9, 4)])
def test_rounded_sectors_are_never_rejected(judged, solved, sector):
    assert_never_rejected(judged, random.Random(3), solved(*sector, digits=150), 8)


def test_rounded_close_strings_are_never_rejected(judged):
    assert_never_rejected(judged, random.Random(4), [state(CLOSE_STRINGS)], 2)


@pytest.mark.slow
@pytest.mark.parametrize("length", [10, 13, 16, 20, 24, 28, 32])
def test_rounded_states_are_never_rejected(judged, length):
    generator = random.Random(length)
    states = [state(random_word(generator, length)) for _ in range(3)]
    assert_never_excluded(generator, states, 200)
    assert_never_rejected(judged, generator, states, 4)
