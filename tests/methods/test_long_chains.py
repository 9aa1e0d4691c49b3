"""Thin sectors, which the homotopy method solves in their roots."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import comb
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.labels.tableau import word_of
from bethecert.families.heisenberg.by_thin_tableau import _are_distinct, is_mirror_symmetric
from bethecert.methods import homotopy
from bethecert.methods.homotopy import proving, thin_chunks
from bethecert.methods.homotopy.root_boxes import RootBox, solution_near
from bethecert.methods.homotopy.survey import Survey
from bethecert.running.limits import check_limit, check_tableau_limit, is_thin
from bethecert.running.run import Run
from bethecert.verify.checker.krawczyk import Box


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.fixture
def formulation(monkeypatch):
    """Chooses the roots or the tree for every sector, and forbids the other."""

    def choose(thin):
        monkeypatch.undo()
        monkeypatch.setattr(homotopy, "is_thin", lambda sector: thin)
        monkeypatch.setattr(proving if thin else thin_chunks, "plan", lambda *a, **k: pytest.fail("not chosen"))

    return choose


@pytest.mark.parametrize(
    "line",
    [
        "5 0",
        "17 1",
        "23 2",
        "12 2 --digits 60 --convention momenta",
        "9 3",
        "9 4",
        "10 4 --physical",
        "10 5",
        slow("36 2"),
        slow("21 3"),
        slow("20 4"),
        slow("15 5"),
    ],
)
def test_both_formulations_print_the_same(cli, formulation, line):
    outcomes = []
    for thin in (True, False):
        formulation(thin)
        outcomes.append(cli("solve", *line.split(), "--format", "json", "--jobs", 1))
    assert outcomes[0].status == 0
    assert outcomes[0].out == outcomes[1].out


@pytest.mark.parametrize("sector", [(4, 2), (5, 2), (11, 3), (11, 4), (12, 5), slow((13, 6))])
def test_counts_in_the_roots_are_those_of_the_reference(reference_counts, sector):
    with Run(jobs=1) as run:
        counts = Survey([Sector(*sector)], run, route=thin_chunks).conclusions[Sector(*sector)].count
    assert (counts.status, counts.numbers) == ("proved", reference_counts[sector])


@pytest.mark.parametrize(("length", "magnons"), [(300, 1), (51, 2), slow(100, 2), slow(33, 3), slow(24, 4)])
def test_the_energies_obey_the_sum_rule(length, magnons):
    found = bethecert.solve(length, magnons, physical=True, jobs=1)
    assert found.counts.status == "proved"
    total = sum(Fraction(solution.energy_text) for solution in found.solutions)
    below = comb(length - 2, magnons - 2) if magnons > 1 else 0
    assert abs(total + length * (comb(length - 2, magnons - 1) - below)) < 1e-15 * len(found.solutions)


def test_a_state_is_the_one_that_solve_lists():
    solutions = bethecert.solve(21, 3, kind="physical_singular", jobs=1).solutions
    solutions += bethecert.solve(24, 2, jobs=1).solutions[-24::4]
    assert sum(solution.kind == "physical_singular" for solution in solutions) >= 2
    for solution in solutions:
        state = bethecert.state(solution.length, tableau=solution.tableau)
        assert (state.status, state.kind, state.roots_text) == ("proved", solution.kind, solution.roots_text)


@pytest.mark.parametrize(
    ("length", "places", "kind", "energy"),
    [
        (600, [300, 301], "physical_singular", -1),
        (200, [100, 101, 102], "regular", Fraction(-2, 3)),
        (100, [50, 51, 52, 53], "physical_singular", Fraction(-1, 2)),
        (100, [49, 51, 52, 53], "regular", Fraction(-8, 3)),  # a root at the centre of a 3-string
        (100, [50, 51, 52, 53, 54, 55, 56], "regular", Fraction(-2, 7)),
    ],
)
def test_strings_at_rest_on_a_long_chain(length, places, kind, energy):
    state = bethecert.state(length, tableau=word_of(length, places))
    assert (state.status, state.kind) == ("proved", kind)
    assert abs(Fraction(state.energy_text) - energy) < 1e-11


def test_a_tight_string_solves_the_equations_as_printed():
    state = bethecert.state(120, tableau=word_of(120, [20, 61, 62]), digits=400)
    with mpmath.workdps(400):
        roots = [mpmath.mpc(*pair) for pair in state.roots_text]
        for root in roots:
            scattering = mpmath.fprod((root - other - 1j) / (root - other + 1j) for other in roots if other is not root)
            assert abs(((root + 0.5j) / (root - 0.5j)) ** 120 * scattering - 1) < 1e-100


def test_rough_roots_with_an_exact_string_lead_to_their_solution():
    found = solution_near(Sector(100, 2), [acb(0.0314, 0.5), acb(0.0314, -0.5)], paired=False)
    assert found.shadow() is not None
    top, bottom = found.enclose(600)
    assert abs(float(top.real) - np.tan(np.pi / 100)) < 1e-12
    with ctx.workprec(600):
        assert 0 < abs(top - bottom - 1j) < 1e-140


def test_every_tight_string_is_found_from_its_ideal_form():
    for momentum in range(1, 20, 2):
        centre = np.tan(np.pi * momentum / 60)
        found = solution_near(Sector(60, 2), [acb(centre, -0.5), acb(centre, 0.5)], paired=False)
        assert abs(float(found.box.centre[0].real) - centre) < 1e-3


def boxed(length, *roots):
    return solution_near(Sector(length, 2 + len(roots)), list(map(acb, roots)), paired=True)


def test_only_a_symmetric_box_is_taken_for_one():
    assert is_mirror_symmetric(boxed(40, 0.001))
    assert is_mirror_symmetric(boxed(40, 0.02, -0.02))
    assert is_mirror_symmetric(boxed(40, 1.5j, -1.5j))
    for roots in [(0.04,), (1.5j,), (0.02, 0.06), (0.001, 0.04), (0.04, 0.001)]:
        assert not is_mirror_symmetric(boxed(40, *roots))
    for centres in [(0, 1, -1.5), (0, 0)]:  # symmetric in part, and with no permutation that shows it
        box = Box(list(map(acb, centres)), [arb(0.125)] * len(centres))
        assert not is_mirror_symmetric(SimpleNamespace(box=box, bits=64, enclose=lambda bits, box=box: box.centre))


@pytest.mark.parametrize(
    ("centres", "distinct"), [((1, 2), True), ((1, 1 + 2**-10), False), ((0.5j, 1), False), ((1, -0.5j), False)]
)
def test_a_singular_state_needs_distinct_roots_beside_the_pair(centres, distinct):
    coordinates = tuple((int(1024 * z.real), int(1024 * z.imag), 1, -10) for z in map(complex, centres))
    assert _are_distinct(RootBox(Sector(40, 4), True, coordinates)) == distinct


def test_a_path_that_runs_into_a_meeting_of_two_roots_goes_round_it():
    assert bethecert.state(29, tableau=word_of(29, [3, 4, 6, 7])).status == "proved"


def test_paths_that_end_together_are_tracked_again(monkeypatch):
    track = thin_chunks._track

    def jumping(chunk, ranks, counters):
        ends = track(chunk, ranks, counters)
        if chunk.system == "wronskian" and chunk.care == 0:
            ends[0], ends[2] = ends[1, ::-1], np.nan
        return ends

    expected = bethecert.solve(17, 2, jobs=1)
    monkeypatch.setattr(thin_chunks, "_track", jumping)
    monkeypatch.setattr(proving, "plan", lambda *a, **k: pytest.fail("the tree was needed"))
    assert bethecert.solve(17, 2, jobs=1) == expected


@pytest.mark.parametrize(("length", "status"), [(16, "proved"), (50, "incomplete")])
def test_a_path_that_stays_lost_is_left_to_the_tree_or_reported(monkeypatch, length, status):
    track = thin_chunks._track
    monkeypatch.setattr(thin_chunks, "_track", lambda c, r, n: np.where(r[:, None] == 3, np.nan, track(c, r, n)))
    counts = bethecert.count(length, 1, jobs=1)
    assert (counts.status, counts.physical) == (status, length - 1 - (status == "incomplete"))


def test_a_run_folder_resumes_without_tracking(monkeypatch, tmp_path):
    first = bethecert.count(18, 2, run_dir=tmp_path, jobs=1)
    monkeypatch.setattr(thin_chunks, "_track", lambda *a: pytest.fail("tracked again"))
    assert bethecert.count(18, 2, run_dir=tmp_path, jobs=1) == first
    with pytest.raises(bethecert.InputError, match="another problem"):
        bethecert.count(200, 1, run_dir=tmp_path, jobs=1)


def test_a_run_folder_of_the_tree_is_finished_by_the_tree(formulation, monkeypatch, tmp_path):
    formulation(thin=False)
    first = bethecert.count(16, 2, run_dir=tmp_path, jobs=1)
    monkeypatch.setattr(homotopy, "is_thin", is_thin)
    assert bethecert.count(16, 2, run_dir=tmp_path, jobs=1) == first


def test_an_executor_gives_the_local_result():
    with ThreadPoolExecutor(2) as executor:
        assert bethecert.solve(18, 2, executor=executor) == bethecert.solve(18, 2, jobs=1)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_local_result():
    from distributed import LocalCluster

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        assert bethecert.solve(18, 3, scheduler=cluster.scheduler_address) == bethecert.solve(18, 3, jobs=1)


@pytest.mark.parametrize(("length", "magnons"), [(12_247, 1), (670, 2), (174, 3), (79, 4), (47, 5), (24, 12)])
def test_the_limit_follows_the_cost(length, magnons):
    check_limit("homotopy", Sector(length, magnons))
    check_tableau_limit(Sector(length, magnons))
    with pytest.raises(bethecert.LimitError, match=r"solutions to find.*--no-limit"):
        check_limit("homotopy", Sector(length + 1, magnons))
    check_limit("homotopy", Sector(length + 1, magnons), no_limit=True)


@pytest.mark.parametrize("sector", [Sector(10**18, 0), Sector(10**18, 4), Sector(200, 11)])
def test_some_limits_cannot_be_lifted(sector):
    with pytest.raises(bethecert.LimitError, match="sites"):
        check_limit("homotopy", sector, no_limit=True)
    with pytest.raises(bethecert.LimitError, match="paths stop"):
        check_tableau_limit(sector, no_limit=True)


def test_singular_states_are_the_points_of_the_witness_however_rough_an_end_is(formulation, monkeypatch, tmp_path):
    """The 4-string's outer roots are stored where they still polish to it, but another state's q is nearer."""
    track, spoilt = thin_chunks._track, []

    def rough(chunk, ranks, counters):
        ends = track(chunk, ranks, counters)
        for end in ends if chunk.system == "wronskian" else ():
            if np.allclose(np.sort(end.imag), [-3, -1, 1, 3], atol=0.2) and np.allclose(end.real, 0):
                end[abs(end) > 2] *= 0.6
                spoilt.append(end)
        return ends

    formulation(thin=True)
    options = {"kind": "physical_singular", "physical": True, "jobs": 1}
    expected = bethecert.solve(12, 4, **options)
    monkeypatch.setattr(thin_chunks, "_track", rough)
    assert bethecert.solve(12, 4, run_dir=tmp_path, **options) == expected
    assert (len(spoilt), expected.status, len(expected)) == (1, "proved", 5)
