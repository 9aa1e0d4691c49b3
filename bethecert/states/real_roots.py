"""A state with real roots, from its quantum numbers: found in doubles, proved in a cube, and refined to any digits."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb, arb_mat, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError, LimitError
from bethecert.homotopy.real_roots.logarithmic import Reals, solve_real
from bethecert.running.limits import LONGEST_REAL
from bethecert.verify.real_roots import RADIUS_BITS, Cube, residual

_CHORD_BITS = 160
"""So many bits are gained faster with the Jacobian in doubles than with a new one in Arb."""


def check_length(length: int, no_limit: bool, roots: str = "roots") -> None:
    """Raise LimitError if the chain is too long. `roots` may say how large they are."""
    if length > LONGEST_REAL and not no_limit:
        work = f"this state needs up to {length // 2:,} {roots}, and the limit is {LONGEST_REAL} sites"
        raise LimitError(f"{work}; --no-limit (no_limit=True) lifts it")


class RealRoots:
    """The solution of a family's logarithmic equations with these quantum numbers, or the one beside `start`.

    The first use proves it, or raises IncompleteError. A copy or a pickle leaves the proof's large matrices behind.
    """

    def __init__(self, sector: Sector, numbers: Sequence[Fraction], start: Reals | None = None) -> None:
        self.sector, self.numbers, self.start = sector, numbers, start
        self.equations = sector.family.states.equations(sector, numbers)
        self.guard = 96 + len(numbers) // 16 + 2 * sector.length.bit_length()  # the bits that F loses
        self.balls: list[arb] = []
        self.bits = 0

    def __reduce__(self) -> tuple[object, ...]:
        return RealRoots, (self.sector, self.numbers, self.start)

    def enclose(self, bits: int) -> list[arb]:
        """Balls around the roots, with radii of about 2^−bits."""
        cube, bits = self.cube, max(bits, RADIUS_BITS + 24)
        if bits > self.bits:
            self._improve(bits)
            with ctx.workprec(bits + self.guard):
                self.balls, self.bits = cube.enclose(self.point), bits
        return self.balls

    @cached_property
    def cube(self) -> Cube:
        """It holds at most one solution, and `enclose` proves that it holds one."""
        counting, numbers = self.sector.family.states.counting_function(self.sector), np.array(self.numbers, float)
        try:
            with np.errstate(all="ignore"):
                roots = solve_real(counting, numbers) if self.start is None else self.start
                values, slopes = counting.linearised(roots)
                self.inverse = np.linalg.inv(slopes).astype(np.float64)
        except np.linalg.LinAlgError:
            values = np.full(len(numbers), np.nan)
        if not np.allclose(values, np.pi * numbers, rtol=0, atol=1e-7):
            raise IncompleteError("no state with real momenta and these quantum numbers was found")
        self.point, self.accuracy = [arb(root) for root in roots.tolist()], 30
        self._improve(RADIUS_BITS + 24)
        return Cube(self.equations, self.point, self.inverse)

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
                if self.equations.is_odd:
                    point = [(low - high) / 2 for low, high in zip(point, reversed(point), strict=True)]
            self.point, self.accuracy = [root.mid() for root in point], reached

    def _chord_step(self) -> tuple[list[arb], int]:
        """A step with the inverse in doubles, and the accuracy that its size promises."""
        with ctx.workprec(self.accuracy + 64 + self.guard):
            unit = arb((1, -self.accuracy))
            scaled = [float(value / unit) for value in residual(self.equations, self.point).entries()]
            steps = self.inverse @ np.array(scaled)
            gain = 32 - np.log2(np.abs(steps).max(initial=2.0**-32))
            return [unit * step for step in steps.tolist()], self.accuracy + int(max(8, gain))

    def _newton_step(self, goal: int) -> list[arb]:
        """The linear system is solved by repeated use of the inverse in doubles."""
        size = len(self.point)
        with ctx.workprec(goal + self.guard):
            rest = residual(self.equations, self.point).mid()
        with ctx.workprec(goal - self.accuracy + 64):
            slopes, step = self.equations.jacobian(self.point).mid(), arb_mat(size, 1)
            for _ in range(2 + (goal - self.accuracy) // 20):
                change = (self.cube.inverse * rest).mid()
                step, rest = (step + change).mid(), (rest - slopes * change).mid()
                if all(abs(value) < arb((1, -goal - 16)) for value in change.entries()):
                    break
        return list(step.entries())
