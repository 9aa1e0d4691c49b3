"""The paper's Bethe polynomials in the roots λ, kept as products, and their reduced form for singular solutions."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

from flint import acb

from bethecert.algebra.sector import Sector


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
        return [prod(self._factors(roots, k, 1)) - prod(self._factors(roots, k, -1)) for k in range(len(roots))]

    def slopes(self, roots: Sequence[acb]) -> list[acb]:
        """The Jacobian at these balls, row after row."""
        size, power = len(roots), self.sector.length - self.paired
        entries = [acb(0)] * size**2
        for k, root in enumerate(roots):
            for sign in (1, -1):
                factors = self._factors(roots, k, sign)
                rests = [sign * prod(factors[:place] + factors[place + 1 :]) for place in range(len(factors))]
                entries[k * size + k] += sum(rests[1:]) + rests[0] * power * (root + acb(0, sign / 2)) ** (power - 1)
                for j, rest in zip((j for j in range(size) if j != k), rests[1:], strict=False):
                    entries[k * size + j] -= rest
        return entries

    def _factors(self, roots: Sequence[acb], k: int, sign: int) -> list[acb]:
        """The power, the factor of each other root, and that of the pair."""
        root, shift = roots[k], acb(0, sign)
        others = [root - other - shift for j, other in enumerate(roots) if j != k]
        pair = [root - 1.5 * shift] if self.paired else []
        return [(root + shift / 2) ** (self.sector.length - self.paired), *others, *pair]
