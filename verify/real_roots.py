"""Proved real solutions of the logarithmic Bethe equations, for hundreds of roots.

F_j = N·arctan(2λ_j) − Σ_k arctan(λ_j − λ_k) − π·I_j has the Jacobian G. If ‖I − Y·G‖ ≤ κ < 1 all over a
cube, then a point m of the cube lies within ‖Y·F(m)‖/(1 − κ) of its only solution, provided that this
distance keeps inside it. So one matrix product, at low precision, serves for any number of digits.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import prod

import numpy as np
from flint import acb, arb, arb_mat, ctx, fmpq

from bethecert.algebra.errors import IncompleteError

_LOW_BITS = 96
_RADIUS_BITS = 64


class RealSolution:
    """A cube with exactly one solution, whose roots are distinct. The constructor raises IncompleteError
    unless it can prove that. `inverse` is any approximate inverse of the Jacobian."""

    def __init__(self, length: int, numbers: Sequence[Fraction], roots: Sequence[float], inverse: np.ndarray) -> None:
        self.length, self.numbers = length, [fmpq(number.numerator, number.denominator) for number in numbers]
        self.inverse = arb_mat(len(roots), len(roots), inverse.ravel().tolist())
        self.point, self.accuracy = [arb(root) for root in roots], 30
        self._improve(_LOW_BITS)
        self.centre, self.radius = self.point, arb((1, -_RADIUS_BITS))
        with ctx.workprec(_LOW_BITS):
            cube = [root + arb(0, self.radius) for root in self.centre]
            spread = (arb_mat(len(cube), len(cube), 1) - self.inverse * self._jacobian(cube)).tolist()
            contracts = all(sum(map(abs, row)) < 0.5 for row in spread)
            # The sums of arctangents fix the branch: on the cube, F is then the principal argument below.
            on_branch = all(abs(self._by_arctangents(cube, index)) < 1 for index in range(len(cube)))
            if not (contracts and on_branch and all(low < high for low, high in pairwise(cube))):
                raise IncompleteError("no real solution with these quantum numbers could be proved")
        self.enclose(_LOW_BITS)

    def enclose(self, bits: int) -> list[arb]:
        """Balls around the roots, with radii of about 2^−bits."""
        self._improve(bits)
        with ctx.workprec(bits + self._guard):
            steps = (self.inverse * self._residual(self.point)).entries()
            distance = 2 * sum(map(abs, steps), arb(0)).upper()
            if not all(abs(a - b) + distance < self.radius for a, b in zip(self.point, self.centre, strict=True)):
                raise IncompleteError("no real solution with these quantum numbers could be proved")
            return [root + arb(0, distance) for root in self.point]

    @property
    def _guard(self) -> int:
        return 64 + len(self.point)  # a long product of complex balls loses up to half a bit a factor

    def _improve(self, bits: int) -> None:
        """Newton's method, with each linear system solved by repeated use of the approximate inverse."""
        while self.accuracy < bits:
            goal = bits
            while goal > 2 * self.accuracy - 12:
                goal = goal // 2 + 6
            goal = max(goal, self.accuracy + 1)
            with ctx.workprec(goal + self._guard):
                rest = self._residual(self.point).mid()
            with ctx.workprec(goal - self.accuracy + 64):
                slopes, step = self._jacobian(self.point).mid(), arb_mat(len(self.point), 1)
                for _ in range(2 + (goal - self.accuracy) // 20):
                    change = (self.inverse * rest).mid()
                    step, rest = (step + change).mid(), (rest - slopes * change).mid()
                    if all(abs(value) < arb((1, -goal - 16)) for value in change.entries()):
                        break
            with ctx.workprec(goal + 32):
                self.point = [(root - change).mid() for root, change in zip(self.point, step.entries(), strict=True)]
            self.accuracy = goal

    def _by_arctangents(self, roots: Sequence[arb], index: int) -> arb:
        root = roots[index]
        scattering = sum((root - other).atan() for other in roots)
        return self.length * (2 * root).atan() - scattering - arb.pi() * self.numbers[index]

    def _residual(self, roots: Sequence[arb]) -> arb_mat:
        """F, as the argument of (1 + 2iλ_j)^N · ∏(1 − i(λ_j − λ_k)) · exp(−iπI_j)."""
        shifts = [acb(1, other) for other in roots]
        values = []
        for root, number in zip(roots, self.numbers, strict=True):
            own = acb(0, root)
            phase = acb(1, 2 * root) ** self.length * prod([shift - own for shift in shifts]) * acb(-number).exp_pi_i()
            values.append(phase.arg())
        return arb_mat(len(values), 1, values)

    def _jacobian(self, roots: Sequence[arb]) -> arb_mat:
        rows = [[arb(0)] * len(roots) for _ in roots]
        for j, root in enumerate(roots):
            for k in range(j):
                gap = root - roots[k]
                rows[j][k] = rows[k][j] = 1 / (1 + gap * gap)
        for j, root in enumerate(roots):
            rows[j][j] = 2 * self.length / (1 + 4 * root * root) - sum(rows[j])
        return arb_mat(len(roots), len(roots), [value for row in rows for value in row])
