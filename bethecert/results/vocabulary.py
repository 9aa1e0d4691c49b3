"""What all results share."""

import re
from dataclasses import InitVar, fields
from typing import TYPE_CHECKING, Any, Literal

from bethecert._version import VERSION
from bethecert.algebra.chains.chain import HEISENBERG, Chain
from bethecert.algebra.family import family_of

Status = Literal["proved", "modular", "numerical", "incomplete"]
Kind = Literal["regular", "physical_singular", "unphysical_singular", "limit"]
Pair = tuple[str, str]

FORMAT_VERSION = 1
CHAIN_VERSION = 2
"""Of results for other chains, which a reader of version 1 would take for the paper's."""
KINDS: tuple[Kind, ...] = ("regular", "physical_singular", "unphysical_singular")
ALL_KINDS: tuple[Kind, ...] = (*KINDS, "limit")
_OPTIONAL_FIELDS = {"kind_status", "note"}
QUANTUM_NUMBER = re.compile(r"(?:([1-9][0-9]{0,8}):)?(-?[0-9]{1,9}(?:/2)?)")
"""As results write one: I, or length:I."""


def provenance() -> dict[str, str]:
    """The program and the library that made a result."""
    import flint

    return {"program": "bethecert", "version": VERSION, "python-flint": flint.__version__}


def json_head(name: str, chain: Chain) -> dict[str, Any]:
    """The keys that open a stored result."""
    return {"format": name, "version": family_of(chain).labels.VERSION} | chain_keys(chain)


def chain_keys(chain: Chain) -> dict[str, Any]:
    """The keys that name a chain, if its format version has them."""
    named = family_of(chain).labels.VERSION >= CHAIN_VERSION
    return {"chain": chain.to_dict(), "hamiltonian": chain.hamiltonian} if named else {}


def sector_text(result: Any, every: bool = False) -> str:
    """The sector of a count or a solution, as "N = 6, M = 3", or `every` sector of its length."""
    name, heading = family_of(result.chain).labels.SECTOR
    return f"N = {result.length}, " + (f"every {heading}" if every else f"{heading} = {getattr(result, name)}")


if TYPE_CHECKING:
    ChainArgument = Chain
else:
    ChainArgument = InitVar[Chain]


class OfChain:
    """The base of results that have a `chain`.

    That is an argument and an attribute, but no field, so that `dataclasses.asdict` gives plain values. Subclasses
    declare `chain: ChainArgument = HEISENBERG`, and pass `eq=False, repr=False` to keep the methods below.
    """

    if not TYPE_CHECKING:

        def __post_init__(self, chain):
            if chain != HEISENBERG:  # the default stays on the class
                vars(self)["chain"] = chain

    def __eq__(self: Any, other: Any) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        names = ["chain", *(item.name for item in fields(self) if item.compare)]
        return all(getattr(self, name) == getattr(other, name) for name in names)

    def __hash__(self: Any) -> int:
        return hash(tuple(getattr(self, item.name) for item in fields(self) if item.compare and item.hash is not False))

    def __repr__(self: Any) -> str:
        """A dataclass's, without the default chain, and the fields that the chain's family does not fill."""
        quiet = _OPTIONAL_FIELDS.difference(family_of(self.chain).labels.FIELDS)
        names = [item.name for item in fields(self) if item.repr] + ["chain"] * (self.chain != HEISENBERG)
        parts = (f"{name}={getattr(self, name)!r}" for name in names if name not in quiet)
        return f"{type(self).__qualname__}({', '.join(parts)})"
