"""What `compare` returns."""

from dataclasses import dataclass
from typing import Any

from bethecert.algebra.chains.chain import HEISENBERG, Chain, mention
from bethecert.algebra.family import family_of
from bethecert.results.counts import Count
from bethecert.results.solutions import Solution
from bethecert.results.tables import html_table
from bethecert.results.vocabulary import ChainArgument, OfChain, json_head

HEADINGS = ("N", "M", "method", "distinct", "singular", "physical singular", "physical", "status", "seconds")
NOT_ASKED = "not among the methods asked for"


@dataclass(frozen=True)
class Disagreement:
    """What differs, and the solutions at fault."""

    message: str
    solutions: tuple[Solution, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SectorComparison:
    """One sector: the counts and seconds of each method that ran, and why each other one did not.

    `seconds` is empty if the sector was counted together with others.
    """

    length: int
    magnons: int
    counts: dict[str, Count]
    seconds: dict[str, float]
    skipped: dict[str, str]
    disagreements: tuple[Disagreement, ...]

    def to_dict(self, chain: Chain = HEISENBERG) -> dict[str, Any]:
        """Its part of the JSON output."""
        seconds = seconds_text(self.seconds)
        return {
            "length": self.length,
            "magnons": self.magnons,
            "printed_in_paper": family_of(chain).labels.PUBLISHED.get((self.length, self.magnons)),
            "methods": [count.to_dict() | {"seconds": seconds.get(name)} for name, count in self.counts.items()],
            "skipped": self.skipped,
            "disagreements": [
                {"message": item.message, "solutions": [solution.to_dict() for solution in item.solutions]}
                for item in self.disagreements
            ],
        }


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(OfChain):
    """The result of `compare`. Unless it is `paired`, it holds counts alone, and each method's total `seconds`."""

    sectors: tuple[SectorComparison, ...]
    chain: ChainArgument = HEISENBERG
    paired: bool = True
    seconds: dict[str, float] | None = None

    @property
    def complete(self) -> bool:
        """Whether every method that ran finished."""
        return all(count.status != "incomplete" for sector in self.sectors for count in sector.counts.values())

    @property
    def agree(self) -> bool:
        """Whether they all finished, with the same counts and, if paired, the same solutions and spectrum."""
        return self.complete and not any(sector.disagreements for sector in self.sectors)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints."""
        head = json_head("bethecert-comparison", self.chain) | {"hamiltonian": self.chain.hamiltonian}
        if not self.paired:
            head |= {"paired": False, "seconds": seconds_text(self.seconds)}
        return head | {"agree": self.agree, "sectors": [sector.to_dict(self.chain) for sector in self.sectors]}

    def _repr_html_(self) -> str:
        caption = "All methods agree" if self.agree else "The methods do not all agree"
        caption += mention(self.chain, " on the {chain}")
        return html_table(caption, HEADINGS, [row for sector in self.sectors for row in rows(sector, self.chain)])


def seconds_text(seconds: dict[str, float] | None) -> dict[str, str]:
    """Each method's time, as every report shows it."""
    return {name: f"{value:.3f}" for name, value in (seconds or {}).items()}


def rows(sector: SectorComparison, chain: Chain) -> list[tuple[Any, ...]]:
    """A row under HEADINGS for each method, and one for the paper."""
    sizes, seconds = (sector.length, sector.magnons), seconds_text(sector.seconds)
    table: list[tuple[Any, ...]] = [
        (*sizes, method, *count.numbers, count.status, seconds.get(method)) for method, count in sector.counts.items()
    ]
    if in_print := family_of(chain).labels.PUBLISHED.get(sizes):
        table.append((*sizes, "the paper", *in_print, "as printed", ""))
    return table
