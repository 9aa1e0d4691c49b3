import io
import json
import random
import re

import mpmath
import pytest

import bethecert

FOUR = ["regular", "regular", "unphysical_singular", "physical_singular"]


def judged(length, text, **options):
    return bethecert.check(length, io.BytesIO(text if isinstance(text, bytes) else text.encode()), jobs=1, **options)


@pytest.mark.parametrize(
    "name", ["cpp.txt", "from-a-pdf.txt", "julia.txt", "mathematica.m", "python.txt", "spreadsheet.csv"]
)
def test_typed_roots_in_any_encoding(data, name):
    text = (data / "typed-roots" / name).read_text("utf-8-sig")
    assert bethecert.check(8, data / "typed-roots" / name).verdicts == FOUR
    dressed = ("My roots\n# a comment 1.234567\n\n" + text + "\n\n").replace("\n", "\r\n")
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be"):
        assert judged(8, dressed.encode(encoding)).verdicts == FOUR


def test_typed_roots_that_are_wrong(cli, data):
    doubled, wrong = data / "typed-roots/doubled.txt", data / "typed-roots/wrong.txt"
    outcome = cli("check", 8, doubled)
    assert outcome.status == 1
    assert "not_a_solution" in outcome.out
    assert "--convention 2lambda" in outcome.out
    assert bethecert.check(8, doubled, convention="2lambda").verdicts == ["regular"]
    outcome = cli("check", 8, wrong, "--format", "json")
    assert outcome.status == 1
    assert [result["verdict"] for result in json.loads(outcome.out)["results"]] == ["not_a_solution", "repeated_roots"]


@pytest.mark.parametrize("tolerance", [None, 1e-4])
def test_the_defects_of_the_published_roots_are_found(shared, tolerance):
    three, five = (
        bethecert.check(12, shared / f"published-roots/BetheRootsL12M{magnons}.txt", complete=True, tolerance=tolerance)
        for magnons in (3, 5)
    )
    assert [solution.roots_text[0][0][:16] for solution in three.missing] == ["-1.3167482976665"]
    assert (five.missing, five.duplicates, three.duplicates) == ((), ((51, 456),), ())
    assert sum(result.solution.kind == "physical_singular" for result in five.results) == 5
    assert "set 235 is physical_singular, so its label should have **" in five.notes
    failures = [result for result in five.results if result.verdict != result.solution.kind]
    assert bool(failures) == (tolerance is None)
    assert all("--tolerance" in result.hint for result in failures)


A, B, C = "0.4718006", "0.2359003", "0.5002801"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"1\n\n{A}e0 0.0e0\n-{B}e0 {C}e0\n-{B}e0 -{C}e0\n\n", {}),
        (f"1\n\n17\n{A} 0\n-{B} {C}\n-{B} -{C}\n", {}),
        (f"5 {A} -{B} -{B}\n+0 +{C} -{C}", {}),
        (f"array([ {A}+0.j       , -{B}+{C}j,\n       -{B}-{C}j])", {}),
        (f"[ {A}       +0.j -{B}+{C}j\n -{B}-{C}j]", {}),
        (f"[np.complex128({A}+0j), mpc(real='-{B}', imag='{C}'), complex(-{B}, -{C})]", {}),
        (f"```\n[{A}; -{B}+{C}i; -{B}-{C}i]\n```", {}),
        (f'note,re1,im1,re2,im2,re3,im3\n"two\nlines",{A},,-{B},{C},-{B},-{C}', {}),
        (f"roots = [{A}, -{B} + {C}i, -{B} - {C}i];", {}),
        (f"{{x1 -> {A}, x2 -> -{B} + {C} I, x3 -> -{B} - I*{C}}} (* a comment *)", {}),
        (f"5 & {A} & -{B} $\\pm$ {C}I \\\\".replace("5 &", "5* &"), {}),
        (f"no,lambda1,lambda2,lambda3,E\n1,{A},-{B}+{C}i,-{B}-{C}i,-2", {}),
        (f"set\tRe\tIm\na\t{A}\t0\na\t-{B}\t{C}\na\t-{B}\t-{C}", {}),
        (f"{A}; -{B}±{C}i".replace(".", ","), {}),
        (f"{A}D+00 0 -{B} {C} -{B} -{C}", {"layout": "pairs"}),
        (f"{A}\n-{B}+{C}i\n-{B}-{C}i", {"layout": "column"}),
        (f'{{"roots": [[{A}, 0], [-{B}, {C}], ["-{B}", "-{C}"]]}}', {}),
        (f"{A}i, -{C}-{B}i, {C}-{B}i", {"convention": "ilambda"}),
    ],
)
def test_notations(text, options):
    (result,) = judged(6, text, **options).results
    assert (result.verdict, result.solution.momentum, result.correct_digits) == ("regular", 5, 7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("title\n0.1234 0.23x5", "line 2: 'x5' is not a number"),
        ("[0.1234, EulerGamma]", "'EulerGamma' is not a number or a known constant"),
        ("0.1234 -0.5i 0.5i", "line 1: 'a -bi' may be one complex root or separate roots"),
        ("(0.2887, -0.2887)", "two roots or one complex root"),
        ("0,2887,-0,2887", "decimal comma"),
        ("0.2887\n-0.2887", "--layout column"),
        ("[0.1, 0.2", "never closes"),
        ("3\n\n0.1 0.0\n0.2 0.0\n", "announces 3 solutions"),
        ("1e999999999 1", "exponent"),
        ("[" * 5000 + "]" * 5000, "nest"),
        ("only words", "no roots"),
        ("\0\1\2\0\0\7abc", "binary"),
        ('{"length": 9, "roots": []}', "for N = 9"),
        ("__import__('os').system('true') + 0.12345 + 0.12345", "line 1"),
    ],
    ids=lambda value: value[:20],
)
def test_unreadable_input_names_the_line_and_the_cause(text, cause):
    with pytest.raises(bethecert.InputError, match=re.escape(cause)):
        judged(8, text)


def test_python_numbers_can_be_checked(solved):
    truth = solved(6, 3, digits=30)
    with mpmath.workdps(25):
        for source in (truth, truth.roots_array(), [solution.roots for solution in truth]):
            assert bethecert.check(6, source).verdicts == [solution.kind for solution in truth]


def test_mutated_files_never_give_a_traceback(cli, tmp_path):
    generator, statuses = random.Random(3), set()
    seeds = [
        cli("solve", 4, 2, "--digits", 6, "--format", form).out
        for form in ("text", "json", "csv", "mathematica", "latex")
    ]
    seeds += [
        "1\n\n0.5 0\n",
        "1 0.5\n+0\n",
        "{{I/2, Complex[0, -1/2]}, {2.88675`6*^-1, -0.288675}}",
        "Re;Im\n0,5;0\n",
        "± 0.288675 # c",
    ]
    junk = [*'[](){},;\t\n"|&$*/^`±+-.eiI0 ', "inf", "1e400", "1e-400", "null", "0/0", "9" * 40, "(*", "²", "٣"]
    for _ in range(150):
        text = generator.choice(seeds)
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(len(text) + 1)
            text = (
                text[:at] + generator.choice(junk) * generator.randint(0, 2) + text[at + generator.choice([0, 1, 5]) :]
            )
        (tmp_path / "roots").write_text(text)
        statuses.add(cli("check", 4, tmp_path / "roots").status)
    assert {0, 1, 2} <= statuses <= {0, 1, 2, 3}
