"""One module or subpackage for each value of --method, joining a solver to the verifier, and their registry."""

from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol, cast

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError
from bethecert.describing.request import Request
from bethecert.results import Count, Status

if TYPE_CHECKING:
    from bethecert.describing.describe import Ranked
    from bethecert.running.run import Run
    from bethecert.verify.checker.tally import Tally

METHODS = ("homotopy", "exact", "tq", "symmetrised", "total-degree", "transfer")


class Method(Protocol):
    """A module of this package that is named after its method, or an object with the same functions."""

    def count(self, sectors: Sequence[Sector], run: "Run") -> list[Count]:
        """The counts of these sectors, in their order."""

    def solve(self, sector: Sector, request: Request, run: "Run") -> tuple[Count, Iterable["Ranked"]]:
        """The counts, and the solutions in any order. The solutions are read while `run` is still open."""


def check_method(name: str) -> None:
    """Raise InputError unless `name` is a method."""
    if name not in METHODS:
        raise InputError(f"unknown method {name!r}: choose from {', '.join(METHODS)}")


def check_method_fits(name: str, sector: Sector) -> None:
    """Raise InputError unless `name` is a method that can solve the sector's chain."""
    check_method(name)
    if reason := misfit(name, sector):
        raise InputError(f"--method {name} does not apply to the {sector.chain}: {reason}")


def misfit(name: str, sector: Sector) -> str | None:
    """Why a method cannot solve the sector's chain, or None if it can."""
    if name == "exact" and not sector.model.is_rational:
        return "its equations have irrational coefficients"
    if name not in ("homotopy", "exact") and not sector.chain.is_heisenberg:
        return "it is written for the paper's chain alone"
    return None


def load_method(name: str) -> Method:
    """Import a method. Only then are its solver and its compiled code loaded."""
    check_method(name)
    if name in ("tq", "symmetrised"):
        return cast(Method, import_module("bethecert.methods.tq_ideals").IdealMethod(name))
    return cast(Method, import_module(f"bethecert.methods.{name.replace('-', '_')}"))


def make_count(
    sector: Sector,
    method: str,
    status: Status,
    counts: Sequence[int | None],
    reason: str | None = None,
    details: dict[str, Any] | None = None,
) -> Count:
    """A Count from (distinct, singular, physical_singular, physical)."""
    distinct, singular, physical_singular, physical = counts
    return Count(
        length=sector.length,
        magnons=sector.magnons,
        method=method,
        status=status,
        distinct=distinct,
        singular=singular,
        physical_singular=physical_singular,
        physical=physical,
        expected=sector.expected,
        reason=reason,
        details=details or {},
        chain=sector.chain,
    )


def count_from_tallies(
    sector: Sector, method: str, tallies: Mapping[str, "Tally"], physical: bool, failures: Iterable[str | None]
) -> Count:
    """The proved counts if the tallies reach the Bézout numbers, or else lower bounds with the reason."""
    from bethecert.verify.checker.tally import lower_bounds, proved_counts
    from bethecert.verify.checker.witness import Refuted

    details = {name: tally.details() for name, tally in tallies.items()}
    try:
        return make_count(sector, method, "proved", proved_counts(sector, tallies, physical), details=details)
    except Refuted as refusal:
        reason = "; ".join(filter(None, failures)) or str(refusal)
        return make_count(sector, method, "incomplete", lower_bounds(sector, tallies, physical), reason, details)
