import json
from dataclasses import asdict, fields
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import bethecert


def plain(state):
    return bethecert.Solution(**{field.name: asdict(state)[field.name] for field in fields(bethecert.Solution)})


def test_the_ground_state_of_24_sites(cli):
    state = json.loads(cli("state", 24, "--ground", "--format", "json").out)
    assert f"{float(state['energy']) + 6:.12f}" == "-10.670014516537"
    assert (state["status"], state["kind"], state["tableau"]) == ("proved", "regular", "12" * 12)


@pytest.mark.parametrize("length", [*range(2, 10), *(pytest.param(n, marks=pytest.mark.slow) for n in (10, 11, 12))])
def test_every_tableau_gives_the_solution_listed_under_it(solved, length):
    for magnons in range(length // 2 + 1):
        for solution in solved(length, magnons, physical=True):
            state = bethecert.state(length, tableau=solution.tableau)
            assert (plain(state), state.status) == (solution, "proved")


@pytest.mark.parametrize("length", [2, 3, 8, 11])
def test_quantum_numbers_give_the_real_solutions_under_their_tableaux(solved, length):
    for magnons in range(length // 2 + 1):
        slots = [Fraction(2 * at - (length - magnons - 1), 2) for at in range(length - magnons)]
        found = {plain(bethecert.state(length, quantum_numbers=numbers)) for numbers in combinations(slots, magnons)}
        assert found == {s for s in solved(length, magnons, physical=True) if not s.roots_array().imag.any()}
    assert bethecert.state(length, ground=True).energy_text == solved(length, length // 2)[0].energy_text


def test_the_labels_predict_the_strings_of_a_short_chain(solved):
    assert all(solution.string_deviation < 0.2 for solution in solved(8, 4, physical=True))
    pair = next(solution for solution in solved(8, 4) if solution.tableau == "11221122")
    assert (pair.string_content, pair.string_deviation) == ((2, 2), 0.00229)


def test_a_pair_that_has_turned_real_keeps_its_label():
    pairs = [s for s in bethecert.solve(23, 2, physical=True) if s.string_content == (2,)]
    assert sum(not solution.roots_array().imag.any() for solution in pairs) == 2


def test_a_long_chain_solves_the_bethe_equations():
    state = bethecert.state(26, tableau="11211222111212211122212112")
    roots = state.roots_array()
    assert state.status == "proved"
    assert float(state.energy) == pytest.approx(-0.5 * np.sum(1 / (roots**2 + 0.25)).real)
    assert bethecert.check(26, state).verdicts == ["regular"]


def test_the_ground_state_energy_tends_to_hulthens():
    state = bethecert.state(200, ground=True, digits=30)
    assert float(state.energy) / 200 == pytest.approx(-np.log(2) - np.pi**2 / 12 / 200**2, abs=1e-7)
    assert bethecert.check(200, state).results[0].solution == plain(state)


def test_quantum_numbers_may_be_separate_arguments(cli):
    assert (
        cli("state", 6, "--quantum-numbers", "-1.5", "-1/2").out
        == cli("state", 6, "--quantum-numbers=-3/2,-0.5").out
        != ""
    )


@pytest.mark.parametrize("name", [("--ground",), ("--tableau", "112122")])
def test_state_takes_the_shared_options(cli, tmp_path, name):
    shared = ("--jobs", 2, "--seed", 7, "--quiet", "--no-limit", "--run-dir", tmp_path / "run", "--format", "text")
    assert cli("state", 6, *name, *shared).out == cli("state", 6, *name, "-j", 1).out != ""
    assert "jobs must be" in cli("state", 6, *name, "--jobs", 0).err
    assert "--scheduler" in cli("state", "--help").out
