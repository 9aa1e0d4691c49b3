"""The variables in which people write Bethe roots."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bethecert.algebra.errors import InputError

if TYPE_CHECKING:
    from flint import acb

    from bethecert.algebra.chains.chain import Chain
    from bethecert.algebra.chains.sector import Sector

CONVENTIONS = {
    "lambda": "λ",
    "2lambda": "2λ",
    "ilambda": "iλ",
    "momenta": "p, with exp(ip) = (λ+i/2)/(λ−i/2)",
    "rapidity": "λ",
    "phases": "exp(ip) = (λ+i/2)/(λ−i/2)",
}
POLES = {"momenta": (("0", "-inf"), ("0", "inf")), "phases": (("inf", "0"), ("0", "0"))}
"""How λ = i/2 and λ = −i/2 are written, in each convention that is no multiple of λ."""
PAIR = (0.5j, -0.5j)

_MULTIPLES = {"lambda": 1, "2lambda": 2, "ilambda": 1j}


def check_convention(name: str) -> str:
    """`name`, if it is a convention."""
    if not isinstance(name, str) or name not in CONVENTIONS:
        raise InputError(f"unknown convention {name!r}: choose from {', '.join(CONVENTIONS)}")
    return name


def from_phase(sector: Sector, phase: acb, convention: str) -> acb:
    """The root with this exp(ip), in a convention of POLES."""
    return phase if convention == "phases" else sector.model.momentum_of(phase)


def from_rapidity(sector: Sector, rapidity: acb, convention: str) -> acb:
    """A root λ in this convention."""
    if convention in POLES:
        above, below = sector.model.weights(rapidity)
        return from_phase(sector, above / below, convention)
    return rapidity if convention == "lambda" else rapidity * multiple(sector, convention)


def to_weights(sector: Sector, value: acb, convention: str) -> tuple[acb, acb]:
    """(a, b) with exp(ip) = a/b, for a finite root in this convention."""
    from flint import acb

    if convention in POLES:
        return value if convention == "phases" else (value * acb(0, 1)).exp(), acb(1)
    return sector.model.weights(value / multiple(sector, convention))


def meaning(convention: str, chain: Chain) -> str:
    """What the roots are, in words."""
    sign = "−" if float(chain.delta) <= -1 else ""
    if chain.delta in (1, -1):
        return CONVENTIONS[convention].replace("= (", f"= {sign}(")
    name = (CONVENTIONS | {"rapidity": "|γ|λ"})[convention]
    return f"{name.replace('(λ+i/2)/', f'{sign}sinh γ(λ+i/2)/sinh γ')}, where cos γ = {sign}Δ"


def multiple(sector: Sector, convention: str) -> acb | complex:
    """What λ is multiplied by, in a convention that is not in POLES."""
    return sector.model.rapidity_scale() if convention == "rapidity" else _MULTIPLES[convention]
