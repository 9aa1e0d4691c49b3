"""What all results share."""

from __future__ import annotations

import re
from dataclasses import InitVar, fields
from typing import TYPE_CHECKING, Any, Literal

from bethecert._version import VERSION
from bethecert.algebra.chains.chain import Chain

Status = Literal["proved", "modular", "numerical", "incomplete"]
Kind = Literal["regular", "physical_singular", "unphysical_singular", "limit"]
Pair = tuple[str, str]

FORMAT_VERSION = 1
CHAIN_VERSION = 2
"""Of results for other chains, which a reader of version 1 would take for the paper's."""
KINDS: tuple[Kind, ...] = ("regular", "physical_singular", "unphysical_singular")
ALL_KINDS: tuple[Kind, ...] = (*KINDS, "limit")
ENERGY_NORMALISATION = "H = sum_n (S_n . S_{n+1} - 1/4)"
QUANTUM_NUMBER = re.compile(r"(?:([1-9][0-9]{0,8}):)?(-?[0-9]{1,9}(?:/2)?)")
"""As results write one: I, or length:I."""


def provenance() -> dict[str, str]:
    """The program and the library that made a result."""
    import flint

    return {"program": "bethecert", "version": VERSION, "python-flint": flint.__version__}


def json_head(name: str, chain: Chain) -> dict[str, Any]:
    """The keys that open a stored result: its format, its version and, unless it is the paper's, its chain."""
    if chain.is_heisenberg:
        return {"format": name, "version": FORMAT_VERSION}
    return {"format": name, "version": CHAIN_VERSION, "chain": chain.to_dict(), "hamiltonian": chain.hamiltonian}


if TYPE_CHECKING:
    ChainArgument = Chain
else:
    ChainArgument = InitVar[Chain]


class OfChain:
    """The base of results that have a `chain`.

    That is an argument and an attribute, but no field, so that `dataclasses.asdict` gives plain values. Subclasses
    declare `chain: ChainArgument = HEISENBERG`, pass `repr=False`, and take `__eq__` from here.
    """

    if not TYPE_CHECKING:

        def __post_init__(self, chain):
            if not chain.is_heisenberg:
                vars(self)["chain"] = chain

    def __eq__(self: Any, other: Any) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        names = ["chain", *(item.name for item in fields(self) if item.compare)]
        return all(getattr(self, name) == getattr(other, name) for name in names)

    def __repr__(self: Any) -> str:
        """A dataclass's, with what concerns other chains only if it is for one."""
        quiet = ("chain", "kind_status", "note") if self.chain.is_heisenberg else ()
        names = [*(item.name for item in fields(self) if item.repr), "chain"]
        parts = (f"{name}={getattr(self, name)!r}" for name in names if name not in quiet)
        return f"{type(self).__qualname__}({', '.join(parts)})"
