"""A list of solutions on its way to a file, and what every format says about it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.family import family_of
from bethecert.algebra.family.labels import Labels
from bethecert.results import Count, Solution, SolutionSet, Spectrum, State, Status
from bethecert.results.counts import entry, remark
from bethecert.results.solution_sets import weakest
from bethecert.results.vocabulary import sector_text


@dataclass(frozen=True)
class Listing:
    """Solutions to be read once, with what they belong to: the counts of one sector or of all, or a single state."""

    sources: tuple[Count | State, ...]
    solutions: Iterable[Solution]
    digits: int
    convention: str
    selection: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def every_sector(self) -> bool:
        """Whether each solution is to be shown with its spin and multiplicity."""
        return len(self.sources) > 1

    @property
    def widest(self) -> Sector:
        """The sector with the most roots."""
        source = self.sources[-1]
        return Sector(source.length, source.magnons, source.chain)

    @property
    def labels(self) -> Labels:
        """Those of the chain's family."""
        return family_of(self.sources[0].chain).labels

    @property
    def status(self) -> Status:
        """The weakest status of a source."""
        return weakest(source.status for source in self.sources)

    def summary(self) -> list[str]:
        """What is listed, in a few lines."""
        first, (name, heading) = self.sources[0], self.labels.SECTOR
        lines = [f"{sector_text(first, self.every_sector)}: {self.status} ({first.method})"]
        for count in self.sources:
            if isinstance(count, Count):
                said = [f"(distinct, singular, physical singular; physical) = {entry(count.numbers)}"]
                said += filter(None, [count.reason, remark(count)])
                which = f"{heading} = {getattr(count, name)}"
                lines += [f"{which}, {count.status}: {'; '.join(said)}"] if self.every_sector else said
        if self.selection:
            lines += ["selected: " + ", ".join(f"{name} {value}" for name, value in self.selection.items())]
        return [*lines, *self.notes]


def listing_of(result: SolutionSet | Spectrum | State) -> Listing:
    """The listing of a result that is in memory."""
    if isinstance(result, State):
        return Listing((result,), [result], result.digits, result.convention)
    digits, convention = (result[0].digits, result[0].convention) if result else (1, "lambda")
    counts = result.counts if isinstance(result, Spectrum) else (result.counts,)
    return Listing(counts, result, digits, convention, result.selection, result.notes)


class Footnotes:
    """Numbers the solutions as they pass, and gathers their notes."""

    def __init__(self) -> None:
        self.numbers: dict[str, list[str]] = {}

    def numbered(self, solutions: Iterable[Solution]) -> Iterator[tuple[int, Solution]]:
        """The solutions, counted from 1."""
        for number, solution in enumerate(solutions, 1):
            if solution.note:
                self.numbers.setdefault(solution.note, []).append(str(number))
            yield number, solution

    def lines(self) -> list[str]:
        """Each note once, with the solutions that have it."""
        return [f"note on no. {', '.join(numbers)}: {note}" for note, numbers in self.numbers.items()]
