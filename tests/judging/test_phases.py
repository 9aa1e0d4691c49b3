"""The convention exp(ip), written and read."""

import mpmath
import pytest

import bethecert
from bethecert import Chain

CHAINS = [Chain(), Chain(delta=0.3), Chain(delta=-1), Chain(delta=2, twist=0.7), Chain(open=True)]
CHAINS.append(Chain(delta=0.3, fields=(0.2, 0.45)))


@pytest.mark.parametrize("chain", CHAINS, ids=str)
def test_phases_are_the_exponentials_of_the_momenta(solved, chain):
    momenta = solved(6, 3, chain=chain, convention="momenta", digits=40)
    for precise, solution in zip(momenta, solved(6, 3, chain=chain, convention="phases"), strict=True):
        for momentum, text in zip(precise.roots, solution.roots_text, strict=True):
            with mpmath.workdps(40):
                if mpmath.isinf(momentum):
                    assert text == (("inf", "0") if momentum.imag < 0 else ("0", "0"))
                else:
                    phase = mpmath.chop(mpmath.expj(momentum), 1e-30)
                    assert [mpmath.mpf(mpmath.nstr(part, 16)) for part in (phase.real, phase.imag)] == [
                        mpmath.mpf(part) for part in text
                    ]


@pytest.mark.parametrize("chain", CHAINS, ids=str)
def test_a_listing_of_phases_is_read_back(solved, chain):
    truth = solved(6, 3, chain=chain, convention="phases")
    report = bethecert.check(6, truth, complete=True, jobs=1)
    assert report.verdicts == [solution.kind for solution in truth]
    assert (report.convention, report.missing, report.duplicates) == ("phases", (), ())


@pytest.mark.parametrize("form", ["text", "json", "csv", "mathematica", "latex"])
def test_each_format_holds_the_phases_of_the_pair(cli, tmp_path, form):
    assert cli("solve", 6, 3, "--convention", "phases", "--format", form, "-o", tmp_path / "roots").status == 0
    assert bethecert.check(6, tmp_path / "roots", jobs=1).verdicts == [each.kind for each in bethecert.solve(6, 3)]


@pytest.mark.parametrize(
    ("length", "text", "chain", "verdict", "infinite"),
    [
        (4, "[inf, 0]", Chain(), "physical_singular", 0),
        (4, "[0, inf]", Chain(delta=0.3), "physical_singular", 0),
        (5, "[inf, 0.000000]", Chain(), "unphysical_singular", 0),
        (4, "[-1]", Chain(), "regular", 0),
        (4, "[1, 1j]", Chain(), "regular", 1),
        (4, "[1.000000, -1.000000]", Chain(), "regular", 1),
        (4, "[-1.000000, 1.000000]", Chain(delta=-1), "regular", 1),
        (4, "[0.707107+0.707107i, 1.000000]", Chain(open=True), "regular", 1),
        (4, "[0.707107-0.707107i]", Chain(open=True), "regular", 0),
        (4, "[1.000000, 0.600000+0.800000i]", Chain(), "not_a_solution", 1),
        (4, "[-0.500000+0.866125i, -0.500000-0.866025i]", Chain(), "not_a_solution", 0),
        (4, "[2]", Chain(), "undecided", 0),
    ],
)
def test_special_phases(judged, length, text, chain, verdict, infinite):
    (result,) = judged(length, text, chain=chain, convention="phases", layout="rows").results
    assert (result.verdict, result.infinite_roots) == (verdict, infinite)


def test_phases_that_are_not_named_get_a_hint(judged):
    text, chain = "[(-0.843962207336-0.536402640364j), (-0.843962207336+0.536402640364j)]", Chain(delta=0.3)
    assert judged(6, text, chain=chain).results[0].hint == "--convention phases fits these roots"
    assert judged(6, text, chain=chain, convention="phases").verdicts == ["regular"]


@pytest.mark.parametrize("chain", [Chain(), Chain(delta=0.3, twist=0.7)], ids=str)
def test_the_phases_of_a_long_chain(chain):
    state = bethecert.state(70, ground=True, chain=chain, convention="phases")
    (result,) = bethecert.check(70, [state.roots_array()], chain=chain, convention="phases").results
    assert (result.verdict, result.solution.energy_text[:15]) == ("regular", state.energy_text[:15])
