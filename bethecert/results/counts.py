"""What `count` and `table` return."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from bethecert.algebra.chains.chain import HEISENBERG, mention
from bethecert.algebra.family import family_of
from bethecert.results.tables import cell, html_table
from bethecert.results.vocabulary import ChainArgument, OfChain, Status, json_head, provenance

_FIELDS = ("distinct", "singular", "physical_singular", "physical", "expected", "status")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Count(OfChain):
    """The counts of one sector. A count that the method cannot know is None.

    Unless `status` is "proved", `reason` says why not. The counts of an "incomplete" result are those of the
    solutions that were found. `details` holds facts that depend on the method, and never on the seed.
    """

    length: int
    magnons: int
    method: str
    status: Status
    distinct: int | None
    singular: int | None
    physical_singular: int | None
    physical: int | None
    expected: int
    reason: str | None = None
    details: dict[str, Any] = field(default_factory=dict, hash=False)
    provenance: dict[str, str] = field(default_factory=provenance, compare=False, repr=False)
    chain: ChainArgument = HEISENBERG

    @property
    def numbers(self) -> tuple[int | None, int | None, int | None, int | None]:
        """(distinct, singular, physical_singular, physical), the paper's entry."""
        return self.distinct, self.singular, self.physical_singular, self.physical

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints."""
        return json_head("bethecert-count", self.chain) | asdict(self)

    def _repr_html_(self) -> str:
        return CountTable([self])._repr_html_()


class CountTable(list[Count]):
    """A list of counts, which a notebook shows as a table."""

    def _repr_html_(self) -> str:
        columns = count_columns(self)
        rows = [(*count_row(count), count.method, count.reason or remark(count)) for count in self]
        caption = "Solutions of the Bethe equations" + mentions(self, ". {chain}: {chain.hamiltonian}")
        return html_table(caption, (*columns.values(), "method", ""), rows)


def mentions(counts: Sequence[Count], words: str) -> str:
    """The `mention` of each chain of these counts."""
    return "".join(mention(chain, words) for chain in dict.fromkeys(count.chain for count in counts))


def printed(count: Count) -> tuple[int, int, int, int] | None:
    """The paper's entry for this sector, if it has one."""
    return family_of(count.chain).labels.PUBLISHED.get((count.length, count.magnons))


def count_columns(counts: Sequence[Count]) -> dict[str, str]:
    """The attributes that a table of these counts shows, and their headings."""
    name, heading = family_of(counts[0].chain if counts else HEISENBERG).labels.SECTOR
    return {"length": "N", name: heading} | {name: name.replace("_", " ") for name in _FIELDS}


def count_row(count: Count) -> list[object]:
    """Its values in those columns."""
    return [getattr(count, name) for name in count_columns([count])]


def entry(numbers: Sequence[int | None]) -> str:
    """Four counts as the paper writes them."""
    return f"({', '.join(map(cell, numbers[:3]))}; {cell(numbers[3])})"


def remark(count: Count) -> str:
    """What a reader should notice about a count, if anything."""
    remarks = []
    if differs_from_print(count):
        remarks.append(f"the paper prints {entry(printed(count) or ())}")
    if count.status != "incomplete" and count.physical != count.expected:
        remarks.append("physical is not what the conjecture expects")
    return "; ".join(remarks)


def differs_from_print(count: Count) -> bool:
    """Whether a finished count contradicts the printed entry."""
    in_print = printed(count)
    if in_print is None or count.status == "incomplete":
        return False
    return any(ours not in (None, theirs) for ours, theirs in zip(count.numbers, in_print, strict=True))
