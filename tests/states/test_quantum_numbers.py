import csv
import io
import json
import pickle
from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest

import bethecert
from bethecert.algebra.labels.tableau import rigged_configuration, tableau_of
from bethecert.algebra.labels.takahashi import numbers_text, read_numbers, rigged_strings


def takahashi_roots(length, strings):
    """Ideal strings that solve the Bethe-Takahashi equations, by damped iteration."""

    def scattering(n, m, x):
        widths = [abs(n - m), *2 * list(range(abs(n - m) + 2, n + m, 2)), n + m]
        return sum(np.arctan(2 * x / width) for width in widths if width)

    centres = np.zeros(len(strings))
    for _ in range(60):
        for j, (n, number) in enumerate(strings):
            phase = sum(scattering(n, m, centres[j] - x) for (m, _), x in zip(strings, centres, strict=True))
            centres[j] = (centres[j] + n / 2 * np.tan((np.pi * number + phase) / length)) / 2
    return [x + 1j * ((n - 1) / 2 - at) for (n, _), x in zip(strings, centres, strict=True) for at in range(n)]


def test_tableaux_and_quantum_numbers_are_in_bijection():
    words = ["".join(letters) for letters in product("12", repeat=11)]
    standard = [word for word in words if all(2 * word[:end].count("2") <= end for end in range(12))]
    assert len(standard) == 462
    for word in standard:
        assert tableau_of(11, rigged_strings(11, read_numbers(numbers_text(rigged_configuration(word))))) == word


@pytest.mark.parametrize(("length", "magnons"), [(8, 4), (9, 3), (9, 4), (10, 5), (11, 4), (12, 6)])
def test_the_numbers_give_the_momentum(solved, length, magnons):
    for solution in solved(length, magnons, physical=True):
        strings = read_numbers(solution.quantum_numbers)
        assert (Fraction(length * len(strings), 2) - sum(number for _, number in strings)) % length == solution.momentum


@pytest.mark.parametrize(("length", "magnons"), [(8, 4), (9, 3), (9, 4), (10, 5)])
def test_each_state_is_the_nearest_to_the_ideal_strings_of_its_numbers(solved, length, magnons):
    states = solved(length, magnons, physical=True)
    for index, solution in enumerate(states):
        gaps = abs(states.roots_array()[:, :, None] - takahashi_roots(length, read_numbers(solution.quantum_numbers)))
        assert (gaps.min(axis=1).sum(axis=1) + gaps.min(axis=2).sum(axis=1)).argmin() == index


def test_state_finds_each_state_by_the_numbers_that_it_shows(solved):
    for solution in solved(8, 4, physical=True):
        state = bethecert.state(8, quantum_numbers=solution.quantum_numbers)
        assert (state.roots_text, state.quantum_numbers) == (solution.roots_text, solution.quantum_numbers)


def test_the_ways_to_write_strings(cli):
    ways = ["2:-1 1:3/2 1:-.5", "-1/2, 1.5, 2 : −1", [(2, -1), 1.5, "-1/2"], {2: -1, 1: np.array([-0.5, 1.5])}]
    states = [bethecert.state(10, quantum_numbers=way) for way in ways]
    assert states[0].quantum_numbers == ("2:-1", "1:-1/2", "1:3/2")
    assert all(a == b for a, b in pairwise(states))
    assert f"tableau: {states[0].tableau}" in cli("state", 10, "--quantum-numbers", "-1/2", "2:-1", "3/2").out


@pytest.mark.parametrize(
    ("numbers", "cause"),
    [
        ("2:1/2", "at length 2 the quantum numbers are integers"),
        ("2:3", "at most 2"),
        ("2:1/2 2:1/2", "repeated"),
        ("5:0", "too many"),
        ("999999999:0", "too many"),
        ("0:1", "not a number"),
        ("2:", "not a number"),
        ([(2, 0, 1)], "not a number"),
        (3, "list or text"),
    ],
)
def test_numbers_that_name_no_state(numbers, cause):
    with pytest.raises(bethecert.InputError, match=cause):
        bethecert.state(8, quantum_numbers=numbers)


@pytest.mark.parametrize("command", [("solve", 6, 3, "--momentum", 1), ("state", 6, "--tableau", "121122")])
def test_every_format_shows_them(cli, command):
    text, table, data, wolfram, latex = (
        cli(*command, "--format", form).out for form in ("text", "csv", "json", "mathematica", "latex")
    )
    assert "2:0 1:-1" in text
    assert next(csv.DictReader(io.StringIO(table)))["quantum_numbers"] == "2:0 1:-1"
    assert json.loads(data).get("solutions", [json.loads(data)])[0]["quantum_numbers"] == ["2:0", "1:-1"]
    assert '"QuantumNumbers" -> {{2, 0}, {1, -1}}' in wolfram
    assert "${2{:}0}$, ${1{:}-1}$" in latex


def test_a_state_that_was_stored_without_them_gains_them():
    state = bethecert.state(6, tableau="121122")
    vars(state)["quantum_numbers"] = None
    assert pickle.loads(pickle.dumps(state)).quantum_numbers == ("2:0", "1:-1")
