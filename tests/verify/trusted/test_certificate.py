"""The checker alone, without the screening that would refute most of these files first."""

import pytest
from flint import acb, arb

from bethecert.gate import certificate as module
from bethecert.gate.certificate import check_certificate
from bethecert.verify.checker import stated_boxes
from bethecert.verify.checker.certificate_file import read_parts
from bethecert.verify.checker.stated_boxes import as_box, precision_for
from bethecert.verify.checker.witness import Refuted
from bethecert.verify.screening import screen


def backwards(function, steps):
    return [(step, function(step)) for step in steps][::-1]


@pytest.fixture
def check(written, monkeypatch):
    monkeypatch.setattr(module, "_BATCH", 3)
    return lambda content: check_certificate(read_parts(written(content), lambda _: 20), backwards)


@pytest.mark.parametrize(
    ("name", "kind", "counts"),
    [
        ("homotopy", "boxes", (9, 5, 1, 5)),
        ("exact", "modular", (9, 5, 1, 5)),
        ("thin", "root_boxes", (9, 5, 1, 5)),
        ("xxz", "boxes", (None, None, 1, 6)),
        ("xxz-undecided", "boxes", (None, None, None, 6)),
        ("twisted", "boxes", (None, None, 0, 3)),
    ],
)
def test_a_true_certificate_proves_its_counts(check, certificate, name, kind, counts):
    proved = check(certificate(name))
    assert (proved.status, proved.numbers) == ("proved", counts)
    assert {shown["by"] for shown in proved.details.values()} == {kind}
    assert sum(proved.details["wronskian"].get(key, 0) for key in ("ordinary", "physical", "undecided")) == counts[3]


@pytest.mark.parametrize(
    ("name", "step"),
    [("special-as-ordinary", "is not shown to be free of special"), ("one-solution-twice", "not apart")],
)
def test_the_whole_box_is_tested_and_not_its_centre(check, data, name, step):
    with pytest.raises(Refuted, match=step):
        check((data / "forged" / f"{name}.json").read_bytes())


def boxes_of(content, system="wronskian"):
    return content["systems"][system].get("boxes") or content["systems"][system]["root_boxes"]


def moved(box, quarters):
    return [[str(int(a) + quarters * int(r) // 4), b, r, e] for a, b, r, e in box]


@pytest.mark.parametrize("name", ["homotopy", "thin", "xxz"])
@pytest.mark.parametrize("number", [1, 3, 4])
def test_each_box_is_tested(check, certificate, name, number):
    boxes = boxes_of(content := certificate(name))
    boxes[number - 1] = moved(boxes[number - 1], 12)
    with pytest.raises(Refuted, match=f"in the wronskian system, box {number} fails Krawczyk's test"):
        check(content)


@pytest.mark.parametrize("name", ["homotopy", "thin", "xxz"])
def test_two_boxes_around_one_solution_are_refuted(check, certificate, name):
    boxes = boxes_of(content := certificate(name))
    boxes[1], boxes[3] = moved(boxes[3], 1), moved(boxes[3], -1)
    with pytest.raises(Refuted, match="box 2 of the wronskian system is not apart"):
        check(content)


def test_the_roots_in_another_order_are_the_same_solution(check, certificate):
    boxes = boxes_of(content := certificate("thin"))
    boxes[0] = boxes[1][::-1]
    with pytest.raises(Refuted, match="not apart"):
        check(content)


@pytest.mark.parametrize(
    ("name", "other", "key"),
    [
        ("homotopy", "exact", "modular"),
        ("homotopy", "thin", "root_boxes"),
        ("thin", "exact", "modular"),
        ("homotopy", "thin", "short_witness"),
    ],
)
def test_two_kinds_of_evidence_cannot_be_added(check, certificate, name, other, key):
    content = certificate(name) | {"version": 2}
    content["systems"]["singular"][key] = certificate(other)["systems"]["singular"][key]
    with pytest.raises(Refuted, match="both"):
        check(content)


def test_an_undecided_box_cannot_be_added_to_a_witness(check, certificate):
    content = certificate("xxz")
    boxes_of(content)[0] = next(box for box in boxes_of(certificate("xxz-undecided")) if box not in boxes_of(content))
    with pytest.raises(Refuted, match="5 solutions of the wronskian"):
        check(content)


@pytest.mark.parametrize("system", ["wronskian", "singular"])
@pytest.mark.parametrize(("key", "left"), [("boxes", 1), ("witness", 4)])
def test_no_part_can_be_left_out(check, certificate, system, key, left):
    del (content := certificate("homotopy"))["systems"][system][key]
    with pytest.raises(Refuted, match=f"{left} solutions of the {system} system"):
        check(content)


def test_points_that_are_special_modulo_p_need_a_witness_on_the_papers_chain(check, certificate):
    del (content := certificate("exact"))["systems"]["singular"]["witness"]
    with pytest.raises(Refuted, match="1 solutions of the singular system are not shown"):
        check(content)


def test_a_short_witness_is_checked_for_its_own_system(check):
    witness = {"short_witness": {"form": [0, 1], "modulus": [0, 1], "numerators": [[1], []]}}
    head = {"format": "bethecert-certificate", "version": 2, "length": 9, "magnons": 4}
    head["counts"] = dict.fromkeys(module.COUNTS)
    for system, step in (("wronskian", "c is not zero"), ("singular", "0 solutions of the wronskian")):
        with pytest.raises(Refuted, match=step):
            check(head | {"systems": {system: witness}})


@pytest.mark.parametrize("count", module.COUNTS)
def test_each_count_must_be_the_proved_one(check, certificate, count):
    for change in (-1, 1):
        (content := certificate("exact"))["counts"][count] += change
        with pytest.raises(Refuted, match=f"claims {count} = "):
            check(content)


def test_a_system_that_the_sector_lacks_is_refuted(check, certificate):
    (content := certificate("twisted"))["systems"]["singular"] = {"boxes": [[]]}
    with pytest.raises(Refuted, match="no singular system"):
        check(content)


@pytest.mark.parametrize("change", [{"delta": "0.3001"}, {"twist": "0.7001"}, {"twist": "0", "open": True}])
def test_the_proof_is_done_on_the_stated_chain(check, certificate, change):
    (content := certificate("twisted"))["chain"] |= change
    with pytest.raises((Refuted, ValueError), match=r"Krawczyk|no sector"):
        check(content)


def test_a_box_is_read_exactly():
    box = as_box([(3, -5, 7, -2), (2**300 + 1, 0, 1, 4)])
    assert box == ([acb(0.75, -1.25), acb(2**304 + 16)], [arb(1.75), arb(16)])
    assert [precision_for([(1, 1, 1, 0), box]) for box in ((-(2**300), 1, 1, 0), (1, 2**300, 1, 0))] == [397, 397]
    assert [precision_for(box) for box in ([(1, 1, 1, -300), (1, 1, 1, 400)], [])] == [396, 192]


def test_a_box_of_many_bits_does_not_make_the_matrices_dear(check, certificate, monkeypatch):
    used, holds = [], stated_boxes.holds_one_solution
    monkeypatch.setattr(stated_boxes, "holds_one_solution", lambda *given: used.append(given[2]) or holds(*given))
    boxes = boxes_of(content := certificate("homotopy"))
    boxes[:] = [[[str(int(x) << 3000) for x in row[:3]] + [row[3] - 3000] for row in box] for box in boxes]
    assert check(content)
    assert max(used) == 192 + 2 * 6 * 3
    boxes[0], used[:] = moved(boxes[0], 12), []
    with pytest.raises(Refuted):
        check(content)
    assert used == [228, 1500]


@pytest.mark.parametrize(("name", "kind"), [("homotopy", float), ("xxz", object)])
def test_shadows_are_exact_where_solutions_can_agree_beyond_doubles(certificate, written, name, kind):
    parts = list(read_parts(written(certificate(name)), lambda _: 20))
    sector, box = (next(part for part in parts if part.name == key) for key in ("sector", "boxes"))
    assert stated_boxes.check_box(sector.value, box, 1)[0].dtype == kind


def test_only_a_chain_with_parameters_needs_a_digest(certificate, written):
    assert screen(read_parts(written(certificate("homotopy")), lambda _: 20), False) == 10
    content = certificate("xxz")
    assert screen(read_parts(written(content), lambda _: 20), False) == 6
    del content["digest"]
    with pytest.raises(Refuted, match="digest"):
        screen(read_parts(written(content), lambda _: 20), False)
