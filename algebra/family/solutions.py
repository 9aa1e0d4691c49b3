"""Of a family: what it adds to the description of a solution."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from collections.abc import Sequence

    from flint import acb

    from bethecert.algebra.chains.sector import Sector
    from bethecert.describing.describe import Dyadics, Ranked
    from bethecert.describing.proved_boxes import Batch
    from bethecert.describing.symmetry import Symmetry
    from bethecert.results import Kind


class Solutions(Protocol):
    """The module `solutions` of a family. The formulas themselves are its model's."""

    SYMMETRIES: Symmetry
    """The reflections of the roots that carry solutions to solutions."""
    TIES_BY_TEXT: bool
    """Whether roots that agree in the digits that order them are ordered by their text, or left as they were found."""

    def known_symmetry(self, kind: Kind, proved: int) -> Symmetry:
        """What the caller has proved, and what holds for every solution of this kind."""

    def sums_to_zero(self, sector: Sector, kind: Kind) -> bool:
        """Whether the roots must add up to zero."""

    def spare_bits(self, sector: Sector, with_t: bool) -> int:
        """The bits that a description usually loses."""

    def inner_q(self, lower: Sequence[acb]) -> Dyadics | None:
        """What a Solution keeps of the lower coefficients of Q in the system's variable."""

    def batching(self, digits: int) -> tuple[int, int]:
        """How many boxes make a task, and how many are described before workers could start."""

    def describe_quickly(self, batch: Batch) -> Sequence[Ranked | None]:
        """For each box what `describe` would give, or None where there is no faster way."""
