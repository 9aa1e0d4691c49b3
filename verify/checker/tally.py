"""The last step of a proof: lower bounds that add up to the Bézout number are exact counts."""

from collections.abc import Mapping
from math import comb
from typing import NamedTuple

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system, system_names
from bethecert.verify.checker.witness import Refuted, Special


class Tally(NamedTuple):
    """Proved lower bounds for the three classes of solution of one system.

    The `undecided` are distinct solutions that are not shown to be ordinary. The paper's chain may have none.
    """

    ordinary: int
    physical: int = 0
    dropped: int = 0
    undecided: int = 0

    @classmethod
    def of(cls, ordinary: int, special: Special | None) -> "Tally":
        """The tally of `ordinary` distinct ordinary solutions and of a checked witness, if there is one."""
        if special is None:
            return cls(ordinary)
        return cls(ordinary, special.physical.degree(), special.dropped.degree())

    def details(self) -> dict[str, int]:
        """What a result shows of it."""
        return {name: value for name, value in self._asdict().items() if value or name != "undecided"}


class Counts(NamedTuple):
    """The paper's counts. `distinct` and `singular` are None on other chains, or if only physical ones were sought."""

    distinct: int | None
    singular: int | None
    physical_singular: int | None
    physical: int


def lower_bounds(sector: Sector, tallies: Mapping[str, Tally], physical: bool = False) -> Counts:
    """The counts that these tallies, keyed by system name, show at least."""
    wronskian = tallies["wronskian"]
    if not sector.chain.is_heisenberg:
        return Counts(None, None, None if wronskian.undecided else wronskian.physical, sum(wronskian))
    if physical:
        return Counts(None, None, wronskian.physical, wronskian.ordinary + wronskian.physical)
    pairs = tallies.get("singular", Tally(0))
    singular = pairs.ordinary + pairs.physical
    return Counts(wronskian.ordinary + singular, singular, pairs.physical, wronskian.ordinary + pairs.physical)


def bezout_number(name: str, sector: Sector) -> int:
    """The system's `bezout`, without its equations: the number of states, or (N−1)!/((M−2)!·K!) if singular."""
    return comb(sector.length - 1, sector.magnons - 2) if name == "singular" else sector.expected


def proved_counts(sector: Sector, tallies: Mapping[str, Tally], physical: bool = False) -> Counts:
    """The exact counts, if each system's tally reaches its Bézout number. Otherwise raise Refuted."""
    names = system_names(sector, physical)
    if set(tallies) != set(names):
        raise Refuted(f"the proof must cover exactly these systems: {', '.join(names)}")
    if not sector.chain.is_heisenberg and (
        sector.model.is_degenerate or build_system("wronskian", sector).bezout != sector.expected
    ):
        raise Refuted("the chain is degenerate in this sector, so its solutions are not its states")
    for name in names:
        tally = tallies[name]
        if tally.undecided and (sector.chain.is_heisenberg or tally.physical or tally.dropped):
            raise Refuted(f"{tally.undecided} solutions of the {name} system are not shown to be ordinary or special")
        shown, bezout = sum(tally), bezout_number(name, sector)
        if shown != bezout:
            raise Refuted(f"{shown} solutions of the {name} system are proved, and it has {bezout}")
    if "singular" in names and tallies["singular"].physical != tallies["wronskian"].physical:
        raise Refuted("the two systems disagree on the number of physical singular solutions")
    return lower_bounds(sector, tallies, physical)
