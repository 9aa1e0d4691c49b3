import dataclasses
import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import bethecert
from bethecert import Chain, InputError, LimitError
from bethecert.algebra.chains.sector import Sector
from bethecert.methods.homotopy import proving, suspects


@pytest.mark.parametrize(
    "given", [0.3, "0.3", "3/10", " +.30 ", "3e-1", Fraction(3, 10), np.float64(0.3), "1 - 0.7", sympy.Rational(3, 10)]
)
def test_numbers_are_exact(given):
    assert Chain(given).delta == Fraction(3, 10)


@pytest.mark.parametrize(
    "given", ["2pi/3", "2*pi/3", "2/3 pi", "2/3*Pi", "pi*2/3", "2π/3", "pi - pi/3", 2 * sympy.pi / 3]
)
def test_multiples_of_pi(given):
    twist = Chain(twist=given).twist
    assert (str(twist), float(twist)) == ("2pi/3", pytest.approx(2 * math.pi / 3))


@pytest.mark.parametrize(
    "given",
    [
        "",
        "x",
        "nan",
        "inf",
        1j,
        None,
        True,
        "1/0",
        "1/pi",
        "pi pi",
        "1 2",
        "1..2",
        "--1",
        "2**3",
        "__import__('os')",
        [1],
    ],
)
def test_what_is_no_number_is_refused(given):
    with pytest.raises(InputError, match="delta"):
        Chain(given)


@pytest.mark.parametrize(
    "given", [101, "1e-41", "1e-999999999", "1e999999999", "0." + "3" * 50, "1" * 9999, 10**5000], ids=range(7)
)
def test_limits_of_size_and_digits(given):
    with pytest.raises(LimitError):
        Chain(given)


@pytest.mark.parametrize("zeros", [(0, 0), "0,0", np.zeros(2)], ids=str)
def test_given_fields_mean_an_open_chain_even_at_zero(zeros):
    assert Chain(delta=0.3, fields=zeros) == Chain(delta=0.3, open=True)
    with pytest.raises(InputError, match="no bond to twist"):
        Chain(twist=1, fields=zeros)


@pytest.mark.parametrize("ring", [Chain(), Chain(0.3), Chain(0.3, 0.7)], ids=repr)
def test_a_ring_that_is_rebuilt_from_its_attributes_stays_a_ring(ring):
    copies = [Chain(**ring.to_dict()), Chain(**dataclasses.asdict(ring)), dataclasses.replace(ring), eval(repr(ring))]
    assert [*copies, pickle.loads(pickle.dumps(ring))] == [ring] * 5
    assert not dataclasses.replace(ring, delta=2).open
    assert dataclasses.replace(ring, twist=0, fields=(0, 1)).open


def test_a_chain_is_a_value():
    chain = Chain("-1/3", fields=("pi/4", -0.5))
    assert (
        chain
        == Chain(**chain.to_dict())
        == pickle.loads(pickle.dumps(chain))
        == Chain(Fraction(-1, 3), 0, True, "pi/4,-1/2")
    )
    assert len({Chain(), Chain(1.0, 0), Chain(open=True), Chain(twist="2pi")}) == 3
    assert bethecert.count(6, 3, chain=Chain(), jobs=1) == bethecert.count(6, 3, jobs=1)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("count 6 3 --twist 1 --open", "no bond to twist"),
        ("count 6 3 --twist 1 --fields 1,1", "no bond to twist"),
        ("count 6 3 --fields 1", "two numbers"),
        ("count 6 3 --delta 0.3 --method tq", "paper's chain"),
        ("count 6 3 --twist 1 --method exact", "irrational"),
        ("count 6 3 --delta 1e9", "limit"),
        ("count 6 7 --twist 1", "more than N"),
        ("count 6 4 --delta 0.3", "bethecert count 6 2 --delta 3/10"),
        ("solve 5 4 --fields 0.2,-0.2", "bethecert solve 5 1 --open --fields -1/5,1/5"),
        ("solve 6 3 --open --momentum 1", "momentum"),
        ("count 30 15 --delta 0.3", "155,117,520"),
        ("count 1000 900 --twist 1", "solutions"),
        ("solve 6 3 --delta 0 --digits 2000", "digits"),
        ("plot singular 6 --delta 2", "paper's chain"),
    ],
)
def test_what_has_no_meaning_gets_one_line(cli, line, cause):
    status, out, err = cli(*line.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize(
    "chain",
    [Chain(0.3, 0.7), Chain(2), Chain(-0.6, fields=(0.2, 1.45)), Chain(-3, open=True), Chain(-1, 0.4)],
    ids=repr,
)
def test_roots_solve_the_documented_equations_in_each_convention(chain, solved):
    with mpmath.workdps(40):
        delta, twist, *fields = (
            mpmath.mpf(x.numerator) / x.denominator for x in (chain.delta, chain.twist, *chain.fields)
        )
        sign = -1 if delta <= -1 else 1
        gamma = mpmath.acos(sign * delta)

        def ratio(x, shift):
            return (
                mpmath.sinh(gamma * (x + shift)) / mpmath.sinh(gamma * (x - shift))
                if gamma
                else (x + shift) / (x - shift)
            )

        listings = (solved(5, 2, chain=chain, digits=30, convention=name) for name in ("lambda", "momenta", "rapidity"))
        for solution, momenta, scaled in zip(*listings, strict=True):
            for root, other, p, rapidity in zip(
                solution.roots, solution.roots[::-1], momenta.roots, scaled.roots, strict=True
            ):
                x = sign * ratio(root, 0.5j)
                ends = mpmath.fprod((x - end) / (1 - end * x) for end in (delta - 2 * field for field in fields))
                left = x**10 * ends / ratio(root + other, 1j) if chain.open else x**5 * mpmath.expj(-twist)
                assert abs(left / ratio(root - other, 1j) - 1) < 1e-18
                assert abs(mpmath.expj(p) - x) + abs(rapidity - (abs(gamma) or 1) * root) < 1e-25
            assert abs(sum(mpmath.cos(p) - delta for p in momenta.roots) - solution.energy) < 1e-25


def test_a_degenerate_chain_says_what_was_done(solved):
    found = solved(6, 3, chain=Chain(0.5), digits=30)
    assert (found.status, found.counts.details) == ("numerical", {"moved": "delta", "eta": "1e-38"})
    assert {solution.kind for solution in found} == {"regular", "limit"}
    assert all((solution.kind == "limit") == bool(solution.note) for solution in found)
    assert any("roots at infinity" in (solution.note or "") for solution in solved(6, 2, chain=Chain(0.5)))
    assert any("complete string" in (solution.note or "") for solution in found)
    assert bethecert.count(6, 3, chain=Chain(fields=(0.5, 0.5)), jobs=1).details["moved"] == "h1"


@pytest.mark.parametrize(
    "chain",
    [Chain(0.5), Chain(0), Chain(-0.5), Chain(0.5, "2pi/3"), Chain(fields=(0.5, 0.5)), Chain(0, open=True)],
    ids=repr,
)
def test_a_degenerate_sector_is_never_proved(chain):
    sector = Sector(6, 3, chain)
    assert sector.model.is_degenerate
    assert bethecert.count(6, 3, chain=chain, jobs=1).status == "numerical"


def test_a_kind_with_no_witness_is_numerical(monkeypatch, solved):
    assert solved(4, 2, chain=Chain(0.3)).counts.physical_singular == 1
    monkeypatch.setattr(suspects, "guess_witness", lambda *arguments: None)
    for found in (bethecert.solve(4, 2, chain=Chain(0.3), jobs=1), solved(5, 2, chain=Chain(0.3, "pi/2"))):
        assert (found.status, found.counts.physical_singular) == ("proved", None)
        assert [solution.kind_status for solution in found if solution.kind == "physical_singular"] == ["numerical"]


def test_a_lost_path_is_never_proved(monkeypatch):
    track = proving.track

    def doubled(chunk, counters):
        for sector, (labels, points) in track(chunk, counters):
            yield sector, (labels, np.where((labels == 1)[:, None, None], np.nan, points))

    monkeypatch.setattr(proving, "track", doubled)
    for chain in (Chain(0.3, 0.7), Chain(0)):
        assert bethecert.count(4, 2, chain=chain, jobs=1).status == "incomplete"
        assert bethecert.solve(4, 2, chain=chain, jobs=1).status == "incomplete"


@pytest.mark.parametrize("chain", [Chain(0.3, 0.7), Chain(0.5), Chain(0, open=True), Chain(twist=0.001)], ids=repr)
def test_stored_solutions_load_and_give_vectors(chain, solved, tmp_path):
    found = solved(6, 3, chain=chain)
    bethecert.save(found, tmp_path / "roots.json")
    stored = json.loads((tmp_path / "roots.json").read_text())
    assert (stored["version"], stored["chain"], stored["hamiltonian"]) == (2, chain.to_dict(), chain.hamiltonian)
    loaded = bethecert.load(tmp_path / "roots.json")
    assert loaded == found
    for before, after in zip(found[::3], loaded[::3], strict=True):
        assert abs(np.vdot(bethecert.bethe_vector(before), bethecert.bethe_vector(after))) == pytest.approx(1)


def test_results_do_not_depend_on_the_seed_or_the_workers(solved):
    for chain in (Chain(0.3), Chain(0.5, open=True)):
        with ThreadPoolExecutor(2) as executor:
            assert bethecert.solve(6, 3, chain=chain, seed=7, executor=executor) == solved(6, 3, chain=chain)


@pytest.mark.parametrize("chain", [Chain(0.3, 0.7), Chain(0.5), Chain(-1)], ids=repr)
def test_a_run_folder_resumes_and_belongs_to_its_chain(chain, tmp_path, monkeypatch):
    first = bethecert.table(6, chain=chain, run_dir=tmp_path, jobs=1)
    monkeypatch.setattr(proving, "track", lambda *arguments: pytest.fail("paths were tracked again"))
    assert bethecert.table(6, chain=chain, run_dir=tmp_path, jobs=1) == first
    for other in (None, Chain(0.31)):
        with pytest.raises(InputError, match="another problem"):
            bethecert.table(6, chain=other, run_dir=tmp_path, jobs=1)


@pytest.mark.parametrize(
    "options",
    ["--delta 0.3 --twist 0.7", "--delta 2", "--fields 0.2,0.45", "--open", "--twist 1e-3", "--delta 0.3 --twist pi"],
)
def test_a_certificate_holds_for_its_own_chain_alone(cli, options, tmp_path):
    path = tmp_path / "certificate.json"
    assert cli("certify", 6, 3, "-o", path, "-j", 1, *options.split()).status == 0
    assert cli("verify", path, "-j", 1).status == 0
    stored = json.loads(path.read_text())
    moved = {"fields": ["1/4", "9/20"]} if stored["chain"]["open"] else {"twist": "1/2"}
    for change in (moved, {"delta": stored["chain"]["delta"] + "+1e-30"}):
        path.write_text(json.dumps(stored | {"chain": stored["chain"] | change}))
        assert cli("verify", path, "-j", 1).status == 1


@pytest.mark.parametrize(
    "line", ["roots 6 3 --delta 0", "spectrum 5 --twist 1", "spectrum 4 --fields 1,0.3", "roots 20 --ground --delta 2"]
)
def test_pictures(cli, line, tmp_path):
    assert cli("plot", *line.split(), "-o", tmp_path / "picture.svg", "-j", 1).status == 0
    assert " with delta" in (tmp_path / "picture.svg").read_text()
