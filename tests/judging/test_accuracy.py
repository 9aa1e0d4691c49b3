"""A shorter number widens the claim of no other, and honest prints stay within theirs."""

import random
from decimal import Decimal

import numpy as np
import pytest
from flint import ctx

import bethecert
from bethecert.judging.accuracy import allowances
from bethecert.reading.written_numbers import parse_real

SECTORS = [(4, 2), (6, 3), *(pytest.param(sector, marks=pytest.mark.slow) for sector in [(8, 3), (9, 4)])]


def row(pairs):
    return "[" + ", ".join(f"complex({re}, {im})" for re, im in pairs) + "]"


@pytest.mark.parametrize(
    "text",
    [
        "0.28967512, -0.289",
        "0.28867613+0.0i, -0.28867513",
        "0.28867613+0.000i, -0.28867513",
        "0.28867513+0.00000100i, -0.289",
        "0.289+0.00000100i, -0.289",
        "0.28867613, -0.289(3)",
        "0.28867613, -1/sqrt(12)",
        "289/1000, -0.289",
        "0.2886751345948229, -0.289",
        "0.28867513459481388, -0.288675",
        "0.28867512000000000, -0.289",
        "0.288675134594812882254574390351, -0.28867513459481288",
    ],
)
def test_a_wrong_root_beside_a_shorter_one(judged, text):
    assert judged(4, f"[{text}]", layout="rows").verdicts == ["not_a_solution"]


@pytest.mark.parametrize("sector", SECTORS)
@pytest.mark.parametrize("convention", ["lambda", "momenta", "phases"])
def test_a_number_that_is_100_units_off_is_never_accepted(judged, solved, sector, convention):
    generator, rows = random.Random(17), []
    regular = [each for each in solved(*sector, digits=60, convention=convention) if each.kind == "regular"]
    for places in [4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 19, 20, 25, 30, 45]:
        exact = [Decimal(text) for pair in generator.choice(regular).roots_text for text in pair]
        most = places - 1 if places < 14 else min(places - 7, 11)
        texts = [f"{value:.{generator.randint(3, most) if value else generator.randint(0, 3)}f}" for value in exact]
        at = generator.randrange(len(exact))
        units = int(f"{exact[at]:.{places}f}".replace(".", "")) + generator.choice([100, -100])
        texts[at] = f"{Decimal(f'{units}e-{places}'):f}"
        if exact[at] or places < 14:  # below that, it is what doubles make of zero
            rows.append(row(zip(texts[::2], texts[1::2], strict=True)))
    report = judged(sector[0], "\n".join(rows), convention=convention, layout="rows")
    assert [text for text, result in zip(rows, report.results, strict=True) if result.verdict == "regular"] == []


@pytest.mark.parametrize("convention", ["lambda", "momenta", "phases"])
def test_shorter_numbers_widen_no_allowance(convention):
    generator = random.Random(2)

    def number(places):
        return parse_real(
            f"{Decimal(generator.randrange(10 ** (places + 1), 9 * 10 ** (places + 1))).scaleb(-places - 1):f}"
        )

    for _ in range(300):
        places = generator.randint(4, 24)
        own, (other, real, imag) = number(places), (number(generator.randint(0, min(places - 2, 12))) for _ in range(3))
        with ctx.workprec(128):
            alone = allowances([(own, parse_real("0/1"))], 8, convention)[0][0]
            beside = allowances([(own, other), (real, imag)], 8, convention)[0][0]
        assert float(beside) <= float(alone)


STYLES = {
    "places": "{:.6f}".format,
    "digits": "{:.6g}".format,
    "five digits": "{:.5g}".format,
    "exponent": "{:.8e}".format,
    "twelve digits": "{:.12g}".format,
    "fifteen places": "{:.15f}".format,
    "repr": repr,
    "savetxt": "{:.18e}".format,
    "rounded doubles": lambda value: f"{round(value, 7):.18e}",
    "single": lambda value: str(np.float32(value)),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("convention", ["lambda", "momenta", "phases"])
def test_honest_prints_of_noisy_doubles_are_accepted(judged, solved, style, convention):
    generator, rows, kinds = random.Random(3), [], []
    for solution in generator.sample(list(solved(9, 4, digits=20)), 14):
        if convention == "lambda" or solution.kind == "regular":
            roots = solution.roots_array()
            roots += [complex(generator.gauss(0, 5e-16), generator.gauss(0, 5e-16)) for _ in roots]
            if convention != "lambda":
                roots = (roots + 0.5j) / (roots - 0.5j)
                roots = -1j * np.log(roots) if convention == "momenta" else roots
            rows.append(row((STYLES[style](z.real), STYLES[style](z.imag)) for z in roots.tolist()))
            kinds.append(solution.kind)
    assert judged(9, "\n".join(rows), convention=convention, layout="rows").verdicts == kinds


@pytest.mark.parametrize(
    "text",
    [
        "-0.429253, 1.2e-17, 0.429253",
        "-0.429253+3.14159e-11i, 1.23457e-9, 0.429253",
        "-0.429253, 1.2345678901234567e-17, 0.429253",
        "-0.42925, 0., 0.429253",
        "-0.429, 0, 0.42925348",
    ],
)
def test_zeros_and_mixed_roundings_are_accepted(judged, text):
    assert judged(6, f"[{text}]", layout="rows").verdicts == ["regular"]


def test_an_ideal_string_has_the_accuracy_of_its_centre(judged):
    centre = bethecert.state(40, tableau="1" * 18 + "22" + "1" * 20).roots_array()[0].real
    assert judged(40, f"[{centre:.6f}+i/2, {centre:.6f}-i/2]", layout="rows").verdicts == ["regular"]
