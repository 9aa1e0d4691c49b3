"""The energy and the coefficients of Q and T, as exact functions on the solutions of the Wronskian system."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import bracket, wronskian_system
from bethecert.algebra.errors import IncompleteError, InputError
from bethecert.algebra.sums.expression import Node
from bethecert.families.xxz.model import model as xxz_model


def observable_name(text: str, sector: Sector) -> str:
    """ "E", or a name such as "q2" or "t0", from any usual spelling. Raises InputError for other text."""
    if text in ("E", "energy"):
        return "E"
    match = re.fullmatch(r"([qt])_?([0-9]{1,4})", text.lower())
    highest = {"q": sector.magnons, "t": sector.length}
    if not sector.chain.is_heisenberg:
        kernels, is_rational = xxz_model(sector).exact_kernels()
        highest["t"] = max(sector.length, kernels[-1].degree() - sector.magnons)
        if match and match[1] == "t" and not is_rational:
            raise InputError(f"T is irrational on {sector.length} sites of the {sector.chain}: use E or q0, q1, ...")
    if match is None or int(match[2]) > highest[match[1]]:
        names = f"E, q0 to q{sector.magnons}, and t0 to t{highest['t']}"
        raise InputError(f"unknown quantity {text[:40]!r}: in {sector} there are {names}")
    return f"{match[1]}{int(match[2])}"


class Observables:
    """Functions on physical states, by name, as `Functions` or `ModularFunctions` hold them.

    Coefficients are those of powers of λ.
    """

    def __init__(self, sector: Sector, functions: Any) -> None:
        self.sector, self.functions = sector, functions
        self._known: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._known:
            self._known[name] = self._energy() if name == "E" else self._coefficient(name[0], int(name[1:]))
        return self._known[name]

    def _coefficient(self, letter: str, power: int) -> Any:
        sector, functions = self.sector, self.functions
        if letter == "q":
            value = functions.one if power == sector.magnons else functions.coordinates[power]
            return value / 2 ** (sector.magnons - power)
        scale = (sector.dual_degree - sector.magnons) * 2 ** (sector.length - power)
        return functions.quadratic(self._transfer[power]) / scale

    def _energy(self) -> Any:
        """E = i·T′(i)/T(i) − N/2 in u, which holds for singular solutions too. T(i)·T(−i) = 4^N."""
        sector, functions = self.sector, self.functions
        slope = [power * value for power, value in enumerate(self._transfer)][1:]
        (a, b), (c, d) = (map(functions.quadratic, _at_i(values)) for values in (self._transfer, slope))
        scale = (sector.dual_degree - sector.magnons) ** 2 * 4**sector.length
        return (functions.multiply(b, c) - functions.multiply(a, d)) / scale - functions.one * sector.length / 2

    @cached_property
    def _transfer(self) -> list[fmpz_mpoly]:
        """The coefficients of (K−M)·T(u) = [P(u+2i)Q(u−2i) − P(u−2i)Q(u+2i)] / 2i."""
        sector = self.sector
        names = wronskian_system(sector).unknowns
        ring = fmpz_mpoly_ctx.get(names, "lex")
        named = dict(zip(names, ring.gens(), strict=True)) | {f"q{sector.magnons}": 1, f"p{sector.dual_degree}": 1}
        coefficients = [ring.constant(0)] * (sector.length + 1)
        for a in range(sector.dual_degree + 1):
            for b in range(sector.magnons + 1):
                for power, weight in bracket(a, b):
                    term = named.get(f"p{a}", 0) * named[f"q{b}"]
                    coefficients[power] = coefficients[power] + weight * 2 ** (a + b - power) * term
        return coefficients


class XXZObservables(Observables):
    """The same on another chain, over ℚ. Coefficients are those of powers of the chain's own variable."""

    def _coefficient(self, letter: str, power: int) -> Any:
        values = self._q if letter == "q" else self._t
        return values[power] if power < len(values) else 0 * self.functions.one

    def _energy(self) -> Any:
        above, below = xxz_model(self.sector).exact_energy(self._q, lambda: self._t, self.functions.multiply)
        if self.functions.zeros(below):
            raise IncompleteError(
                f"the exact formula of the energy fails on a singular state of the {self.sector.chain}"
            )
        return self.functions.divide(above, below)

    @cached_property
    def _q(self) -> list[Any]:
        """Of the monic Q in v = A·y + B, from the system's Q in y."""
        (scale, shift), magnons = self.sector.model.outer_variable(), self.sector.magnons
        powers = [fmpq_poly([-shift, 1]) ** power * scale ** (magnons - power) for power in range(magnons + 1)]
        return _combined(powers, [*self.functions.coordinates[:magnons], self.functions.one])

    @cached_property
    def _t(self) -> list[Any]:
        """By long division of T·Q, from the top."""
        magnons = self.sector.magnons
        descending: list[Any] = []
        for value in reversed(_combined(xxz_model(self.sector).exact_kernels()[0], self._q)[magnons:]):
            descending.append(value - self.functions.dot(self._q[:magnons][::-1], descending[::-1]))
        return descending[::-1]


def _combined(polynomials: Sequence[fmpq_poly], values: Sequence[Any]) -> list[Any]:
    """The coefficients of the sum of the polynomials, each times a function."""
    pairs = list(zip(polynomials, values, strict=True))
    return [sum(value * row[power] for row, value in pairs) for power in range(max(map(len, polynomials)))]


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


def _at_i(coefficients: list[Any]) -> tuple[Any, Any]:
    signed = [value * (-1) ** (power // 2) for power, value in enumerate(coefficients)]
    return sum(signed[::2]), sum(signed[1::2])
