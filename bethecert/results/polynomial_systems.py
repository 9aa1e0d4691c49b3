"""What `ideal` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from bethecert.algebra.chains.chain import HEISENBERG, mention
from bethecert.results.system_text import Equation, export
from bethecert.results.vocabulary import ChainArgument, OfChain

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, kw_only=True, repr=False)
class Ideal(OfChain):
    """A square system with integer coefficients, whose q0, q1, ... are coefficients of powers of `variable`.

    An equation is a tuple of terms (exponents, coefficient). `dimension` is the number of solutions, counted
    with multiplicity.
    """

    length: int
    magnons: int
    system: str
    unknowns: tuple[str, ...]
    weights: tuple[int, ...]
    dimension: int
    equations: tuple[Equation, ...] = field(repr=False)
    chain: ChainArgument = HEISENBERG
    variable: str = field(default="u = 2 lambda", repr=False)

    __eq__ = OfChain.__eq__

    def export(self, format: str) -> str:
        """The system for singular, macaulay2, msolve, bertini, phc, mathematica or latex."""
        chain = mention(self.chain, "{chain},") or "Heisenberg chain"
        title = (
            f"The {self.system} system of the {chain} with N = {self.length}, M = {self.magnons}, "
            f"in {self.variable}: {self.dimension} solutions with multiplicity."
        )
        return export(format, title, self.unknowns, self.weights, self.equations)

    def to_sympy(self) -> list[sympy.Poly]:
        """The equations, with the unknowns as their generators."""
        import sympy

        symbols = [sympy.Symbol(name) for name in self.unknowns]
        return [sympy.Poly.from_dict(dict(equation), *symbols) for equation in self.equations]
