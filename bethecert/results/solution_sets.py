"""What `solve` returns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, get_args, overload

from bethecert.results.counts import Count
from bethecert.results.solutions import Solution, solutions_html
from bethecert.results.vocabulary import Status, sector_text

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class _Solutions(Sequence[Solution]):
    solutions: tuple[Solution, ...]

    @overload
    def __getitem__(self, index: int) -> Solution: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Solution, ...]: ...
    def __getitem__(self, index: int | slice) -> Solution | tuple[Solution, ...]:
        return self.solutions[index]

    def __len__(self) -> int:
        return len(self.solutions)

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)

    def energies_array(self) -> NDArray[np.float64]:
        """The energies in double precision, with NaN for each unphysical solution."""
        import numpy as np

        return np.array([float(solution.energy_text or "nan") for solution in self], np.float64)


@dataclass(frozen=True, kw_only=True)
class SolutionSet(_Solutions):
    """The solutions of one sector, as a sequence, with the sector's `counts`.

    If only some were asked for, `selection` says which. The counts are still those of the whole sector.
    """

    counts: Count
    solutions: tuple[Solution, ...] = field(repr=False)
    selection: dict[str, Any] = field(default_factory=dict, hash=False)
    notes: tuple[str, ...] = ()

    @property
    def status(self) -> Status:
        """The status of the counts, and so of the claim that no solution is missing."""
        return self.counts.status

    def roots_array(self) -> NDArray[np.complex128]:
        """The roots in double precision, a row for each solution."""
        import numpy as np

        rows = [solution.roots_array() for solution in self]
        return np.array(rows, np.complex128).reshape(len(self), self.counts.magnons)

    def _repr_html_(self) -> str:
        return solutions_html(f"{sector_text(self.counts)}: {self.status}", self, self.notes)


@dataclass(frozen=True, kw_only=True)
class Spectrum(_Solutions):
    """The solutions of every sector of a chain, as one sequence, with the `counts` of each sector from M = 0 up."""

    counts: tuple[Count, ...]
    solutions: tuple[Solution, ...] = field(repr=False)
    selection: dict[str, Any] = field(default_factory=dict, hash=False)
    notes: tuple[str, ...] = ()

    @property
    def status(self) -> Status:
        """The weakest status of a sector."""
        return weakest(count.status for count in self.counts)

    @property
    def sectors(self) -> tuple[SolutionSet, ...]:
        """The same solutions, a set for each M."""
        return tuple(
            SolutionSet(
                counts=count,
                solutions=tuple(solution for solution in self if solution.magnons == count.magnons),
                selection=self.selection,
            )
            for count in self.counts
        )

    def _repr_html_(self) -> str:
        return solutions_html(f"{sector_text(self.counts[0], every=True)}: {self.status}", self, self.notes, spins=True)


def weakest(statuses: Iterable[Status]) -> Status:
    """The status that claims least."""
    return max(statuses, key=get_args(Status).index)
