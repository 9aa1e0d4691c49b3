"""The energy and the coefficients of Q and T, as exact functions on the states of a chain with rational equations."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from flint import fmpq_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.sums.observables import Observables
from bethecert.families.xxz.model import model as xxz_model


class XXZObservables(Observables):
    """Over ℚ only. Coefficients are those of powers of the chain's own variable."""

    @staticmethod
    def transfer_shape(sector: Sector) -> tuple[int, bool]:
        """The highest power in T, and whether its coefficients are rational."""
        kernels, is_rational = xxz_model(sector).exact_kernels()
        return max(sector.length, kernels[-1].degree() - sector.magnons), is_rational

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
