import pickle

import pytest

import bethecert


@pytest.fixture(scope="module")
def old(fixtures):
    """One result of each kind, pickled by the first release."""
    return pickle.loads((fixtures / "results-v1.pickle").read_bytes())


def test_old_results_equal_new_ones(old, solved):
    assert old["count"] == bethecert.count(4, 2, jobs=1)
    assert old["table"] == bethecert.table(4, jobs=1)
    assert old["solve"] == solved(6, 3)
    assert old["state"] == bethecert.state(8, ground=True)
    assert old["eliminant"] == bethecert.eliminant(6, 2, jobs=1)
    assert old["ideal"] == bethecert.ideal(4, 2)
    assert old["riggings"] == old["state"].rigged_configuration
    assert old["disagreement"].solutions == solved(6, 3)[:1]


@pytest.mark.parametrize("name", ["count", "state", "check", "compare", "eliminant", "verify", "bench"])
def test_old_results_can_be_shown_and_stored(old, name):
    result = old[name]
    assert result.to_dict().get("version", 1) == 1
    assert "chain" not in result.to_dict()
    assert repr(result).startswith(type(result).__name__)
    assert pickle.loads(pickle.dumps(result)) == result
    assert "<table>" in getattr(result, "_repr_html_", lambda: "<table>")()


def test_old_solutions_give_vectors(old):
    assert bethecert.bethe_vector(old["solve"][0], compact=True).shape == (20,)


def test_reports_of_the_second_release_keep_their_chain(fixtures):
    """They were pickled when `chain` was a field."""
    reports, chain = pickle.loads((fixtures / "reports-v2.pickle").read_bytes()), bethecert.Chain
    twisted, xxz = [chain(1, "-pi/3"), chain(), chain("0.3", "pi/3")], chain("0.3")
    assert [report.chain for report in reports] == [chain(), *twisted, xxz, xxz, chain()]
    assert reports[4:6] == [bethecert.eliminant(4, 2, chain=xxz, jobs=1), bethecert.ideal(4, 2, chain=xxz)]
