"""Find, count and certify the solutions of the Bethe equations of the spin-1/2 Heisenberg chain.

Only the names in `__all__` are public. They load on first use, so that importing the package is quick and
checking a certificate loads no solver.
"""

from importlib import import_module
from typing import Any

from bethecert._version import VERSION

__version__ = VERSION

_HOMES = {
    "algebra.errors": ("BethecertError", "IncompleteError", "InputError", "LimitError"),
    "results": ("Count", "Solution", "SolutionSet", "State"),
    "api.census": ("count", "solve", "table"),
    "api.elimination": ("Eliminant", "eliminant", "sum"),
    "api.ideals": ("Ideal", "ideal"),
    "api.comparison": ("compare",),
    "api.vectors": ("bethe_vector",),
    "api.certificates": ("certify", "verify"),
    "api.judging": ("check",),
    "api.states": ("state",),
    "api.storage": ("load", "save"),
    "api.plots": ("plot",),
    "api.benchmarks": ("bench",),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = sorted(_HOME_OF)

# `verify` names a function and a subpackage. Python binds a subpackage to its parent only when it first
# loads it, so loading it here and removing the binding leaves the name to the function for good.
import_module("bethecert.verify")
globals().pop("verify", None)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'bethecert' has no attribute {name!r}")
    return getattr(import_module(f"bethecert.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
