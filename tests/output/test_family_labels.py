"""The writers take their columns, the name of a sector and the levels of roots from the family."""

import io
import json

import pytest

import bethecert
from bethecert.families.heisenberg import labels
from bethecert.output.count_writers import write_counts
from bethecert.output.listing import listing_of
from bethecert.output.solution_writers import write_solutions


@pytest.fixture
def nested(monkeypatch):
    """The solutions of (4,2), under the labels of a chain whose sector is a shape."""
    solutions = bethecert.solve(4, 2, digits=3, jobs=1)
    shape = property(lambda result: (result.length - result.magnons, result.magnons))
    monkeypatch.setattr(bethecert.Count, "shape", shape, raising=False)
    monkeypatch.setattr(bethecert.Solution, "shape", shape, raising=False)
    monkeypatch.setattr(labels, "SECTOR", ("shape", "Y"))
    monkeypatch.setattr(labels, "DERIVED", ("shape",))
    monkeypatch.setattr(labels, "COLUMNS", {"backwards": lambda solution: solution.tableau[::-1]})
    monkeypatch.setattr(labels, "levels", lambda solution: [solution.roots_text[:1], solution.roots_text[1:]])
    return solutions


def written(write, content, form):
    write(stream := io.StringIO(), content, form)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("form", "pieces"),
    [
        ("text", ["N = 4, Y = (2, 2)", "backwards", "2211", "| -0.289; 0.289\n"]),
        ("csv", ["length,shape,status", '4,"(2, 2)",proved']),
        ("mathematica", ['"Shape" -> {2, 2}']),
        ("latex", ["N = 4, Y = (2, 2)", "${-0.289}$ \\\\\n&  &  &  & ${0.289}$ \\\\\n"]),
    ],
)
def test_listings(nested, form, pieces):
    text = written(write_solutions, listing_of(nested), form)
    assert [piece for piece in pieces if piece not in text] == []


def test_json_and_notebooks(nested):
    assert json.loads(written(write_solutions, listing_of(nested), "json"))["solutions"][0]["shape"] == [2, 2]
    assert "<th>backwards</th>" in nested._repr_html_()
    assert "<td>-0.289; 0.289</td>" in nested._repr_html_()


@pytest.mark.parametrize(("form", "piece"), [("text", "4  (2, 2)"), ("csv", "length,shape,"), ("latex", "$Y=(2, 2)$")])
def test_counts(nested, form, piece):
    assert piece in written(write_counts, nested.counts, form)
