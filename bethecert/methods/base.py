"""What every method provides, and the registry of methods."""

from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, cast

from bethecert.algebra.errors import InputError
from bethecert.algebra.sector import Sector
from bethecert.results import KINDS, Count, Kind, Status

if TYPE_CHECKING:
    from bethecert.methods.describe import Ranked
    from bethecert.running.run import Run

METHODS = ("homotopy", "exact", "tq", "symmetrised", "total-degree", "transfer")


class Request(NamedTuple):
    """How solutions are wanted. A method need not describe the other kinds, but may."""

    digits: int
    convention: str = "lambda"
    kinds: tuple[Kind, ...] = KINDS


class Method(Protocol):
    """A module of this package, named after its method."""

    def count(self, sectors: Sequence[Sector], run: "Run") -> list[Count]:
        """The counts of these sectors, in their order."""

    def solve(self, sector: Sector, request: Request, run: "Run") -> tuple[Count, Iterable["Ranked"]]:
        """The counts, and the solutions in any order. The solutions are read while `run` is still open."""


def check_method(name: str) -> None:
    """Raise InputError unless `name` is a method."""
    if name not in METHODS:
        raise InputError(f"unknown method {name!r}: choose from {', '.join(METHODS)}")


def load_method(name: str) -> Method:
    """Import a method. Only then are its solver and its compiled code loaded."""
    check_method(name)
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
    )
