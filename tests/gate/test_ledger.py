"""A lie that reaches the ledger gives `incomplete` or an error. The evidence here is written down, not solved for."""

import io
import json
import pickle
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.gate import evidence
from bethecert.gate.counts import make_count
from bethecert.gate.evidence import enclose_points, enclose_roots
from bethecert.gate.ledger import Ledger
from bethecert.gate.receipts import SEAL, Enclosed, Modular, Represented, Witnessed
from bethecert.gate.witnesses import accept_witness
from bethecert.verify.boxes import Boxes
from bethecert.verify.checker.certificate_file import read_parts
from bethecert.verify.checker.special import GUESSED, ORDINARY, SUSPECT, UNPROVED
from bethecert.verify.checker.witness import Refuted

NAME, SIX = "wronskian", Sector(6, 3)
RING, XXZ = Sector(4, 1), Sector(4, 1, Chain(delta=2))


def boxes(centres, verdicts, low=0):
    points = np.array([[[value, low, 0]] * 4 for value in centres], complex)
    return Boxes(points, np.full(points.shape[:2], 2.0**-80), np.array(verdicts, np.int8))


@pytest.fixture
def enclosed(monkeypatch):
    """The receipt for boxes with these centres, as if the stages had given them these verdicts."""

    def enclose(sector, labels, centres, verdicts, twins=None, low=0):
        monkeypatch.setattr(evidence, "prove", lambda *_: boxes(centres, verdicts, low))
        points = np.zeros((len(labels), len(evidence.build_system(NAME, sector).unknowns), 1))
        return enclose_points(sector, NAME, np.array(labels), points, np.array(twins or labels), Counter())

    return enclose


def filled(sector, *receipts):
    ledger = Ledger(sector, True, io.BytesIO())
    for place, receipt in enumerate(receipts):
        ledger.enter(receipt, (-place,))
    return ledger


def concluded(sector, *receipts):
    return filled(sector, *receipts).conclude("test")


def listed(found):
    return [(labels.tolist(), each.centres[:, 0, 0].real.tolist()) for labels, each in found.ordinary(NAME)]


@pytest.mark.parametrize("sector", [RING, XXZ])
@pytest.mark.parametrize("reviews", [0, 2])
def test_only_proved_boxes_that_are_apart_are_counted_and_listed(enclosed, sector, reviews):
    first = enclosed(sector, [0, 1, 2, 5], [1, 2, 3, 4], [ORDINARY, UNPROVED, ORDINARY, SUSPECT])
    second = enclosed(sector, [4, 3, 6, 7, 8], [3, 5, 6, 7, 7], [SUSPECT, SUSPECT, ORDINARY, ORDINARY, ORDINARY])
    ledger = filled(sector, first, second)
    assert [ledger.review(NAME).tolist() for _ in range(reviews)] == [[1, 2, 4, 7, 8], []][:reviews]
    found = ledger.conclude("test")
    assert found.tallies[NAME] == (2, 0, 0, 2 * (sector == XXZ))
    assert [(label, box.centres[0, 0, 0]) for label, box in found.suspects(NAME).items()] == [(3, 5), (5, 4)]
    assert listed(found) == [([6], [6]), ([0], [1])]


def test_a_path_that_is_tracked_again_onto_another_is_never_proved(enclosed):
    for end, status in ((2, "incomplete"), (3, "proved")):
        ledger = filled(RING, enclosed(RING, [0, 1, 2], [1, 2, 9], [ORDINARY, ORDINARY, UNPROVED]))
        assert ledger.review(NAME) == [2]
        ledger.enter(enclosed(RING, [2], [end], [ORDINARY]))
        assert ledger.conclude("test").count.status == status


def test_one_receipt_cannot_be_entered_twice(enclosed):
    receipt = enclosed(RING, [np.nan], [1], [ORDINARY])  # no label equals this one
    count = concluded(RING, receipt, receipt, receipt).count
    assert (count.status, count.physical) == ("incomplete", 0)


def test_a_doubtful_label_counts_nowhere(enclosed):
    found = concluded(RING, enclosed(RING, [0, 1, 1], [1, 2, 3], [ORDINARY, ORDINARY, UNPROVED]))
    assert found.count.physical == 1


def test_a_mirror_image_is_proved_only_if_its_box_is(enclosed):
    receipt = enclosed(RING, [0, 1, 2, 3], [1, 2, 3, 0], [ORDINARY, UNPROVED, SUSPECT, ORDINARY], [4, 5, 6, 3])
    assert receipt.labels.tolist() == list(range(7))
    assert receipt.verdicts[4:].tolist() == [ORDINARY, UNPROVED, SUSPECT]
    assert receipt.boxes.centres[4:, 0, 0].tolist() == [-1, -2, -3]
    assert concluded(RING, enclosed(RING, [0, 1], [0, 2], [ORDINARY] * 2, [2, 1])).count.physical == 1
    with pytest.raises(ValueError, match="no mirror symmetry"):
        enclosed(Sector(4, 1, Chain(delta=2, fields=(1, 3))), [0], [1], [ORDINARY], [1])


@pytest.mark.parametrize(("sector", "apart"), [(XXZ, 2), (RING, 0)])
def test_another_chain_parts_its_boxes_beyond_doubles(enclosed, sector, apart):
    receipts = [enclosed(sector, [label], [1], [ORDINARY], low=low) for label, low in enumerate((0, 2.0**-70))]
    assert concluded(sector, *receipts).count.physical == apart


def test_a_witness_replaces_what_is_undecided_and_an_earlier_witness(enclosed):
    witnessed = Witnessed(SEAL, XXZ, NAME, "witness", None, (1, 1, 1), (1, 1))
    receipts = enclosed(XXZ, [0, 1], [1, 2], [ORDINARY, SUSPECT]), witnessed, witnessed
    assert concluded(XXZ, *receipts).tallies[NAME] == (1, 2, 1, 0)
    modular = Modular(SEAL, XXZ, NAME, "modular", (), 1, ((1, 1), (1, 1, 1)))
    assert concluded(XXZ, modular, modular).tallies[NAME] == (1, 0, 0, 3)
    for mixed in ((modular, receipts[0]), (witnessed, Witnessed(SEAL, XXZ, NAME, "short_witness", None, (1,), (1,)))):
        with pytest.raises(Refuted, match="both"):
            concluded(XXZ, *mixed)


def test_a_count_that_is_short_says_why():
    assert concluded(RING).count.reason == "0 solutions of the wronskian system are proved, and it has 3"
    assert Ledger(RING).conclude("test", ["lost", None, "late"]).count.reason == "lost; late"


@pytest.fixture
def thin(data):
    """The root boxes and the short witness of the Wronskian system of (6,3)."""
    parts = [part for part in read_parts(data / "certificates" / "thin.json", lambda _: 20) if part.system == NAME]
    (witness,) = (part.value for part in parts if part.name == "short_witness")
    return [part.value for part in parts if part.name == "root_boxes"], witness


def test_root_boxes_are_checked_and_guesses_count_for_nothing(thin):
    true, witness = thin
    false = tuple((a + 9 * r, b, r, e) for a, b, r, e in true[0])
    offers = {0: [true[0], true[1]], 1: [false, true[1]], 2: [true[2]], 4: [false], 3: [true[3]]}
    guess = {5: ([1j], np.full((1, 3, 2), 77.0)), 6: ([2j], np.full((1, 3, 2), 78.0))}
    receipt = enclose_roots(SIX, NAME, np.arange(8), offers, guess)
    assert receipt.verdicts.tolist() == [ORDINARY] * 4 + [UNPROVED, GUESSED, GUESSED, UNPROVED]
    assert concluded(SIX, receipt).count.status == "incomplete"
    found = concluded(SIX, receipt, accept_witness(SIX, NAME, witness, "short_witness"))
    assert (found.count.status, found.count.numbers) == ("proved", (None, None, 1, 5))
    assert (next(found.ordinary(NAME))[1], found.suspects(NAME)) == (true, {5: [1j], 6: [2j]})
    assert not enclose_roots(SIX, "singular", np.arange(1), {0: true[:1]}, {}).verdicts.any()


def test_a_false_witness_gets_no_receipt(thin, data):
    whole = Witness(**json.loads((data / "witnesses.json").read_text())["wronskian 8 4"])
    assert [len(getattr(accept_witness(Sector(8, 4), NAME, whole), key)) for key in ("physical", "dropped")] == [4, 1]
    with pytest.raises(Refuted, match="does not satisfy"):
        accept_witness(Sector(8, 4), NAME, replace(whole, numerators=(*whole.numerators[:-1], (1,))))
    # The point q = u² − 5 meets the paper's criterion, and solves nothing.
    with pytest.raises(Refuted, match="does not satisfy"):
        accept_witness(Sector(8, 4), NAME, Witness((0, 1), (0, 1), ((-5,), ())), "short_witness")


def test_receipts_come_from_the_gate_alone_and_stay_as_they_are(enclosed):
    receipt = enclosed(RING, [0], [1], [UNPROVED])
    with pytest.raises(TypeError, match="only the gate"):
        Enclosed(object(), *vars(receipt).values())
    with pytest.raises((TypeError, ValueError), match="seal"):
        replace(receipt, verdicts=np.array([ORDINARY]))
    with pytest.raises(ValueError, match="read-only"):
        receipt.verdicts[0] = ORDINARY
    for false in (enclosed(XXZ, [0], [1], [ORDINARY]), type("Lookalike", (), vars(receipt))):
        with pytest.raises(TypeError, match="no receipt"):
            filled(RING, false)
    with pytest.raises(TypeError, match="enters no tally"):
        filled(RING, Represented(SEAL, RING, NAME, "representation", ()))
    ledger = filled(RING, pickle.loads(pickle.dumps(receipt)))
    ledger.conclude("test")
    with pytest.raises(KeyError):
        ledger.enter(receipt)


def test_a_count_cannot_be_called_proved():
    assert make_count(RING, "test", "numerical", (3, 0, 0, 3)).details == {}
    with pytest.raises(ValueError, match="only evidence"):
        make_count(RING, "test", "proved", (3, 0, 0, 3))


@pytest.mark.parametrize("shape", [(1, 4), (3, 4), (2, 3), (2, 5)])
def test_points_must_fit_their_labels_and_their_system(shape):
    with pytest.raises(ValueError, match="each label needs one point"):
        enclose_points(XXZ, NAME, np.arange(2), np.ones((*shape, 1), complex), np.arange(2), Counter())
