"""The logarithmic Bethe equations of an XXZ ring, or of an open chain with free ends.

With θ = π − p and D(a, b) = cos((a + b)/2) + Δ·exp(i(a − b)/2), the equations F_j = 0 have

    ring:   F_j = (N·θ_j + φ)/2 − Σ arg D(θ_j, θ_k) − π·I_j
    open:   F_j = (N + 1)·θ_j − 2·arg(1 + Δ·exp(iθ_j)) − Σ [arg D(θ_j, θ_k) + arg D(θ_j, −θ_k)] − π·I_j

with sums over k ≠ j.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from flint import acb, arb, arb_mat

from bethecert.algebra.chains.parameters import ball
from bethecert.algebra.chains.sector import Sector
from bethecert.homotopy.real_roots.logarithmic import Reals


class AngleEquations:
    """F in ball arithmetic, as `verify/real_roots.py` needs it."""

    is_odd = must_ascend = False

    def __init__(self, sector: Sector, numbers: Sequence[Fraction]) -> None:
        self.length, self.chain, self.numbers = sector.length, sector.chain, numbers
        self.signs = (1, -1) if sector.chain.open else (1,)

    def terms(self, angles: Sequence[arb]) -> Iterator[tuple[arb, list[acb]]]:
        for drive, row in zip(self._drives(angles), self._kernels(angles), strict=True):
            yield drive, [value for _, _, value in row]

    def values(self, angles: Sequence[arb]) -> list[arb]:
        return [drive - sum(value.arg() for value in row) for drive, row in self.terms(angles)]

    def jacobian(self, angles: Sequence[arb]) -> arb_mat:
        """∂/∂a arg D(a, b) = Δ(Δ + cos b)/2|D|², and arg D is antisymmetric."""
        delta, rows = ball(self.chain.delta), []
        drive = [delta * (delta + angle.cos()) / 2 for angle in angles]
        for j, kernels in enumerate(self._kernels(angles)):
            row = [arb(0)] * len(angles)
            end = 1 + delta * acb(0, angles[j]).exp()
            row[j] = self.length - 1 + 2 * (1 / end).real if self.chain.open else arb(self.length) / 2
            for k, sign, value in kernels:
                weight = 1 / (value * value.conjugate()).real
                row[j] -= drive[k] * weight
                row[k] += sign * drive[j] * weight
            rows += row
        return arb_mat(len(angles), len(angles), rows)

    def rounded_jacobian(self, cube: Sequence[arb]) -> tuple[Reals, Reals]:
        """From the balls that hold G all over the cube."""
        rows = self.jacobian(cube).tolist()
        errors = [float(sum((abs(value - float(value)) for value in row), arb(0)).upper()) for row in rows]
        return np.array(rows, float).reshape(len(cube), len(cube)), np.array(errors)

    def _drives(self, angles: Sequence[arb]) -> Iterator[arb]:
        delta, twist = ball(self.chain.delta), ball(self.chain.twist)
        for angle, number in zip(angles, self.numbers, strict=True):
            if self.chain.open:
                yield (self.length + 1) * angle - 2 * (1 + delta * acb(0, angle).exp()).arg() - arb.pi() * ball(number)
            else:
                yield (self.length * angle + twist) / 2 - arb.pi() * ball(number)

    def _kernels(self, angles: Sequence[arb]) -> Iterator[list[tuple[int, int, acb]]]:
        """For each j, every (k, ±1, D(θ_j, ±θ_k))."""
        delta, halves = ball(self.chain.delta), [(angle / 2).sin_cos() for angle in angles]
        for j, (sine, cosine) in enumerate(halves):
            by_cosine, by_sine = acb((1 + delta) * cosine, delta * sine), acb((delta - 1) * sine, -delta * cosine)
            slopes = [(sign, by_sine * sign) for sign in self.signs]
            yield [
                (k, sign, by_cosine * c + slope * s)
                for k, (s, c) in enumerate(halves)
                if k != j
                for sign, slope in slopes
            ]
