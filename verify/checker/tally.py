"""The last step of a proof: lower bounds that add up to the Bézout number are exact counts."""

from collections.abc import Container, Mapping
from typing import NamedTuple

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import system_names
from bethecert.verify.checker.witness import Refuted

ORDINARY_KINDS, SPECIAL_KINDS = ("boxes", "root_boxes", "modular"), ("witness", "short_witness")
"""The kinds of evidence. A system may have one of each group, since two could show the same solution."""


class Tally(NamedTuple):
    """Proved lower bounds for the three classes of solution of one system.

    The `undecided` are distinct solutions that are not shown to be ordinary. Where kinds count, there may be none.
    """

    ordinary: int
    physical: int = 0
    dropped: int = 0
    undecided: int = 0

    def details(self) -> dict[str, int]:
        """What a result shows of it."""
        return {name: value for name, value in self._asdict().items() if value or name != "undecided"}


def one_kind(system: str, group: tuple[str, ...], present: Container[str]) -> str:
    """The kind of evidence in `group` that the system has, or else the first. Two are Refuted."""
    kind, *others = [kind for kind in group if kind in present] or group[:1]
    if others:
        raise Refuted(f"the {system} system has both {kind} and {others[0]}, which could show the same solutions")
    return kind


def check_tallies(sector: Sector, tallies: Mapping[str, Tally], physical: bool = False) -> None:
    """Raise Refuted unless each system's tally reaches its Bézout number, so that all are exact."""
    names, counting = system_names(sector, physical), sector.family.counting
    if set(tallies) != set(names):
        raise Refuted(f"the proof must cover exactly these systems: {', '.join(names)}")
    if counting.is_degenerate(sector):
        raise Refuted("the chain is degenerate in this sector, so its solutions are not its states")
    for name in names:
        tally = tallies[name]
        if tally.undecided and (counting.COUNTS_KINDS or tally.physical or tally.dropped):
            raise Refuted(f"{tally.undecided} solutions of the {name} system are not shown to be ordinary or special")
        shown, bezout = sum(tally), counting.bezout_number(name, sector)
        if shown != bezout:
            raise Refuted(f"{shown} solutions of the {name} system are proved, and it has {bezout}")
    if len({tally.physical for tally in tallies.values()}) > 1:
        raise Refuted("the two systems disagree on the number of physical singular solutions")
