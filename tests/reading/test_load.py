"""`load` refuses what no release can have written."""

import copy
import io
import json
from dataclasses import replace
from functools import reduce
from operator import getitem

import mpmath
import pytest

import bethecert
from bethecert import Chain
from bethecert.algebra.chains.conventions import CONVENTIONS
from bethecert.api.arguments import MAX_DIGITS
from bethecert.output import count_writers, solution_writers
from bethecert.output.listing import listing_of
from bethecert.reading.stored.results import from_json

WRONG = [None, True, -1, 10**30, 1.5, "Print[1]", "1e+999999999", "٣", [], ["Print[1]"], [[]], {}, {"x": None}]
FREE_TEXT = {"method", "reason", "note", "notes", "provenance", "moved", "eta"}


@pytest.fixture(scope="module")
def stored(solved, tmp_path_factory):
    """The JSON of a result of each shape."""
    results = {
        "count": bethecert.count(6, 3, method="tq", jobs=1),
        "paths": bethecert.count(4, 2, method="total-degree", jobs=1),
        "set": solved(5, 2, digits=5),
        "chosen": solved(4, 2, digits=5, kind="regular", momentum=0, lowest=1),
        "spectrum": solved(2, digits=5),
        "state": bethecert.state(6, ground=True, digits=5),
        "other": solved(4, 2, digits=5, chain=Chain(0)),
        "open": bethecert.state(4, ground=True, digits=5, chain=Chain("0.3", open=True)),
    }
    path, contents = tmp_path_factory.mktemp("stored") / "result.json", {}
    for name, result in results.items():
        bethecert.save(result, path)
        assert bethecert.load(path) == result
        contents[name] = json.loads(path.read_text())
    return contents


def changed(content, place, value):
    content = copy.deepcopy(content)
    reduce(getitem, place[:-1], content)[place[-1]] = value
    return content


def places(content, above=()):
    """Every key, and the first item of every list."""
    keys = content if isinstance(content, dict) else range(min(1, len(content))) if isinstance(content, list) else ()
    for key in keys:
        yield (*above, key)
        yield from places(content[key], (*above, key))


@pytest.mark.parametrize("name", ["count", "paths", "set", "chosen", "spectrum", "state", "other", "open"])
def test_no_field_takes_a_wrong_value(stored, name):
    """What is accepted is free text, or says less than before, and can be written in every format."""
    for place in places(stored[name]):
        for value in WRONG:
            try:
                result = from_json(changed(stored[name], place, value))
            except bethecert.InputError:
                continue
            is_text = isinstance(value, str) or (place[-1], value) == ("notes", ["Print[1]"])
            says_less = value in (None, [], {}, {"x": None}) or place == ("selection", "lowest")
            same = reduce(getitem, place, stored[name]) is value
            assert same or says_less or (is_text and FREE_TEXT & set(place)), (place, value)
            if isinstance(result, bethecert.Count):
                for form in count_writers.FORMATS:
                    count_writers.write_counts(io.StringIO(), result, form)
            else:
                for form in solution_writers.FORMATS:
                    solution_writers.write_solutions(io.StringIO(), listing_of(result), form)


@pytest.mark.parametrize(
    ("name", "place", "value", "cause"),
    [
        ("count", "version", 0, "version"),
        ("count", "chain", Chain(0).to_dict(), "needs version 2"),
        ("count", "length", 10**6, "length"),
        ("count", "magnons", 4, "magnons"),
        ("count", "expected", 6, "expected"),
        ("count", "physical", 6, "physical"),
        ("count", "singular", 10, "exceeds"),
        ("count", "printed_in_paper", [9, 5, 1, 6], "printed_in_paper"),
        ("count", "details", {"multiplicity": {}}, "dimension"),
        ("count", "details", {"x": float("nan")}, "finite"),
        ("count", "details", {"x": json.loads("[" * 50 + "]" * 50)}, "deeply"),
        ("set", "hamiltonian", "H = 0", "hamiltonian"),
        ("set", "digits", 6, "digits"),
        ("set", "convention", "momenta", "convention"),
        ("set", "solutions 0 length", 6, "solution 1, the field 'length'"),
        ("set", "solutions 0 roots", [["0", "0"]], "roots"),
        ("set", "solutions 0 momentum", 5, "momentum"),
        ("set", "solutions 0 energy", None, "energy"),
        ("set", "solutions 5 energy", "1.0000", "must be null"),
        ("set", "solutions 0 quantum_numbers", ["7", "8"], "quantum_numbers"),
        ("set", "solutions 0 kind", "limit", "kind"),
        ("chosen", "selection momentum", 4, "momentum"),
        ("spectrum", "status", "numerical", "status"),
        ("state", "digits", 6, "digits"),
        ("state", "digits", MAX_DIGITS + 1, f"from 1 to {MAX_DIGITS:,}"),
        ("state", "magnons", 2, "magnons"),
        ("state", "tableau", "121211", "tableau"),
        ("state", "tableau", "212121", "tableau"),
        ("state", "quantum_numbers", ["-1", "0", "2"], "quantum_numbers"),
        ("state", "string_content", [True, 1, 1], "string_content"),
        ("state", "q", ["1.0000"], "'q'"),
        ("state", "t", ["1.0000"], "'t'"),
        ("state", "t 0", "1.0+-1.0j", "coefficient"),
        ("state", "roots 0 0", "inf", "decimal"),
        ("state", "roots 0 0", "0.123456", "more than 5 digits"),
        ("state", "roots 0 0", "0." + "0" * 100 + "1", "more than 5 digits"),
        ("open", "momentum", 0, "must be null"),
        ("open", "tableau", "1212", "must be null"),
        ("open", "quantum_numbers", ["1"], "each root"),
        ("open", "quantum_numbers", ["1", "2+2"], "quantum_numbers"),
        ("other", "solutions 0 variable", "y", "variable"),
    ],
)
def test_a_field_that_contradicts_the_others_is_named(stored, name, place, value, cause):
    keys = [int(key) if key.isdigit() else key for key in place.split()]
    with pytest.raises(bethecert.InputError, match=cause):
        from_json(changed(stored[name], keys, value))


def test_lists_must_fit_their_counts(stored):
    with pytest.raises(bethecert.InputError, match="are counted"):
        from_json(stored["set"] | {"solutions": stored["set"]["solutions"] * 2})
    for sectors in ([], stored["spectrum"]["sectors"][::-1], [stored["spectrum"]["sectors"][0], stored["count"]]):
        with pytest.raises(bethecert.InputError, match="one chain"):
            from_json(stored["spectrum"] | {"sectors": sectors})


def test_a_tableau_that_would_take_long_to_label_is_refused(stored):
    sizes = {"length": 400, "roots": [["0", "0"]] * 200, "q": ["1.0000"] * 201, "t": ["0"] * 401}
    with pytest.raises(bethecert.InputError, match="has strings"):
        from_json(stored["state"] | sizes | {"tableau": "1122" * 100})


def test_code_in_labels_and_repeated_keys_are_refused(data, fixtures, tmp_path):
    with pytest.raises(bethecert.InputError, match="quantum_numbers"):
        bethecert.load(data / "misread" / "code-in-labels.json")
    (tmp_path / "twice.json").write_text('{"status": "incomplete", ' + (fixtures / "count-v1.json").read_text()[1:])
    with pytest.raises(bethecert.InputError, match="'status' is given twice"):
        bethecert.load(tmp_path / "twice.json")


def test_keys_of_a_later_release_are_passed_over(stored):
    later = changed(stored["set"], ("solutions", 0, "colour"), [1.5]) | {"colour": "red"}
    assert from_json(later) == from_json(stored["set"])
    assert from_json(changed(stored["count"], ("details", "colour"), [1.5])).details["colour"] == [1.5]


def test_the_first_release_gave_a_tableau_no_quantum_numbers(stored):
    assert from_json(stored["state"] | {"quantum_numbers": None}).quantum_numbers == ("-1", "0", "1")


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("chain", [None, Chain(1, "pi"), Chain("1/2"), Chain(-2, fields=("-0.3", "pi/9"))], ids=str)
def test_what_solve_writes_loads(solved, tmp_path, chain, convention):
    result = solved(4, chain=chain, convention=convention, digits=1)
    for each in (result, replace(result, solutions=result[::2])):
        bethecert.save(each, tmp_path / "result.json")
        assert bethecert.load(tmp_path / "result.json") == each


def test_a_huge_exponent_is_never_written_out(stored):
    state = replace(from_json(stored["state"]), energy_text="-1.2345e+999999999")
    assert mpmath.nstr(state.energy, 5) == "-1.2345e+999999999"


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("numbers", [(1, 2, 3), (-3, -2, -1)])
def test_free_fermions_with_an_infinite_root_come_back(numbers, convention, tmp_path):
    state = bethecert.state(8, quantum_numbers=numbers, chain=Chain(0), convention=convention)
    bethecert.save(state, path := tmp_path / "state.json")
    assert bethecert.load(path) == state
    assert len(state.q_text) == (3 if numbers[0] > 0 else 4)
    with pytest.raises(bethecert.InputError, match="'q' must have 4 coefficients"):
        from_json(changed(json.loads(path.read_text()), ["q"], state.to_dict()["q"][-2:]))
