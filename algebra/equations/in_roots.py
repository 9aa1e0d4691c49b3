"""The paper's Bethe polynomials in the roots λ, kept as products, and their reduced form for singular solutions."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

from flint import acb

from bethecert.algebra.chains.sector import Sector

_SHIFTS = ((acb(0, 1), acb(0, 0.5)), (acb(0, -1), acb(0, -0.5)))
"""s and s/2, for s = i and s = −i."""


@dataclass(frozen=True)
class RootEquations:
    """f_k = A_k(i) − A_k(−i), with A_k(s) = (λ_k + s/2)^N ∏_(j≠k) (λ_k − λ_j − s).

    If `paired`, the unknowns are the M − 2 roots beside ±i/2, and (λ_k + s/2)^(N−1) (λ_k − 3s/2) takes the
    place of the power.
    """

    sector: Sector
    paired: bool

    @property
    def unknowns(self) -> tuple[str, ...]:
        """Their names."""
        return tuple(f"l{index}" for index in range(self.sector.magnons - 2 * self.paired))

    def values(self, roots: Sequence[acb]) -> list[acb]:
        """The polynomials at these balls."""
        power, values = self.sector.length - self.paired, []
        for k, root in enumerate(roots):
            above, below = (prod(self._factors(roots, k, s), start=(root + half) ** power) for s, half in _SHIFTS)
            values.append(above - below)
        return values

    def slopes(self, roots: Sequence[acb]) -> list[acb]:
        """The Jacobian at these balls, row after row."""
        power, entries = self.sector.length - self.paired, []
        for k, root in enumerate(roots):
            sides = []
            for s, half in _SHIFTS:
                # A_k without each factor in turn, the power counting as the first, times that factor's slope.
                lower = (root + half) ** (power - 1)
                rests, value = [lower * power], lower * (root + half)
                for factor in self._factors(roots, k, s):
                    rests, value = [*[rest * factor for rest in rests], value], value * factor
                sides.append(rests)
            negated = [below - above for above, below in zip(*sides, strict=True)]
            entries += [*negated[1 : k + 1], -sum(negated[1:], negated[0]), *negated[k + 1 : len(roots)]]
        return entries

    def _factors(self, roots: Sequence[acb], k: int, s: acb) -> list[acb]:
        """The factor of each other root, and then that of the pair."""
        others = [roots[k] - other - s for j, other in enumerate(roots) if j != k]
        return [*others, roots[k] - 1.5 * s] if self.paired else others
