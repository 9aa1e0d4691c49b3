"""Find, count and certify the solutions of the Bethe equations of the spin-1/2 Heisenberg chain.

Only the names in `__all__` are public. They load on first use, so that importing the package is quick and
checking a certificate loads no solver. The functions may be called from several threads.
"""

from importlib import import_module
from types import FunctionType
from typing import TYPE_CHECKING, Any

from bethecert._version import VERSION
from bethecert.running.flint_lock import in_turn

if TYPE_CHECKING:
    from bethecert.algebra.chains.chain import Chain as Chain
    from bethecert.algebra.errors import (
        BethecertError as BethecertError,
        IncompleteError as IncompleteError,
        InputError as InputError,
        LimitError as LimitError,
    )
    from bethecert.api.benchmarks import Benchmark as Benchmark, bench as bench
    from bethecert.api.census import count as count, solve as solve, table as table
    from bethecert.api.certificates import Verification as Verification, certify as certify, verify as verify
    from bethecert.api.comparison import Comparison as Comparison, compare as compare
    from bethecert.api.elimination import Eliminant as Eliminant, eliminant as eliminant, sum as sum
    from bethecert.api.ideals import Ideal as Ideal, ideal as ideal
    from bethecert.api.judging import CheckReport as CheckReport, check as check
    from bethecert.api.plots import plot as plot
    from bethecert.api.states import state as state
    from bethecert.api.storage import load as load, save as save
    from bethecert.api.vectors import bethe_vector as bethe_vector
    from bethecert.results import (
        Count as Count,
        Solution as Solution,
        SolutionSet as SolutionSet,
        Spectrum as Spectrum,
        State as State,
    )

__version__ = VERSION

_HOMES = {
    "algebra.chains.chain": ("Chain",),
    "algebra.errors": ("BethecertError", "IncompleteError", "InputError", "LimitError"),
    "results": ("Count", "Solution", "SolutionSet", "Spectrum", "State"),
    "api.census": ("count", "solve", "table"),
    "api.elimination": ("Eliminant", "eliminant", "sum"),
    "api.ideals": ("Ideal", "ideal"),
    "api.comparison": ("Comparison", "compare"),
    "api.vectors": ("bethe_vector",),
    "api.certificates": ("Verification", "certify", "verify"),
    "api.judging": ("CheckReport", "check"),
    "api.states": ("state",),
    "api.storage": ("load", "save"),
    "api.plots": ("plot",),
    "api.benchmarks": ("Benchmark", "bench"),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

_FUNCTIONS: dict[FunctionType, Any] = {}

__all__ = sorted(_HOME_OF)

# `verify` names a function and a subpackage. Python binds a subpackage to its parent only when it first
# loads it, so loading it here and removing the binding leaves the name to the function for good.
import_module("bethecert.verify")
globals().pop("verify", None)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'bethecert' has no attribute {name!r}")
    found = getattr(import_module(f"bethecert.{_HOME_OF[name]}"), name)
    if not isinstance(found, FunctionType):
        return found
    public = in_turn(found)
    public.__module__ = __name__  # where pickle must look for it
    return _FUNCTIONS.setdefault(found, public)


def __dir__() -> list[str]:
    return __all__
