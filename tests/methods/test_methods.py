from dataclasses import replace
from math import comb

import pytest

import bethecert
from bethecert.methods import total_degree, transfer

slow = pytest.mark.slow


def untitled(solutions):
    return [replace(solution, tableau=None, string_deviation_text=None) for solution in solutions]


@pytest.mark.parametrize(
    ("method", "longest"),
    [
        ("exact", 14),
        ("tq", 10),
        ("symmetrised", 10),
        ("total-degree", 9),
        pytest.param("tq", 12, marks=slow),
        pytest.param("symmetrised", 12, marks=slow),
        pytest.param("total-degree", 12, marks=slow),
    ],
)
def test_each_method_gives_the_table(reference_counts, method, longest):
    for count in bethecert.table(longest, method=method):
        assert count.numbers == reference_counts[count.length, count.magnons]
        assert count.status == ("numerical" if method == "total-degree" else "proved")
        size = comb(count.length + count.magnons - 2, count.magnons)
        if method == "total-degree":
            assert (sum(count.details["paths"].values()), count.details["paths"]["failed"]) == (size, 0)
        elif method != "exact":
            assert sum(share["multiplicity"] for share in count.details["multiplicity"].values()) == size


@pytest.mark.parametrize("method", ["exact", "tq", "symmetrised", "total-degree"])
@pytest.mark.parametrize(("length", "magnons"), [(2, 0), (2, 1), (4, 2), (7, 3), (9, 3)])
def test_each_method_gives_the_same_digits(solved, method, length, magnons):
    assert untitled(solved(length, magnons, method=method, digits=40)) == untitled(solved(length, magnons, digits=40))


def test_the_exact_method_isolates_a_large_orbit(solved):
    assert untitled(solved(11, 5, method="exact")) == untitled(solved(11, 5))


@pytest.mark.parametrize("length", [*range(2, 12), *(pytest.param(length, marks=slow) for length in (12, 13, 14))])
def test_the_transfer_matrix_gives_the_physical_solutions(solved, length):
    for magnons in range(length // 2 + 1):
        result, truth = solved(length, magnons, method="transfer"), solved(length, magnons)
        assert untitled(result) == untitled(truth[: truth.counts.physical])
        assert result.counts.numbers == (None, None, *truth.counts.numbers[2:])


def test_paths_end_where_the_multiplicities_are():
    paths = bethecert.count(8, 4, method="total-degree").details["paths"]
    shares = {
        name: share["multiplicity"]
        for name, share in bethecert.count(8, 4, method="tq").details["multiplicity"].items()
    }
    assert paths["singular"] == shares["physical_singular"] + shares["unphysical_singular"]
    assert (paths["regular"], paths["repeated"]) == (shares["regular"], shares["repeated_roots"])


def test_failed_paths_make_the_count_incomplete(monkeypatch):
    track = total_degree.track_paths
    monkeypatch.setattr(total_degree, "track_paths", lambda *a: [track(*a)[0]._replace(limits=None), *track(*a)[1:]])
    count = bethecert.count(6, 3, method="total-degree")
    assert (count.status, count.details["paths"]["failed"]) == ("incomplete", 1)


def test_a_wrong_eigenvalue_makes_the_count_incomplete(monkeypatch):
    eigenvalues = transfer.eigenvalues
    monkeypatch.setattr(transfer, "eigenvalues", lambda *a: eigenvalues(*a) + ([[1]] + [[0]] * 4))
    assert bethecert.count(6, 3, method="transfer").status == "incomplete"
