"""One module or subpackage for each value of --method, joining a solver to the gate, and their registry."""

from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError
from bethecert.describing.request import Request
from bethecert.results import Count

if TYPE_CHECKING:
    from bethecert.describing.describe import Ranked
    from bethecert.running.run import Run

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
    if name not in sector.family.counting.METHODS:
        return "it is written for the paper's chain alone"
    return None


def load_method(name: str) -> Method:
    """Import a method. Only then are its solver and its compiled code loaded."""
    check_method(name)
    if name in ("tq", "symmetrised"):
        return _Gated(import_module("bethecert.methods.tq_ideals").IdealMethod(name))
    return _Gated(cast(Method, import_module(f"bethecert.methods.{name.replace('-', '_')}")))


class _Gated:
    """A method whose listings leave through the gate."""

    def __init__(self, method: Method) -> None:
        self._method = method

    def count(self, sectors: Sequence[Sector], run: "Run") -> list[Count]:
        return self._method.count(sectors, run)

    def solve(self, sector: Sector, request: Request, run: "Run") -> tuple[Count, Iterable["Ranked"]]:
        from bethecert.gate.listing import whole

        count, found = self._method.solve(sector, request, run)
        return count, whole(sector, count, request.kinds, found)


def method_for(name: str, sectors: Sequence[Sector]) -> Method:
    """The method of this name, made fit for degenerate sectors if there are any. The sectors are of one chain."""
    if any(sector.model.is_degenerate for sector in sectors):
        return sectors[0].family.degenerate.method(name)
    return load_method(name)
