"""What is known of the solutions of one system, in about 80 bytes for each."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.methods.homotopy.chunks import Labels
from bethecert.methods.homotopy.suspects import Settled
from bethecert.verify.boxes import ORDINARY, SUSPECT, UNPROVED, Boxes
from bethecert.verify.checker.disjoint import Shadows, overlapping
from bethecert.verify.checker.tally import Tally


@dataclass
class Ledger:
    """A label, a verdict and a shadow for each path, and the whole box for each suspect."""

    system: str
    sector: Sector
    doubtful: Labels = field(default_factory=lambda: np.zeros(0))
    suspects: dict[bytes | int, Boxes] = field(default_factory=dict)
    settled: Settled = field(default_factory=lambda: Settled(None, []))
    ordinary: int = 0
    _rows: list[tuple[Labels, NDArray[np.int8], Shadows]] = field(default_factory=list)

    def add(self, labels: Labels, boxes: Boxes) -> None:
        """Enter paths that are new, or that `review` found doubtful."""
        degree = self.sector.magnons - 2 * (self.system == "singular")
        shadows = boxes.shadows(degree) if self.sector.chain.is_heisenberg else boxes.exact_shadows()
        self._rows.append((labels, boxes.verdicts, shadows))
        for row in np.flatnonzero(boxes.verdicts == SUSPECT):
            self.suspects[labels[row].item()] = boxes.take(np.array([row]))

    def review(self) -> None:
        """Strike out, as `doubtful`, each path with no box or whose box may meet another."""
        labels, verdicts, shadows = (np.concatenate(column) for column in zip(*self._rows, strict=True))
        sound = verdicts != UNPROVED
        boxed = np.flatnonzero(sound)
        sound[boxed[overlapping(shadows[boxed])]] = False
        sound &= ~np.isin(labels, labels[~sound])  # a run folder may repeat a label, and the listing strikes by label
        self._rows = [(labels[sound], verdicts[sound], shadows[sound])]
        self.doubtful = np.unique(labels[~sound])
        self.ordinary = int((verdicts[sound] == ORDINARY).sum())
        kept = sorted(labels[sound & (verdicts == SUSPECT)].tolist())
        self.suspects = {label: self.suspects[label] for label in kept}

    @property
    def tally(self) -> Tally:
        """The lower bounds that are proved."""
        if self.settled.witness is None and not self.sector.chain.is_heisenberg:
            return Tally(self.ordinary, undecided=len(self.suspects))
        physical = sum(self.settled.physical)
        return Tally(self.ordinary, physical, len(self.settled.physical) - physical)

    @property
    def shortfall(self) -> str | None:
        """What keeps the tally from being complete, if anything."""
        if len(self.doubtful):
            return f"{len(self.doubtful)} paths of the {self.system} system were lost or ended together"
        if self.suspects and self.settled.witness is None and self.sector.chain.is_heisenberg:
            return f"no exact witness was found for {len(self.suspects)} solutions of the {self.system} system"
        return None
