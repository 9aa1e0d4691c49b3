"""No wrong set is accepted, however it is laid out, and no number is left out without a reason of its own."""

import io
import json
import math
import random
from contextlib import suppress
from decimal import Decimal

import mpmath
import numpy as np
import openpyxl
import pandas as pd
import pytest

import bethecert

R, NO, FAILED = "regular", "not_a_solution", "not_judged"
ACCEPTED = {R, "physical_singular", "unphysical_singular", "limit"}


def rounded(roots, places):
    return [(f"{z.real:.{places}f}", f"{z.imag:.{places}f}") for z in map(complex, roots)]


def free_magnons(generator, length, truths):
    numbers = generator.sample(range(1, length), len(truths[0]))
    return rounded([0.5 / math.tan(math.pi * number / length) for number in numbers], 6)


def one_more(generator, length, truths):
    extra = generator.choice([0, 0.5, -0.5, 1, generator.uniform(-2, 2), generator.choice(generator.choice(truths))])
    roots = list(generator.choice(truths))
    roots.insert(generator.choice([0, len(roots), generator.randrange(len(roots))]), extra)
    return rounded(roots, 6)


def one_less(generator, length, truths):
    roots = list(generator.choice(truths))
    del roots[generator.randrange(len(roots))]
    return rounded(roots, 6)


def two_halves(generator, length, truths):
    first, second = generator.sample(truths, 2)
    return rounded([*first[: len(first) // 2], *second[len(first) // 2 :]], 6)


def one_moved(generator, length, truths):
    roots, places = generator.choice(truths), generator.choice([6, 8, 10])
    written, at = rounded(roots, generator.choice([3, 4])), generator.randrange(len(roots))
    real, imag = rounded(roots, places)[at]
    units = generator.choice([-1, 1]) * (100 + real.endswith("0"))  # as a float, it would lose a last zero
    written[at] = f"{Decimal(real) + units * Decimal(10) ** -places:f}", imag
    return written


def cell(root):
    return root[0] if not float(root[1]) else f"{root[0]}{'' if root[1][0] == '-' else '+'}{root[1]}j"


def cells(sets):
    return [list(map(cell, roots)) for roots in sets]


def lines(rows, between=", "):
    return "\n".join(between.join(row) for row in rows)


def flat(roots):
    return [part for root in roots for part in root]


def numbers(sets):
    return [[complex(text) if "j" in text else float(text) for text in row] for row in cells(sets)]


def named(sets, names):
    return lines([names[: len(sets[0])], *cells(sets)], ",")


def long_table(sets):
    return lines([("state", "re", "im"), *((str(at), *root) for at, roots in enumerate(sets) for root in roots)], ",")


TEXTS = {
    "rows": ("rows", lambda sets: lines(cells(sets))),
    "spaces": ("rows", lambda sets: lines(cells(sets), "  ")),
    "numbered": ("rows", lambda sets: lines([str(at), *row] for at, row in enumerate(cells(sets), 1))),
    "lists": ("rows", lambda sets: str(cells(sets)).replace("'", "")),
    "header": ("rows", lambda sets: named(sets, ["u1", "u2", "u3", "u4", "u5"])),
    "letters": ("rows", lambda sets: named(sets, "abcde")),
    "rules": ("rows", lambda sets: lines([f"x{at} = {z}" for at, z in enumerate(row, 1)] for row in cells(sets))),
    "pairs": ("pairs", lambda sets: lines(map(flat, sets), " ")),
    "halves": ("halves", lambda sets: lines((flat(zip(*roots, strict=True)) for roots in sets), " ")),
    "column": ("column", lambda sets: "\n\n".join("\n".join(row) for row in cells(sets))),
    "named column": ("column", lambda sets: lines([f"u{at} = {z}"] for row in cells(sets) for at, z in enumerate(row))),
    "two columns": ("column", lambda sets: "\n\n".join(lines(roots, " ") for roots in sets)),
    "long": ("column", long_table),
    "transposed": ("transposed", lambda sets: lines(zip(*cells(sets), strict=True))),
    "two-rows": ("two-rows", lambda sets: lines((row for roots in sets for row in zip(*roots, strict=True)), " ")),
    "wrapped": ("wrapped", lambda sets: "\n\n".join(lines([row[:2], row[2:]]).strip() for row in cells(sets))),
    "tuples": ("tuples", lambda sets: str(list(map(tuple, cells(sets)))).replace("'", "")),
    "json": ("column", lambda sets: json.dumps({"solutions": [{"roots": roots} for roots in sets]})),
    "bertini": ("auto", lambda sets: f"{len(sets)}\n\n" + "\n\n".join(lines(roots, " ") for roots in sets)),
}
OBJECTS = {
    "strings": cells,
    "numbers": numbers,
    "tuples": lambda sets: list(map(tuple, numbers(sets))),
    "array": lambda sets: np.array(numbers(sets)),
    "frame": lambda sets: pd.DataFrame(numbers(sets)),
    "dictionary": lambda sets: {"roots": numbers(sets)},
    "flat": lambda sets: numbers(sets)[0],
    "series": lambda sets: pd.Series(numbers(sets)[0]),
}


def is_written(solution, sets):
    """Whether one of the sets has the solution's roots, each to a few units of its own last digit."""

    def is_near(root, written):
        unit = 10.0 ** Decimal(written[0]).as_tuple().exponent
        return abs(complex(root) - complex(*map(float, written))) < 4 * unit

    roots = solution.roots_array()
    alike = (written for written in sets if len(written) == len(roots))
    return any(all(any(is_near(root, each) for root in roots) for each in written) for written in alike)


@pytest.mark.parametrize("fault", [free_magnons, one_more, one_less, two_halves, one_moved])
@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))])
def test_no_wrong_set_is_accepted(solved, fault, seed):
    generator, rejected = random.Random(f"{fault.__name__} {seed}"), 0
    cases = [(write, option, True) for layout, write in TEXTS.values() for option in ("auto", layout)]
    cases += [(write, option, False) for write in OBJECTS.values() for option in ("auto", "rows")]
    for write, layout, is_text in cases:
        length = generator.choice([6, 7, 8, 10])
        magnons = generator.randint(2 + (fault is one_less), min(4, length // 2))
        truths = [list(solution.roots_array()) for solution in solved(length, magnons)]
        sets = [fault(generator, length, truths) for _ in range(generator.choice([1, 2, 3, 6]))]
        source = write(sets)
        try:
            report = bethecert.check(length, io.StringIO(source) if is_text else source, layout=layout, jobs=1)
        except bethecert.InputError:
            continue
        rejected += NO in report.verdicts
        if layout == "auto" and write is TEXTS["wrapped"][1]:  # each line is then a set as written
            sets += [part for roots in sets for part in (roots[:2], roots[2:])]
        if layout == "auto" and write is TEXTS["transposed"][1]:
            sets += list(zip(*sets, strict=True))
        for result in report.results:
            assert result.verdict not in ACCEPTED or is_written(result.solution, sets), (length, layout, source)
    assert rejected > 20


def judged(text, length=6, **options):
    return bethecert.check(length, io.StringIO(text) if isinstance(text, str) else text, jobs=1, **options)


GROUND, STRING = "-0.429253 0 0.429253", "0.471801 -0.235900+0.500280i -0.235900-0.500280i"
PAIR, OTHER = "-0.688191 0.688191", "-0.162460 0.162460"


@pytest.mark.parametrize("layout", ["auto", "rows"])
def test_free_magnons_are_rejected(data, layout):
    assert bethecert.check(6, data / "misread/free-magnons.txt", layout=layout).verdicts == [NO, NO]
    assert judged([[0.866025, 0.288675], [-0.866025, -0.288675]], layout=layout).verdicts == [NO, NO]


@pytest.mark.parametrize(
    "text",
    [
        f"-4.302776 {GROUND}\n-2.000000 {STRING}",
        f"{GROUND} -4.3028\n{STRING} -2",
        f"3 -4.302776 {GROUND}\n5 -2.0 {STRING}",
        f"1 {GROUND} -4.302776 3.141593\n2 {STRING} -2.000000 -1.047198",
        f"5.0 {STRING}\n3.0 {GROUND}",
        f"6 3 {GROUND}\n6 2 {PAIR}",
        f"12 {GROUND}\n40 {STRING}",
        "-0.5 0.866025\n-1.5 0.288675",
        "[[-4.302776, [-0.429253, 0, 0.429253]], [7, [-0.688191, 0.688191]]]",
        ",u1,u2\n-1.381966,-0.688191,0.688191\n-3.618034,-0.162460,0.162460",
    ],
)
def test_counters_energies_and_momenta_are_left_out(text):
    assert judged(text).verdicts == [R, R]


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (f"0.123456 {PAIR}\n0.654321 {OTHER}", "--select 2-"),
        (f"{PAIR} 0.123456\n{OTHER} 0.654321", "--select 1-2"),
        (f"0 {PAIR}\n0 {OTHER}", "--select 2-"),  # their momentum is 0, but so is many a root
        (f"7 {PAIR}\n4 {OTHER}", "--select 2-"),
        ("a1,a2,b1,b2\n0.123456,0.654321,-0.688191,0.688191", "--select b1,b2"),
    ],
)
def test_other_numbers_earn_only_a_hint(text, option):
    report = judged(text)
    assert not ACCEPTED & set(report.verdicts)
    assert any(option + " " in note for note in report.notes)
    assert set(judged(text, select=option.split()[1]).verdicts) == {R}


@pytest.mark.parametrize(
    "text",
    [
        f"-4.302776 {GROUND}\n-2.000000 {STRING}\n0.123456 {PAIR}",
        f"-4.302776 {GROUND}\n-2.000000 {STRING}\n0.000000 {PAIR}",
        "[[-4.302776, [-0.429253, 0, 0.429253]], [-1.381966, [-0.688191, 0.688191]], [0.3, [-0.688191, 0.688191]]]",
        ",u1,u2\n-1.381966,-0.688191,0.688191\n-3.618034,-0.162460,0.162460\n0.3,-0.688191,0.688191",
    ],
)
def test_each_row_must_have_its_own_energy(text):
    report = judged(text)
    assert report.verdicts == [R, R, FAILED]
    assert "is not its energy" in report.results[2].hint


def test_single_roots_are_sets_only_if_their_form_says_so():
    roots = ["0.866025", "0.288675", "0.000000", "-0.288675", "-0.866025"]
    assert judged("\n".join(roots)).verdicts == [R] * 5
    assert judged("\n".join(f"{root} 0.0" for root in roots)).verdicts == [R] * 5
    assert judged("state,lambda\n1,0.866025\n2,0.288675").verdicts == [R, R]
    assert judged("u1 = 0.866025\nu2 = 0.288675").verdicts == [NO]
    assert judged("0.866025\n0.288675", layout="rows").verdicts == [R, R]
    with pytest.raises(bethecert.InputError, match="--layout rows or --layout column"):
        judged("0.866025\n0.288675")


def test_no_list_is_left_unread_but_for_its_name():
    true, wrong = [[-0.688191, 0.688191], [-0.162460, 0.162460], [0.866025]], [0.123456, 0.654321, 0.222222]
    assert judged({"first": true, "second": wrong}).verdicts == [R, R, R, NO]
    assert judged({"roots": true, "more_roots": wrong}).verdicts == [R, R, R, NO]
    assert judged({"first": true, "energy": wrong, "t0": 0.25}).verdicts == [R, R, R]


def test_labels_under_a_header_get_no_verdict(data):
    options = {"chain": bethecert.Chain(delta=0.4, open=True), "jobs": 1}
    report = bethecert.check(6, data / "misread/scaled-z.csv", **options)
    assert [result.magnons for result in report.results] == [2, 2]
    assert any("read from 'z'" in note for note in report.notes)


XXZ_PAIR = "-0.28511835,0.28511835"


@pytest.mark.parametrize(
    "source",
    [
        f"delta,u1,u2\n0.3,{XXZ_PAIR}",
        f"Δ;twist;u1;u2\n0,3;0;{XXZ_PAIR.replace(',', ';').replace('.', ',')}",
        f"N = 4, Delta = 3/10\n{XXZ_PAIR}",
        f'{{"parameters": {{"delta": 0.3, "boundary": "periodic"}}, "roots": [{XXZ_PAIR}]}}',
        {"delta": 0.3, "roots": [-0.28511835, 0.28511835]},
    ],
)
def test_a_file_may_name_its_chain(source):
    report = judged(source, 4)
    assert (report.chain, report.verdicts) == (bethecert.Chain(delta=0.3), [R])
    assert judged(source, 4, chain=bethecert.Chain(delta=0.3)).verdicts == [R]
    with pytest.raises(bethecert.InputError, match="says that it is for the ring with delta = 3/10"):
        judged(source, 4, chain=bethecert.Chain(delta=0.4))


def test_our_own_table_with_fewer_columns(cli, data):
    assert bethecert.check(4, data / "misread/own-fewer-columns.csv").verdicts == [R, R]
    chain = bethecert.Chain(delta=0.3, fields=(0.2, -0.45))
    table = pd.read_csv(io.StringIO(cli("solve", 4, 1, "--delta", 0.3, "--fields", "0.2,-0.45", "--format", "csv").out))
    for columns in (["delta", "h1", "hN"], ["hamiltonian"]):
        report = judged(table[[*columns, "re1", "im1"]], 4)
        assert (report.chain, report.verdicts) == (chain, [R] * 4)


def test_a_named_chain_that_is_rounded_or_in_doubt():
    third = bethecert.Chain(delta="1/3", twist="pi/4")
    root = bethecert.solve(4, 1, chain=third, jobs=1)[0].roots_array()
    assert judged({"delta": 0.333333, "twist": math.pi / 4, "roots": root}, 4, chain=third).verdicts == [R]
    scan = f"delta,u1,u2\n0.001,{PAIR.replace(' ', ',')}\n0.002,{OTHER.replace(' ', ',')}"
    with pytest.raises(bethecert.InputError, match=r"several chains.*--select"):
        judged(scan)
    assert judged(scan, select="u1,u2").verdicts == [R, R]


def test_a_header_ends_with_its_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["E", "u1", "u2"])
    book.active.append([-1.381966, -0.688191, 0.688191])
    book.create_sheet().append([0.312345, -0.688191, 0.688191])
    book.save(tmp_path / "book.xlsx")
    assert judged(tmp_path / "book.xlsx").verdicts == [R, NO]


def test_numbers_count_as_far_as_they_are_known():
    assert judged("roots=[-0.688191,0.688191], residual=1e-9999").verdicts == [R]
    with mpmath.workdps(50):
        assert judged([list(bethecert.state(6, ground=True, digits=30).roots)]).verdicts == [R]
    momenta = [solution.roots for solution in bethecert.solve(4, 2, convention="momenta", jobs=1)]
    assert judged(momenta, 4, convention="momenta").verdicts == [R, "physical_singular"]
    assert judged([[math.inf] * 4], 5, chain=bethecert.Chain(open=True)).results[0].infinite_roots == 4


@pytest.mark.parametrize(
    "text",
    [
        "1 0.866025\n1 0.288675\n2 -0.866025\n2 -0.288675",
        "1 1 0.866025\n1 2 0.288675\n2 1 -0.866025\n2 2 -0.288675",
        "1 0.866025 0.0\n1 0.288675 0.0\n2 -0.866025 0.0\n2 -0.288675 0.0",
        "n,root\n1,0.866025\n1,0.288675\n2,-0.866025\n2,-0.288675",
        "1 0.866025\n1 0.288675",
        '{"u1": [0.866025], "u2": [0.288675]}',
        "lambda,mu\n0.866025,0.288675",
        "p,q\n0.866025,0.288675",
    ],
)
def test_free_magnons_stay_together_under_a_number_or_a_series_of_letters(text):
    with suppress(bethecert.InputError):
        assert not ACCEPTED & set(judged(text).verdicts)


@pytest.mark.parametrize(
    "text",
    [
        f"6 2 1 {PAIR}\n6 2 2 {OTHER}",
        f"6 2 {PAIR} -1.381966\n6 3 {GROUND} -4.302776",
        f"6.0 2.0 {PAIR}\n6.0 2.0 {OTHER}",
        "1 -0.688191\n1 0.688191\n2 -0.162460\n2 0.162460",
        f"(0.0+0.0j) {GROUND}\n(1.0+0.0j) {STRING}",
        f"{PAIR} 1\n{GROUND} 2",
        f"{PAIR} 2\n{OTHER} 2",
        f"lambda mu\n{PAIR}\n{OTHER}",
    ],
)
def test_sizes_and_labels_in_any_order(text):
    assert [(result.verdict, result.magnons > 1) for result in judged(text).results] == [(R, True)] * 2


def test_no_hint_names_columns_that_differ_from_row_to_row():
    assert not any("--select" in note for note in judged(f"{PAIR} 0.123456\n{GROUND} 0.654321").notes)


def test_a_number_that_is_not_the_size_stays():
    assert judged(f"1 6 2 {PAIR}").verdicts == [R]
    assert judged(f"{PAIR} 1\n{OTHER} 1").verdicts == [NO, NO]
    assert not ACCEPTED & set(judged(f"6 2 1 {GROUND}\n6 2 2 {STRING}").verdicts)


def test_single_roots_in_parts_between_empty_lines():
    assert judged("\n\n".join(f"{root} 0.0" for root in (0.866025, 0.288675, -0.288675, -0.866025))).verdicts == [R] * 4


@pytest.mark.parametrize(
    "field", [{"twist": False}, {"twist": "periodic"}, {"fields": ["u1", "u2"]}, {"h1": "title"}, {"bc": 1}]
)
def test_fields_that_name_no_other_chain(field):
    assert judged(json.dumps(field | {"roots": [-0.688191, 0.688191]})).verdicts == [R]


def test_an_antiperiodic_boundary_is_a_twist():
    report = judged({"boundary": "anti-periodic", "roots": [-0.688191, 0.688191]})
    assert (report.chain, report.verdicts) == (bethecert.Chain(twist="pi"), [NO])


def test_a_chain_that_is_passed_over_is_noted():
    report = judged({"delta": 1e-9, "roots": [-0.688191, 0.688191]}, select="roots", chain=bethecert.Chain())
    assert report.verdicts == [R]
    assert any("passed over" in note for note in report.notes)


@pytest.mark.parametrize("fields", [(0.1, 0.2), (0.4, 0.8)])
def test_rows_of_momenta_get_the_hint_about_fields(fields):
    found = bethecert.solve(5, 2, chain=bethecert.Chain(delta=0.3, fields=fields), convention="momenta", jobs=1)
    text = lines(cells(rounded(solution.roots, 8) for solution in found[:5]))
    report = judged(text, 5, chain=bethecert.Chain(delta=0.3, fields=(0.2, 0.4)), convention="momenta")
    assert all("--fields {},{} fits".format(*fields) in result.hint for result in report.results)


def test_a_coefficient_that_holds_no_number_fails_its_own_set():
    report = bethecert.check(4, [{"q0": {"energy": 1}, "q1": 2}], jobs=1)
    assert (report.verdicts, report.results[0].hint) == ([FAILED], "a root is NaN or missing")
