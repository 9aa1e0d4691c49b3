"""Proved real solutions of logarithmic Bethe equations, for hundreds of roots.

F_j = d_j − Σ_k arg D_jk has the Jacobian G. If ‖I − Y·G‖ ≤ 1/2 all over a cube, then a point m of the cube lies within
2‖Y·F(m)‖ of its only solution, provided that this distance keeps inside it. So one matrix product, in doubles, serves
for any number of digits.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import prod
from typing import Protocol

import numpy as np
from flint import acb, arb, arb_mat, ctx
from numpy.typing import NDArray

from bethecert.algebra.errors import IncompleteError

RADIUS_BITS = 64
UNIT = 2.0**-53

_FAILURE = "no state with real momenta and these quantum numbers could be proved"


class Logarithmic(Protocol):
    """A family's F, for given quantum numbers. Functions of balls return enclosures, at the current precision."""

    is_odd: bool
    """True promises that to reverse and negate the roots does the same to F."""
    must_ascend: bool
    """Whether a solution counts only if its roots ascend."""

    def terms(self, roots: Sequence[arb], /) -> Iterator[tuple[arb, list[acb]]]:
        """For each j, d_j and the D_jk."""

    def values(self, roots: Sequence[arb], /) -> list[arb]:
        """F itself. Balls on which an argument meets its cut make it wider than 2."""

    def jacobian(self, roots: Sequence[arb], /) -> arb_mat:
        """G."""

    def rounded_jacobian(self, cube: Sequence[arb], /) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """A matrix of doubles, and for each row a bound on its summed distances from G, all over the cube."""


class Cube:
    """A cube that holds at most one solution. The constructor raises IncompleteError unless it can prove that.

    `inverse` is any matrix Y.
    """

    def __init__(self, equations: Logarithmic, centre: Sequence[arb], inverse: NDArray[np.float64]) -> None:
        self.equations, self.centre, self.radius = equations, [root.mid() for root in centre], arb((1, -RADIUS_BITS))
        with ctx.workprec(RADIUS_BITS):
            cube = [root + arb(0, self.radius) for root in self.centre]
            # On the cube, F is then smooth, and is the principal argument that `residual` takes.
            on_branch = all(abs(value) < 1 for value in equations.values(cube))
            contracts = contraction(inverse, *equations.rounded_jacobian(cube)) < 0.49
        in_order = not equations.must_ascend or all(low < high for low, high in pairwise(cube))
        if not (on_branch and contracts and in_order):
            raise IncompleteError(_FAILURE)
        self.inverse = arb_mat(len(cube), len(cube), inverse.ravel().tolist())

    @property
    def is_symmetric(self) -> bool:
        """Whether the cube and the equations are their own mirror images, and so the solution too."""
        pairs = zip(self.centre, reversed(self.centre), strict=True)
        return self.equations.is_odd and all((low + high).is_zero() for low, high in pairs)

    def enclose(self, near: Sequence[arb]) -> list[arb]:
        """Balls around a point that hold the cube's solution. Raises IncompleteError unless it has one."""
        point = [root.mid() for root in near]
        steps = (self.inverse * residual(self.equations, point)).entries()
        distance = 2 * sum(map(abs, steps), arb(0)).upper()
        if not all(abs(a - b) + distance < self.radius for a, b in zip(point, self.centre, strict=True)):
            raise IncompleteError(_FAILURE)
        return [root + arb(0, distance) for root in point]


def contraction(inverse: NDArray[np.float64], slopes: NDArray[np.float64], errors: NDArray[np.float64]) -> float:
    """A bound on the row sums of |I − Y·G|, but for its own rounding, if G is within `errors` of `slopes`.

    Rounding in the product costs a unit for each summand.
    """
    with np.errstate(all="ignore"):
        spread = np.abs(np.eye(len(slopes)) - inverse @ slopes).sum(axis=1)
        rounding = len(slopes) * UNIT * np.abs(slopes).sum(axis=1)
        return float((spread + np.abs(inverse) @ (errors + rounding)).max(initial=0))


def residual(equations: Logarithmic, roots: Sequence[arb]) -> arb_mat:
    """F modulo 2π, which takes only one argument for each root."""
    values = []
    for drive, row in equations.terms(roots):
        # In groups, since a running product of complex balls loses up to half a bit a factor.
        groups = (prod(row[start : start + 32]) for start in range(0, len(row), 32))
        values.append((acb(0, drive).exp() / prod(groups)).arg())
    return arb_mat(len(values), 1, values)
