import pytest

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system, system_names
from bethecert.verify.checker.tally import Tally, check_tallies
from bethecert.verify.checker.witness import Refuted

XXZ = Sector(4, 2, Chain(delta=2))


def proved_counts(sector, tallies, physical=False):
    check_tallies(sector, tallies, physical)
    return sector.family.counting.counts(tallies, physical)


def test_the_counts_follow_from_the_tallies():
    assert proved_counts(Sector(12, 5), {"wronskian": Tally(292, 5), "singular": Tally(158, 5, 2)}) == (
        455,
        163,
        5,
        297,
    )
    assert proved_counts(Sector(8, 4), {"wronskian": Tally(10, 3, 1)}, physical=True) == (None, None, 3, 13)
    assert proved_counts(Sector(8, 1), {"wronskian": Tally(7)}) == (7, 0, 0, 7)
    assert proved_counts(XXZ, {"wronskian": Tally(3, 1, 2)}) == (None, None, 1, 6)
    assert proved_counts(XXZ, {"wronskian": Tally(5, undecided=1)}) == (None, None, None, 6)


@pytest.mark.parametrize(
    ("sector", "tallies", "step"),
    [
        (Sector(8, 4), [(11, 3), (17, 3)], "20 solutions of the singular"),  # the conjecture's sum is still right
        (Sector(8, 4), [(11, 3), (19, 3)], "22 solutions of the singular"),
        (Sector(8, 4), [(12, 3), (18, 3)], "15 solutions of the wronskian"),
        (Sector(8, 4), [(12, 2), (18, 3)], "disagree"),
        (Sector(8, 4), [(11, 3), (19, 2)], "disagree"),
        (Sector(8, 4), [(11, 3)], "exactly these systems"),
        (Sector(8, 1), [(7,), (1,)], "exactly these systems"),
        (Sector(8, 1), [(6, 0, 0, 1)], "not shown"),
        (XXZ, [(4, 1, 0, 1)], "not shown"),
        (XXZ, [(4, 0, 1, 1)], "not shown"),
        (XXZ, [(5,)], "5 solutions"),
        (Sector(4, 2, Chain(delta=0)), [(6,)], "degenerate"),
    ],
)
def test_a_tally_must_reach_the_bezout_number_exactly(sector, tallies, step):
    with pytest.raises(Refuted, match=step):
        proved_counts(
            sector, {name: Tally(*row) for name, row in zip(("wronskian", "singular"), tallies, strict=False)}
        )


@pytest.mark.parametrize("other", [Sector(4, 1), Sector(7, 3)])
def test_the_states_must_number_as_the_solutions_do(monkeypatch, other):
    monkeypatch.setattr(type(XXZ.model), "system", lambda _, name: build_system(name, other))
    with pytest.raises(Refuted, match="degenerate"):
        proved_counts(XXZ, {"wronskian": Tally(6)})


def test_a_long_chain_needs_no_equations(monkeypatch):
    monkeypatch.setattr(type(Sector(1000, 1).model), "system", None)
    assert proved_counts(Sector(1000, 1), {"wronskian": Tally(999)})[3] == 999


def test_the_closed_form_is_the_bezout_number_of_the_equations():
    for sector in (Sector(length, magnons) for length in range(2, 10) for magnons in range(length // 2 + 1)):
        for name in system_names(sector):
            assert sector.family.counting.bezout_number(name, sector) == build_system(name, sector).bezout


def test_a_tally_shows_undecided_solutions_only_if_it_has_any():
    assert Tally(4).details() == {"ordinary": 4, "physical": 0, "dropped": 0}
    assert Tally(1, undecided=2).details()["undecided"] == 2
