"""The chain: the one value that says which Hamiltonian is meant."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from bethecert.algebra.chains.parameters import Parameter, read_parameter
from bethecert.algebra.errors import InputError
from bethecert.algebra.family import family_of


@dataclass(frozen=True, init=False, repr=False)
class Chain:
    """A spin-1/2 XXZ chain, H = Σ [SˣSˣ + SʸSʸ + Δ(SᶻSᶻ − 1/4)]. `Chain()` is the paper's Heisenberg ring.

    delta: the anisotropy Δ.
    twist: the angle φ on the last bond of a ring.
    open: leave the last bond out.
    fields: (h₁, h_N), which add h₁(Sᶻ₁ − 1/2) + h_N(Sᶻ_N − 1/2) to an open chain. Giving them implies `open`.
        Only zeros beside an explicit `open=False`, which is how a ring's own attributes read, leave it a ring.

    Each number is exact, and is read from its text: 0.3, "3/10" and Fraction(3, 10) are the same, and "2pi/3" is
    a multiple of π. The attributes are Fractions, except that one with π in it offers only `float` and `str`.
    """

    delta: Parameter
    twist: Parameter
    open: bool
    fields: tuple[Parameter, Parameter]

    def __init__(
        self, delta: Any = 1, twist: Any = 0, open: bool | None = None, fields: Iterable[Any] | str | None = None
    ) -> None:
        if open not in (None, False, True):
            raise InputError(f"open must be True or False, not {str(open)[:40]!r}")
        angle, pair = read_parameter("the twist", twist), _read_fields(fields)
        is_open = fields is not None if open is None else bool(open) or any(pair)
        if is_open and angle:
            raise InputError("an open chain has no bond to twist: give a twist, or open ends and fields, not both")
        vars(self).update(delta=read_parameter("delta", delta), twist=angle, open=is_open, fields=pair)

    def __repr__(self) -> str:
        return f"Chain({', '.join(f'{name}={value!r}' for name, value in self._chosen().items())})"

    def __str__(self) -> str:
        if self.open:
            ends = "fields {}, {}".format(*self.fields) if any(self.fields) else "free ends"
            return f"open chain with delta = {self.delta} and {ends}"
        return f"ring with delta = {self.delta}" + (f" and twist {self.twist}" if self.twist else "")

    @property
    def is_heisenberg(self) -> bool:
        """Whether this is the paper's chain: a ring with Δ = 1 and no twist."""
        return self.delta == 1 and not self.twist and not self.open

    @property
    def hamiltonian(self) -> str:
        """The Hamiltonian, in plain text with this chain's numbers in it."""
        return family_of(self).labels.hamiltonian(self)

    def bonds(self, length: int) -> list[tuple[int, int]]:
        """The pairs of neighbouring sites, counted from 1. A twist is on the last."""
        return [(site, site % length + 1) for site in range(1, length + 1 - self.open)]

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints. `Chain(**chain.to_dict())` is the chain again."""
        fields = [str(field) for field in self.fields]
        return {"delta": str(self.delta), "twist": str(self.twist), "open": self.open, "fields": fields}

    def _chosen(self) -> dict[str, Any]:
        plain = HEISENBERG.to_dict()
        return {name: value for name, value in self.to_dict().items() if value != plain[name]}


def _read_fields(fields: Any) -> tuple[Parameter, Parameter]:
    if fields is None:
        return Fraction(0), Fraction(0)
    given = fields.strip().strip("()[]").split(",") if isinstance(fields, str) else fields
    try:
        first, last = given
    except (TypeError, ValueError):
        raise InputError("fields must be two numbers, h1 and hN, such as 0.2,0.45") from None
    return read_parameter("the field h1", first), read_parameter("the field hN", last)


HEISENBERG = Chain()


def checked_chain(chain: Any) -> Chain:
    """The chain that an argument `chain=` names."""
    if chain is not None and not isinstance(chain, Chain):
        raise InputError(f"chain must be a bethecert.Chain, not {type(chain).__name__}")
    return chain or HEISENBERG


def chain_from_json(fields: Any) -> Chain:
    """The inverse of `Chain.to_dict`, for stored files."""
    kinds = {"delta": str, "twist": str, "open": bool, "fields": list}
    if not isinstance(fields, dict) or {name: type(value) for name, value in fields.items()} != kinds:
        raise InputError("the chain must have a delta and a twist as text, open as true or false, and two fields")
    chain = Chain(**fields)
    if chain.open != fields["open"]:
        raise InputError("the chain has fields, and is not open")
    return chain


def altered(chain: Chain, **changes: Any) -> Chain:
    """The chain with some parameters replaced. No limit applies, since it is not a user's."""
    other = copy.copy(chain)
    vars(other).update(changes)
    return other


def as_options(chain: Chain) -> str:
    """The command-line options that name the chain."""
    chosen = chain._chosen()
    texts = [f"--{name} {chosen[name]}" for name in ("delta", "twist") if name in chosen]
    return " ".join(texts + ["--open"] * chain.open + ["--fields {},{}".format(*chain.fields)] * any(chain.fields))


def mention(chain: Chain, words: str) -> str:
    """The words, with `{chain}`, `{options}` and `{chain.hamiltonian}` filled in. A chain that no option names goes
    without saying, and gets none."""
    options = as_options(chain)
    return options and words.format(chain=chain, options=options)
