"""Proved real solutions of the logarithmic Bethe equations of an XXZ ring, or of an open chain with free ends.

With θ = π − p and D(a, b) = cos((a + b)/2) + Δ·exp(i(a − b)/2), the equations F_j = 0 have

    ring:   F_j = (N·θ_j + φ)/2 − Σ arg D(θ_j, θ_k) − π·I_j
    open:   F_j = (N + 1)·θ_j − 2·arg(1 + Δ·exp(iθ_j)) − Σ [arg D(θ_j, θ_k) + arg D(θ_j, −θ_k)] − π·I_j

with sums over k ≠ j. The proof is that of `real_roots`, with ‖I − Y·G‖ ≤ 1/2 shown in ball arithmetic.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod

import numpy as np
from flint import acb, arb, arb_mat, ctx
from numpy.typing import NDArray

from bethecert.algebra.chains.parameters import ball
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.verify.real_roots import RADIUS_BITS

_FAILURE = "no state with real momenta and these quantum numbers could be proved"


class MomentumEquations:
    """F and its Jacobian G, at the current precision."""

    def __init__(self, sector: Sector, numbers: Sequence[Fraction]) -> None:
        self.length, self.chain, self.numbers = sector.length, sector.chain, numbers
        self.signs = (1, -1) if sector.chain.open else (1,)

    def by_arguments(self, angles: Sequence[arb]) -> list[arb]:
        """F itself. A ball that meets the cut of an argument makes it wide."""
        rows = zip(self._drives(angles), self._kernels(angles), strict=True)
        return [drive - sum(value.arg() for _, _, value in row) for drive, row in rows]

    def residual(self, angles: Sequence[arb]) -> arb_mat:
        """F modulo 2π, which takes only one argument for each root."""
        values = []
        for drive, row in zip(self._drives(angles), self._kernels(angles), strict=True):
            # In groups, since a running product of complex balls loses up to half a bit a factor.
            groups = (prod(value for _, _, value in row[start : start + 32]) for start in range(0, len(row), 32))
            values.append((acb(0, drive).exp() / prod(groups)).arg())
        return arb_mat(len(values), 1, values)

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


class MomentumCube:
    """A cube that holds at most one solution. The constructor raises IncompleteError unless it can prove that."""

    def __init__(self, equations: MomentumEquations, centre: Sequence[arb], inverse: NDArray[np.float64]) -> None:
        self.equations, size = equations, len(centre)
        self.centre, self.radius = [angle.mid() for angle in centre], arb((1, -RADIUS_BITS))
        self.inverse = arb_mat(size, size, inverse.ravel().tolist())
        with ctx.workprec(RADIUS_BITS):
            cube = [angle + arb(0, self.radius) for angle in self.centre]
            # On the cube, F is then smooth, and is the principal argument that `residual` takes.
            on_branch = all(abs(value) < 1 for value in equations.by_arguments(cube))
            spread = (arb_mat(size, size, 1) - self.inverse * equations.jacobian(cube)).tolist()
            contracts = all(sum(map(abs, row)) < 0.5 for row in spread)
        if not (on_branch and contracts):
            raise IncompleteError(_FAILURE)

    def enclose(self, near: Sequence[arb]) -> list[arb]:
        """Balls around a point that hold the cube's solution. Raises IncompleteError unless it has one."""
        point = [angle.mid() for angle in near]
        distance = 2 * sum(map(abs, (self.inverse * self.equations.residual(point)).entries()), arb(0)).upper()
        if not all(abs(a - b) + distance < self.radius for a, b in zip(point, self.centre, strict=True)):
            raise IncompleteError(_FAILURE)
        return [angle + arb(0, distance) for angle in point]
