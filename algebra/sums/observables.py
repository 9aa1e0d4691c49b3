"""The energy and the coefficients of Q and T, as exact functions on the solutions of the Wronskian system."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError
from bethecert.algebra.sums.expression import Node


class Height(NamedTuple):
    """On every state, the value times `denominator` is an algebraic integer, and its modulus is at most `size`.

    `constant` is the value, if it is plainly the same number on all of them.
    """

    denominator: int
    size: Fraction
    constant: Fraction | None = None


def observable_name(text: str, sector: Sector) -> str:
    """ "E", or a name such as "q2" or "t0", from any usual spelling. Raises InputError for other text."""
    if text in ("E", "energy"):
        return "E"
    match = re.fullmatch(r"([qt])_?([0-9]{1,4})", text.lower())
    degree, is_rational = sector.family.counting.observables().transfer_shape(sector)
    highest = {"q": sector.magnons, "t": degree}
    if match and match[1] == "t" and not is_rational:
        raise InputError(f"T is irrational on {sector.length} sites of the {sector.chain}: use E or q0, q1, ...")
    if match is None or int(match[2]) > highest[match[1]]:
        names = f"E, q0 to q{sector.magnons}, and t0 to t{highest['t']}"
        raise InputError(f"unknown quantity {text[:40]!r}: in {sector} there are {names}")
    return f"{match[1]}{int(match[2])}"


class Observables(ABC):
    """Functions on physical states, by name, as `Functions` or `ModularFunctions` hold them. A family supplies them."""

    def __init__(self, sector: Sector, functions: Any) -> None:
        self.sector, self.functions = sector, functions
        self._known: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._known:
            self._known[name] = self._energy() if name == "E" else self._coefficient(name[0], int(name[1:]))
        return self._known[name]

    @staticmethod
    def transfer_shape(sector: Sector) -> tuple[int, bool]:
        """The highest power in T, and whether its coefficients are rational."""
        return sector.length, True

    @staticmethod
    def heights(sector: Sector) -> dict[str, Height]:
        """The proved bounds, by name, of those that have any. Their values must be real."""
        return {}

    @abstractmethod
    def _coefficient(self, letter: str, power: int) -> Any:
        """That of this power in "q" or "t"."""

    @abstractmethod
    def _energy(self) -> Any:
        """E."""


def evaluate(node: Node, pieces: Sequence[Observables]) -> list[Any]:
    """An expression on each piece of a sector's states. Raises InputError if it has a pole."""
    rings = [piece.functions for piece in pieces]
    if isinstance(node.value, Fraction):
        return [ring.one * node.value.numerator / node.value.denominator for ring in rings]
    if isinstance(node.value, str):
        return [piece[node.value] for piece in pieces]
    operands = [evaluate(operand, pieces) for operand in node.operands]
    triples = list(zip(rings, operands[0], operands[-1], strict=True))
    if node.operation in "+-":
        return [a + b if node.operation == "+" else a - b for _, a, b in triples]
    if node.operation == "*":
        return [ring.multiply(a, b) for ring, a, b in triples]
    if node.operation == "^":
        triples = [(ring, ring.one, _power(ring, a, abs(node.value))) for ring, a, _ in triples]
        if node.value >= 0:
            return [power for _, _, power in triples]
    if poles := sum(ring.zeros(b) for ring, _, b in triples):
        states = f"{poles} of the {sum(ring.size for ring in rings)} physical states of {pieces[0].sector}"
        raise InputError(f"the expression has a pole: a denominator is zero on {states}")
    return [ring.divide(a, b) for ring, a, b in triples]


def _power(functions: Any, value: Any, exponent: int) -> Any:
    power = functions.one
    for bit in bin(exponent)[2:]:
        power = functions.multiply(power, power)
        power = functions.multiply(power, value) if bit == "1" else power
    return power
