"""A hint names options under which the set is accepted."""

import pytest

import bethecert
from bethecert import Chain
from bethecert.judging import hints
from bethecert.judging.cases import Standard
from bethecert.judging.report import judge_file
from bethecert.reading.root_sets import RootFile, RootSet
from bethecert.reading.written_numbers import ZERO, parse_real
from bethecert.results.solutions import complex_text
from bethecert.running.run import Run


@pytest.mark.parametrize(
    ("chain", "convention", "given", "hint"),
    [
        (Chain(delta=-0.3), "momenta", {"delta": "0.3"}, "--delta -0.3"),
        (Chain(delta=-1), "momenta", {}, "--delta -1"),
        (Chain(delta="1/3"), "momenta", {"delta": "-1/3"}, "--delta 1/3"),
        (Chain(delta=0.3, twist="-2pi/5"), "momenta", {"delta": "0.3", "twist": "2pi/5"}, "--twist -2pi/5"),
        (Chain(delta=-0.3, twist=-0.7), "momenta", {"delta": "0.3", "twist": "0.7"}, "--delta -0.3 --twist -0.7"),
        (Chain(delta=0.3, fields=(0.1, 0.2)), "momenta", {"delta": "0.3", "fields": "0.2,0.4"}, "--fields 0.1,0.2"),
        (Chain(delta=0.3, fields=(0.4, 0)), "momenta", {"delta": "0.3", "fields": "0.2,0"}, "--fields 0.4,0"),
        (Chain(fields=(-0.1, 0.3)), "momenta", {"fields": "0.1,-0.3"}, "--fields -0.1,0.3"),
        (Chain(delta=-0.3), "phases", {"delta": "0.3"}, "--convention phases --delta -0.3"),
    ],
)
def test_the_options_of_a_hint_make_the_sets_accepted(cli, solved, tmp_path, chain, convention, given, hint):
    truth = [each for each in solved(5, 2, chain=chain, convention=convention, digits=9) if each.kind == "regular"][:5]
    sets = [RootSet([(parse_real(re), parse_real(im)) for re, im in each.roots_text], 1) for each in truth]
    with Run(jobs=1) as run:
        results = judge_file(RootFile(sets), Standard(5, "momenta", chain=Chain(**given)), run).results
    assert {(each.verdict, each.hint) for each in results} == {("not_a_solution", f"{hint} fits these roots")}
    (tmp_path / "roots").write_text("\n".join(f"[{', '.join(map(complex_text, each.roots_text))}]" for each in truth))
    options = [word for name, value in given.items() for word in (f"--{name}", value)]
    assert cli("check", 5, tmp_path / "roots", "--convention", "momenta", *options, *hint.split()).status == 0


def hint_on(texts, standard, **stated):
    file = RootFile([RootSet([(parse_real(text), ZERO) for text in texts], 1)], **stated)
    with Run(jobs=1) as run:
        return judge_file(file, standard, run).results[0].hint


def test_what_a_file_states_is_not_doubted():
    texts, standard = ["3.60478928", "2.67839603"], Standard(6, "momenta", chain=Chain(delta=0.3))
    assert hint_on(texts, standard) == "--delta -0.3 fits these roots"
    assert hint_on(texts, standard, chain=standard.chain) is None
    assert hint_on(["0.577350", "-0.577350"], Standard(4, "lambda")) == "--convention 2lambda fits these roots"
    assert hint_on(["0.577350", "-0.577350"], Standard(4, "lambda"), convention="lambda") is None


def test_a_near_miss_of_another_chain_is_no_hint():
    assert hint_on(["3.60479928", "2.67839603"], Standard(6, "momenta", chain=Chain(delta=0.3))) is None


def test_a_chain_that_cannot_be_asked_for_is_no_hint():
    assert hint_on(["1.234567"], Standard(4, "momenta", chain=Chain(fields=(80, 1)))) is None
    assert hint_on(["1.234567"], Standard(5000, "momenta")) is None


def test_free_fermions_get_the_hint_of_their_convention(judged):
    (result,) = judged(4, "[pi/4, 3*pi/4]", chain=Chain(delta=0)).results
    assert result.hint == "--convention momenta fits these roots"


def test_other_chains_are_tried_on_a_few_sets(monkeypatch):
    chain, tried = Chain(delta=0.3, fields=(0.2, 0.45)), set()
    monkeypatch.setattr(hints, "may_solve", lambda item, other: other.chain != chain and tried.add(id(item)))
    rows = [[f"1.{at}123", f"2.{at}456"] for at in range(100, 140)]
    assert set(bethecert.check(6, rows, chain=chain, layout="rows").verdicts) == {"not_a_solution"}
    assert len(tried) == 3


def test_a_large_set_is_tried_on_the_simplest_chains_alone(monkeypatch):
    chain, tried = Chain(delta=0.3, fields=(0.2, 0.45)), set()
    monkeypatch.setattr(hints, "_ALL_PROBED_ROOTS", 11)
    monkeypatch.setattr(hints, "may_solve", lambda item, other: tried.add(other.chain))
    assert hint_on(["1.234567", "2.345678"], Standard(6, "momenta", chain=chain)) is None
    assert Chain(delta=-0.3, fields=(0.2, 0.45)) in tried
    assert Chain(delta=-0.3, fields=(0.1, 0.225)) not in tried


def test_the_distance_in_a_hint_is_in_the_convention_of_the_file(judged):
    (result,) = judged(100, "[0.06283485]", convention="momenta").results
    assert result.hint.startswith("a regular solution is 0.0000030 away")
    assert result.distance == "0.00076"
