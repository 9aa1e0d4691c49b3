"""The variables in which people write Bethe roots."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bethecert.algebra.errors import InputError

if TYPE_CHECKING:
    from flint import acb

CONVENTIONS = {"lambda": "λ", "2lambda": "2λ", "ilambda": "iλ", "momenta": "p, with exp(ip) = (λ+i/2)/(λ−i/2)"}


def check_convention(name: str) -> str:
    """`name`, if it is a convention."""
    if not isinstance(name, str) or name not in CONVENTIONS:
        raise InputError(f"unknown convention {name!r}: choose from {', '.join(CONVENTIONS)}")
    return name


def from_u(u: acb, convention: str) -> acb:
    """A root u = 2λ in this convention. A momentum has its real part in [0, 2π), and is infinite at ±i."""
    from flint import acb, arb

    unit = acb(0, 1)
    if convention != "momenta":
        return u * {"lambda": acb(0.5), "2lambda": acb(1), "ilambda": unit / 2}[convention]
    if u in (unit, -unit):
        return acb(0, arb("-inf" if u == unit else "inf"))
    phase = (u + unit) / (u - unit)
    if phase.real.mid() < 0:
        return arb.pi() - unit * (-phase).log()
    momentum = -unit * phase.log()
    return momentum + 2 * arb.pi() if momentum.real < 0 else momentum


def to_u(value: acb, convention: str) -> acb:
    """The inverse of `from_u`, for finite values."""
    from flint import acb

    if convention == "momenta":
        return (value / 2).cot()
    return value * {"lambda": acb(2), "2lambda": acb(1), "ilambda": acb(0, -2)}[convention]
