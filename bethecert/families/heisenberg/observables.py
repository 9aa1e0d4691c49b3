"""The energy and the coefficients of Q and T as exact functions on the states, and the bounds on their heights."""

from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import bracket
from bethecert.algebra.sums.observables import Height, Observables
from bethecert.families.heisenberg.systems import wronskian_system


class HeisenbergObservables(Observables):
    """Coefficients are those of powers of λ."""

    @staticmethod
    def heights(sector: Sector) -> dict[str, Height]:
        """Those of E and T. docs/exact.md has the proofs."""
        length = sector.length
        largest = 2**length * (2**length + 1) * 3**sector.magnons  # of T(2ix + i)/(2i)^N where |x| ≤ 1
        known = {
            f"t{power}": Height(2 ** (length - power), Fraction(2**power * largest)) for power in range(length + 1)
        }
        return known | {"E": Height(2, Fraction(largest**2 + length, 2))}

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


def _at_i(coefficients: list[Any]) -> tuple[Any, Any]:
    signed = [value * (-1) ** (power // 2) for power, value in enumerate(coefficients)]
    return sum(signed[::2]), sum(signed[1::2])
