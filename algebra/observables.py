"""The energy and the coefficients of Q and T, as exact functions on the solutions of the Wronskian system."""

import re
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from bethecert.algebra.errors import InputError
from bethecert.algebra.functions import Functions
from bethecert.algebra.sector import Sector
from bethecert.algebra.systems import bracket, wronskian_system


def observable_name(text: str, sector: Sector) -> str:
    """ "E", or a name such as "q2" or "t0", from any usual spelling. Raises InputError for other text."""
    if text in ("E", "energy"):
        return "E"
    match = re.fullmatch(r"([qt])_?([0-9]{1,4})", text.lower())
    highest = {"q": sector.magnons, "t": sector.length}
    if match is None or int(match[2]) > highest[match[1]]:
        names = f"E, q0 to q{sector.magnons}, and t0 to t{sector.length}"
        raise InputError(f"unknown quantity {text[:40]!r}: in {sector} there are {names}")
    return f"{match[1]}{int(match[2])}"


class Observables:
    """Functions on the physical states, by name. Coefficients are those of powers of λ."""

    def __init__(self, sector: Sector, functions: Functions) -> None:
        self.sector, self.functions = sector, functions
        self._known: dict[str, fmpq_poly] = {}

    def __getitem__(self, name: str) -> fmpq_poly:
        if name not in self._known:
            self._known[name] = self._energy() if name == "E" else self._coefficient(name[0], int(name[1:]))
        return self._known[name]

    def _coefficient(self, letter: str, power: int) -> fmpq_poly:
        sector, functions = self.sector, self.functions
        if letter == "q":
            value = functions.one if power == sector.magnons else functions.coordinates[power]
            return value / 2 ** (sector.magnons - power)
        scale = (sector.dual_degree - sector.magnons) * 2 ** (sector.length - power)
        return functions.quadratic(self._transfer[power]) / scale

    def _energy(self) -> fmpq_poly:
        """E = i·T′(i)/T(i) − N/2 in u, which holds for singular solutions too. T(i)·T(−i) = 4^N."""
        sector, functions = self.sector, self.functions
        slope = [power * value for power, value in enumerate(self._transfer)][1:]
        (a, b), (c, d) = (map(functions.quadratic, _at_i(values)) for values in (self._transfer, slope))
        scale = (sector.dual_degree - sector.magnons) ** 2 * 4**sector.length
        return (functions.multiply(b, c) - functions.multiply(a, d)) / scale - functions.one * fmpq(sector.length, 2)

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


def _at_i(coefficients: list[Any]) -> tuple[Any, Any]:
    signed = [value * (-1) ** (power // 2) for power, value in enumerate(coefficients)]
    return sum(signed[::2]), sum(signed[1::2])
