"""Adding receipts up, in about 80 bytes for each solution, and concluding from them."""

import pickle
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import system_names
from bethecert.gate.counts import make_count
from bethecert.gate.receipts import SEAL, Enclosed, Labels, Modular, Receipt, Witnessed, genuine
from bethecert.results import Count
from bethecert.verify.checker.disjoint import Shadows, overlapping
from bethecert.verify.checker.special import ORDINARY, SUSPECT, UNPROVED
from bethecert.verify.checker.tally import ORDINARY_KINDS, SPECIAL_KINDS, Tally, check_tallies, one_kind
from bethecert.verify.checker.witness import Refuted

_STRUCK = -1


class _Page(NamedTuple):
    """What stays in memory of a receipt for boxes. The boxes themselves are at `offset` in the spool."""

    place: tuple[int, ...]
    offset: int
    labels: Labels
    verdicts: NDArray[np.int8]
    shadows: Shadows
    suspects: Mapping[int, Any]


@dataclass
class _Account:
    """The evidence for one system. A receipt that is not for boxes replaces the last of its kind."""

    name: str
    pages: list[_Page] = field(default_factory=list)
    kinds: set[str] = field(default_factory=set)
    modular: Modular | None = None
    witnessed: Witnessed | None = None

    def review(self) -> Labels:
        for group in (ORDINARY_KINDS, SPECIAL_KINDS):
            one_kind(self.name, group, self.kinds)
        if not self.pages:
            return np.zeros(0)
        verdicts = np.concatenate([page.verdicts for page in self.pages])
        doubtful, boxed = verdicts == UNPROVED, np.flatnonzero(verdicts > UNPROVED)
        shadows = np.concatenate([page.shadows[page.verdicts > UNPROVED] for page in self.pages])
        doubtful[boxed[overlapping(shadows)]] = True
        labels = np.concatenate([page.labels for page in self.pages])
        struck = np.unique(labels[doubtful])
        doubtful |= np.isin(labels, struck)  # a run folder may repeat a label, and all its paths are tracked again
        for page in self.pages:
            own, doubtful = np.split(doubtful, [len(page.verdicts)])
            page.verdicts[own] = _STRUCK
        return struck

    def suspects(self) -> dict[Any, Any]:
        rows = ((page, row) for page in self.pages for row in page.suspects if page.verdicts[row] != _STRUCK)
        return dict(sorted(((page.labels[row].item(), page.suspects[row]) for page, row in rows), key=lambda e: e[0]))

    def tally(self, counts_kinds: bool) -> Tally:
        if self.modular:
            ordinary, undecided = self.modular.ordinary, sum(len(rest) - 1 for rest in self.modular.rests)
        else:
            ordinary, undecided = self._number(ORDINARY), 0 if counts_kinds else self._number(SUSPECT)
        if self.witnessed:  # what is undecided could be in the witness
            return Tally(ordinary, len(self.witnessed.physical) - 1, len(self.witnessed.dropped) - 1)
        return Tally(ordinary, undecided=undecided)

    def _number(self, verdict: int) -> int:
        return sum(int((page.verdicts == verdict).sum()) for page in self.pages)


class Ledger:
    """The evidence for one sector, or for its `physical` solutions. With a `spool`, the boxes wait in that file."""

    def __init__(self, sector: Sector, physical: bool = False, spool: IO[bytes] | None = None) -> None:
        self._sector, self._physical, self._spool = sector, physical, spool
        self._accounts = {name: _Account(name) for name in system_names(sector, physical)}

    def enter(self, receipt: Receipt, place: tuple[int, ...] = ()) -> None:
        """Take a receipt. Boxes are listed in the order of `place`."""
        genuine(receipt, self._sector)
        account = self._accounts[receipt.system]
        account.kinds.add(receipt.kind)
        if isinstance(receipt, Enclosed):
            offset = 0
            if self._spool:
                offset = self._spool.seek(0, 2)
                pickle.dump(receipt.boxes, self._spool)
            verdicts = receipt.verdicts.copy()
            account.pages.append(_Page(place, offset, receipt.labels, verdicts, receipt.shadows, receipt.suspects))
        elif isinstance(receipt, Modular):
            account.modular = receipt
        elif isinstance(receipt, Witnessed):
            account.witnessed = receipt
        else:
            raise TypeError(f"a {receipt.kind} enters no tally")

    def review(self, name: str) -> Labels:
        """Strike out each label of a system that has no box, or a box that may meet another, and return those."""
        return self._accounts[name].review()

    def suspects(self, name: str) -> dict[Any, Any]:
        """The SUSPECT boxes and the guesses that are not struck out, by label and in that order."""
        return self._accounts[name].suspects()

    def conclude(self, method: str, excuses: Iterable[str | None] = ()) -> "Conclusion":
        """Close the ledger, test all its boxes for disjointness, and count. `excuses` explain a count that is short."""
        sector, accounts, counting = self._sector, self._accounts, self._sector.family.counting
        self._accounts = {}
        for account in accounts.values():
            account.review()
        tallies = {name: account.tally(counting.COUNTS_KINDS) for name, account in accounts.items()}
        details = {name: tally.details() for name, tally in tallies.items()}
        count = make_count(sector, method, "incomplete", counting.counts(tallies, self._physical), details=details)
        try:
            check_tallies(sector, tallies, self._physical)
            count = replace(count, status="proved")
        except Refuted as refusal:
            count = replace(count, reason="; ".join(filter(None, excuses)) or str(refusal))
        return Conclusion(SEAL, sector, "", "conclusion", count, tallies, accounts, self._spool)


@dataclass(frozen=True, eq=False)
class Conclusion(Receipt):
    """The count, which is proved or else has lower bounds, and the evidence that it rests on."""

    count: Count
    tallies: Mapping[str, Tally]
    _accounts: Mapping[str, _Account]
    _spool: IO[bytes] | None

    def ordinary_kind(self, name: str) -> str:
        """The kind of evidence for a system's ordinary solutions."""
        return one_kind(name, ORDINARY_KINDS, self._accounts[name].kinds)

    def ordinary(self, name: str) -> Iterator[tuple[Labels, Any]]:
        """The boxes that were counted as ordinary, a receipt at a time: as `Boxes`, or as a list of root boxes."""
        assert self._spool is not None
        for page in sorted(self._accounts[name].pages, key=lambda page: page.place):
            self._spool.seek(page.offset)
            boxes, rows = pickle.load(self._spool), np.flatnonzero(page.verdicts == ORDINARY)
            yield page.labels[rows], [boxes[row] for row in rows] if isinstance(boxes, dict) else boxes.take(rows)

    def suspects(self, name: str) -> dict[Any, Any]:
        """As in the ledger. Each box holds a solution that is in no other box."""
        return self._accounts[name].suspects()

    def modular(self, name: str) -> Modular | None:
        """The solutions modulo a prime that were counted."""
        return self._accounts[name].modular

    def witnessed(self, name: str) -> Witnessed | None:
        """The witness that was counted."""
        return self._accounts[name].witnessed
