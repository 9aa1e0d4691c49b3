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


def check_convention(name: str) -> str:
    """`name`, if it is a convention."""
    if not isinstance(name, str) or name not in CONVENTIONS:
        raise InputError(f"unknown convention {name!r}: choose from {', '.join(CONVENTIONS)}")
    return name


def from_weights(above: acb, below: acb, convention: str) -> acb:
    """The root with exp(ip) = above/below, in a convention of POLES. A momentum has its real part in [0, 2π)."""
    from flint import acb, arb

    from bethecert.families.xxz.identity import CUT, logarithm

    return above / below if convention == "phases" else logarithm(above / below, arb(-CUT)) * acb(0, -1)


def from_u(u: acb, convention: str) -> acb:
    """A root u = 2λ of the paper's chain in this convention. A momentum has its real part in [0, 2π)."""
    from flint import acb, arb

    if convention not in POLES:
        return u * _factor(convention) / 2
    unit = acb(0, 1)
    phase = (u + unit) / (u - unit)
    if convention == "phases":
        return phase
    if phase.real.mid() < 0:
        return arb.pi() - unit * (-phase).log()
    momentum = -unit * phase.log()
    return momentum + 2 * arb.pi() if momentum.real < 0 else momentum


def to_u(value: acb, convention: str) -> acb:
    """The inverse of `from_u`, for finite values."""
    if convention in POLES:
        return (value / 2).cot() if convention == "momenta" else 1j + 2j / (value - 1)
    return 2 * value / _factor(convention)


def to_inverse_u(value: acb, convention: str) -> acb:
    """1/u, which is finite for the momentum of a root at infinity too."""
    if convention in POLES:
        return (value / 2).tan() if convention == "momenta" else 2j / (value + 1) - 1j
    return 1 / to_u(value, convention)


def from_rapidity(sector: Sector, rapidity: acb, convention: str) -> acb:
    """A root λ of an XXZ chain in this convention."""
    if convention in POLES:
        above, below = sector.model.weights(rapidity)
        return from_weights(above, below, convention)
    return rapidity * _chain_factor(sector, convention)


def to_weights(sector: Sector, value: acb, convention: str) -> tuple[acb, acb]:
    """(a, b) with exp(ip) = a/b, for a finite root of an XXZ chain in this convention."""
    from flint import acb

    if convention in POLES:
        return value if convention == "phases" else (value * acb(0, 1)).exp(), acb(1)
    weights: tuple[acb, acb] = sector.model.weights(value / _chain_factor(sector, convention))
    return weights


def meaning(convention: str, chain: Chain) -> str:
    """What the roots are, in words."""
    sign = "−" if float(chain.delta) <= -1 else ""
    if chain.delta in (1, -1):
        return CONVENTIONS[convention].replace("= (", f"= {sign}(")
    name = (CONVENTIONS | {"rapidity": "|γ|λ"})[convention]
    return f"{name.replace('(λ+i/2)/', f'{sign}sinh γ(λ+i/2)/sinh γ')}, where cos γ = {sign}Δ"


def _chain_factor(sector: Sector, convention: str) -> acb:
    return sector.model.rapidity_scale() if convention == "rapidity" else _factor(convention)


def _factor(convention: str) -> acb:
    from flint import acb

    return {"2lambda": acb(2), "ilambda": acb(0, 1)}.get(convention, acb(1))
