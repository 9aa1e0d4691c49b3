"""Newton's method on hundreds of real roots, with one matrix inverse, in doubles."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx

from bethecert.homotopy.real_roots.logarithmic import Reals
from bethecert.verify.real_roots import RADIUS_BITS

_CHORD_BITS = 160
"""So many bits are gained faster with the Jacobian in doubles than with a new one in Arb."""


class Refining(ABC):
    """Real roots in a proved cube, which Newton's method refines to any number of bits."""

    mirrored = False

    @abstractmethod
    def make_cube(self) -> Any:
        """The proof around `point`, with an `inverse` and a method `enclose`."""

    @abstractmethod
    def residual(self) -> arb_mat:
        """The equations at `point`."""

    @abstractmethod
    def jacobian(self) -> arb_mat:
        """Their Jacobian there."""

    def start(self, roots: Reals, inverse: Reals, guard: int) -> None:
        """Prove a solution beside these roots, or raise IncompleteError. `guard` is the bits that F loses."""
        self.inverse, self.guard = inverse, guard
        self.point, self.accuracy = [arb(root) for root in roots.tolist()], 30
        self._improve(RADIUS_BITS + 24)
        self.cube = self.make_cube()
        self.balls, self.bits = self.point, 0
        self.enclose(RADIUS_BITS + 24)

    def enclose(self, bits: int) -> list[arb]:
        """Balls around the roots, with radii of about 2^−bits."""
        if bits > self.bits:
            self._improve(bits)
            with ctx.workprec(bits + self.guard):
                self.balls, self.bits = self.cube.enclose(self.point), bits
        return self.balls

    def _improve(self, bits: int) -> None:
        while self.accuracy < bits:
            if bits - self.accuracy <= _CHORD_BITS:
                steps, reached = self._chord_step()
            else:
                reached = bits
                while reached > max(2 * self.accuracy - 12, self.accuracy + 32):
                    reached = (reached + 1) // 2 + 6
                steps = self._newton_step(reached)
            with ctx.workprec(reached + self.guard):
                point = [root - step for root, step in zip(self.point, steps, strict=True)]
                if self.mirrored:
                    point = [(low - high) / 2 for low, high in zip(point, reversed(point), strict=True)]
            self.point, self.accuracy = [root.mid() for root in point], reached

    def _chord_step(self) -> tuple[list[arb], int]:
        """A step with the inverse in doubles, and the accuracy that its size promises."""
        with ctx.workprec(self.accuracy + 64 + self.guard):
            unit = arb((1, -self.accuracy))
            scaled = [float(value / unit) for value in self.residual().entries()]
            steps = self.inverse @ np.array(scaled)
            gain = 32 - np.log2(np.abs(steps).max(initial=2.0**-32))
            return [unit * step for step in steps.tolist()], self.accuracy + int(max(8, gain))

    def _newton_step(self, goal: int) -> list[arb]:
        """The linear system is solved by repeated use of the inverse in doubles."""
        size = len(self.point)
        with ctx.workprec(goal + self.guard):
            rest = self.residual().mid()
        with ctx.workprec(goal - self.accuracy + 64):
            slopes, step = self.jacobian().mid(), arb_mat(size, 1)
            for _ in range(2 + (goal - self.accuracy) // 20):
                change = (self.cube.inverse * rest).mid()
                step, rest = (step + change).mid(), (rest - slopes * change).mid()
                if all(abs(value) < arb((1, -goal - 16)) for value in change.entries()):
                    break
        return list(step.entries())
