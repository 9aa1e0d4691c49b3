"""The Bethe equations of an XXZ chain in the phases x = exp(ip), kept as products."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod

from flint import acb

from bethecert.algebra.chains.sector import Sector
from bethecert.families.xxz.identity import Side
from bethecert.families.xxz.model import model as xxz_model


@dataclass(frozen=True)
class PhaseEquations:
    """The left side less the right, for each root. They hold at every parameter, degenerate ones included."""

    sector: Sector

    @property
    def unknowns(self) -> tuple[str, ...]:
        """Their names."""
        return tuple(f"x{index}" for index in range(self.sector.magnons))

    def values(self, phases: Sequence[acb]) -> list[acb]:
        """The polynomials at these balls."""
        return self.homogeneous([(phase, acb(1)) for phase in phases])

    def homogeneous(self, weights: Sequence[tuple[acb, acb]]) -> list[acb]:
        """The same at the phases a/b, with the denominators cleared, so that it is finite at λ = i/2 too."""

        def product(side: Side, j: int) -> acb:
            (a, b), others = weights[j], [*weights[:j], *weights[j + 1 :]]
            own = [(f[0] * b + f[1] * a) ** power for f, power in side.own]
            shared = [(f[0] * b + f[1] * a) * d + (f[2] * b + f[3] * a) * c for c, d in others for f in side.shared]
            return prod(own + shared)

        left, right = xxz_model(self.sector).sides()
        return [product(left, j) - product(right, j) for j in range(len(weights))]

    def slopes(self, phases: Sequence[acb]) -> list[acb]:
        """The Jacobian at these balls, row after row."""
        size = len(phases)
        entries = [acb(0)] * size**2
        for sign, side in zip((1, -1), xxz_model(self.sector).sides(), strict=True):
            for j in range(size):
                factors = list(_factors(side, phases, j))
                before, after = [acb(sign)], [acb(1)]
                for (first, *_), (last, *_) in zip(factors, reversed(factors), strict=True):
                    before.append(before[-1] * first)
                    after.append(after[-1] * last)
                for place, (_, by_own, k, by_other) in enumerate(factors):
                    rest = before[place] * after[-2 - place]
                    entries[j * size + j] += rest * by_own
                    entries[j * size + k] += rest * by_other
        return entries


def _factors(side: Side, phases: Sequence[acb], j: int) -> Iterator[tuple[acb, acb, int, acb]]:
    """Each factor of equation j: its value, its slope in xⱼ, the other root k in it, and its slope in xₖ."""
    x = phases[j]
    for f, power in side.own:
        base = f[0] + f[1] * x
        yield base**power, power * f[1] * base ** (power - 1), j, acb(0)
    for k, other in enumerate(phases):
        for f in side.shared if k != j else ():
            yield f[0] + f[1] * x + (f[2] + f[3] * x) * other, f[1] + f[3] * other, k, f[2] + f[3] * x
