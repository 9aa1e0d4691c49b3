import csv
import io
import json
import pickle
from dataclasses import asdict, replace
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest

import bethecert


def hamiltonian(length):
    spins = [np.array(matrix) / 2 for matrix in ([[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]])]
    bonds = ({site, (site + 1) % length} for site in range(length))
    terms = ([spin if at in bond else np.eye(2) for at in range(length)] for bond in bonds for spin in spins)
    return sum(reduce(np.kron, term) for term in terms) - length / 4 * np.eye(2**length)


@pytest.mark.parametrize("length", [3, 6, 7])
def test_multiplicities_give_the_whole_spectrum(solved, length):
    spectrum = solved(length)
    levels = np.repeat(spectrum.energies_array(), [solution.multiplicity for solution in spectrum])
    assert np.sort(levels) == pytest.approx(np.linalg.eigvalsh(hamiltonian(length)), abs=1e-10)
    assert spectrum.status == "proved"
    assert spectrum.sectors == tuple(solved(length, magnons) for magnons in range(length // 2 + 1))
    assert {s.spin for s in spectrum if s.magnons == 2} - {None} <= {Fraction(length, 2) - 2}


def test_selection_ranges_over_the_whole_chain(solved):
    lowest = solved(6, lowest=4)
    assert sorted(lowest.energies_array()) == sorted(solved(6, physical=True).energies_array())[:4]
    assert [solution.magnons for solution in lowest] == [2, 2, 3, 3]
    assert list(solved(6, momentum=3)) == [solution for solution in solved(6) if solution.momentum == 3]


def test_every_format_has_spins_and_multiplicities(cli):
    text, table, data, wolfram, latex = (
        cli("solve", 5, "--format", form).out for form in ("text", "csv", "json", "mathematica", "latex")
    )
    spins = ["2.5", *["1.5"] * 4, *["0.5"] * 5, None]
    assert [row["spin"] or None for row in csv.DictReader(io.StringIO(table))] == spins
    assert [row["spin"] for row in json.loads(data)["solutions"]] == spins
    assert sum(int(line.split()[3]) for line in text.splitlines() if line[0] != "#") == 32
    assert wolfram.count('"Spin" -> 3/2, "Multiplicity" -> 4') == latex.count("& 1 & 3/2 & 4 &") == 4


@pytest.mark.parametrize("name", ["all.txt", "all.json", "all.csv", "all.m", "all.tex"])
def test_the_listing_passes_back_through_check(cli, solved, tmp_path, name):
    cli("solve", 6, "-o", tmp_path / name)
    bethecert.save(solved(6), tmp_path / f"saved-{name}", format="text" if name == "all.txt" else None)
    assert (tmp_path / name).read_text() == (tmp_path / f"saved-{name}").read_text()
    assert bethecert.check(6, tmp_path / name).verdicts == [solution.kind for solution in solved(6)]


def test_it_loads_pickles_and_resumes(solved, tmp_path):
    bethecert.save(solved(6), tmp_path / "all.json")
    assert bethecert.load(tmp_path / "all.json") == pickle.loads(pickle.dumps(solved(6))) == solved(6)
    assert [bethecert.solve(6, run_dir=tmp_path / "run", jobs=1) for _ in range(2)] == [solved(6)] * 2
    assert solved(6)._repr_html_().count("<tr>") == len(solved(6)) + 1


@pytest.mark.parametrize("length", [60, 10**9])
def test_a_chain_too_long_to_list_is_refused_before_any_work(length):
    with pytest.raises(bethecert.LimitError):
        bethecert.solve(length)


def test_results_of_another_chain_name_it_in_every_format(solved, tmp_path):
    chain, plain = bethecert.Chain(delta="3/10", fields=(0.2, -0.45)), solved(4, 2)
    changes = {"tableau": None, "momentum": None, "string_deviation_text": None, "chain": chain}
    listed = tuple(replace(each, kind="limit", kind_status="numerical", note="see η", **changes) for each in plain)
    result = replace(plain, counts=replace(plain.counts, chain=chain, distinct=None), solutions=listed)
    for item in (result, result.counts):
        bethecert.save(item, tmp_path / "out.json")
        assert bethecert.load(tmp_path / "out.json") == item
        assert json.loads((tmp_path / "out.json").read_text())["version"] == 2
        assert "3/10" in item._repr_html_()
        for form in ("text", "csv", "latex", "mathematica")[: 4 if item is result else 3]:
            bethecert.save(item, tmp_path / "out", format=form)
            text = (tmp_path / "out").read_text()
            assert "-9/20" in text
            assert "paper" not in text
            assert item is not result or ("numerical" in text and "see " in text)
    assert "chain" not in repr(plain[0]) + repr(plain.counts)


def test_the_chain_is_compared_and_kept_but_leaves_asdict_plain(solved):
    chain = bethecert.Chain(delta=2)
    for result in (solved(4, 2)[0], solved(4, 2).counts, bethecert.state(4, ground=True)):
        assert type(result)(**asdict(result)) == result
        assert json.loads(json.dumps(asdict(result)))["length"] == 4
        other = replace(result, chain=chain)
        assert result != other == replace(other) == pickle.loads(pickle.dumps(other))
        assert len({result, other, replace(other)}) == 2
        assert "delta='2'" in repr(other)
