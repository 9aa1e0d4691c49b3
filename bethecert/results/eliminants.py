"""What `eliminant` returns."""

from __future__ import annotations

from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING, Any

from flint import fmpz, fmpz_poly

from bethecert.algebra.chains.chain import HEISENBERG
from bethecert.results.vocabulary import ChainArgument, OfChain, json_head

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Eliminant(OfChain):
    """The primitive polynomial over ℤ with one zero for each physical state: the value of `variable` there.

    `factors` holds each irreducible factor, constant term first, with its multiplicity.
    """

    length: int
    magnons: int
    variable: str
    factors: tuple[tuple[tuple[int, ...], int], ...]
    chain: ChainArgument = HEISENBERG

    @property
    def coefficients(self) -> tuple[int, ...]:
        """Of the whole polynomial, constant term first."""
        powers = (fmpz_poly(list(factor)) ** power for factor, power in self.factors)
        return tuple(map(int, prod(powers, start=fmpz_poly([1])).coeffs()))

    def to_sympy(self) -> sympy.Expr:
        """The product of the factors, in a symbol named `variable`."""
        import sympy

        symbol = sympy.Symbol(self.variable)
        return sympy.Mul(*(sympy.Poly(factor[::-1], symbol).as_expr() ** power for factor, power in self.factors))

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints. Coefficients are strings, since they outgrow JSON readers."""
        factors = [
            {"coefficients": [str(fmpz(value)) for value in factor], "multiplicity": power}
            for factor, power in self.factors
        ]
        return json_head("bethecert-eliminant", self.chain) | {
            "hamiltonian": self.chain.hamiltonian,
            "length": self.length,
            "magnons": self.magnons,
            "variable": self.variable,
            "factors": factors,
        }

    def __str__(self) -> str:
        texts = [(fmpz_poly(list(factor)).str(var=self.variable), power) for factor, power in self.factors]
        texts = [(_tidy(text), power) for text, power in texts]
        return " *\n".join(f"({text})" + (f"^{power}" if power > 1 else "") for text, power in texts)


def _tidy(text: str) -> str:
    """Flint writes a negative term as "+ (-3)*x"."""
    return text.replace("+ (-", "- ").replace(")", "").replace("- 1*", "- ")
