"""The logarithmic Bethe equations of the paper's chain: F_j = N·arctan(2λ_j) − Σ_k arctan(λ_j − λ_k) − π·I_j."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import acb, arb, arb_mat

from bethecert.algebra.chains.parameters import ball
from bethecert.homotopy.real_roots.logarithmic import Reals
from bethecert.verify.real_roots import UNIT

_SWEEPS = 2000


class RapidityCounting(NamedTuple):
    """Its counting function, in doubles."""

    length: int
    tolerance: float = 1e-10

    def guess(self, numbers: Reals) -> Reals:
        """By iterating each equation for its own root."""
        roots = np.zeros(len(numbers))
        for _ in range(_SWEEPS):
            before = roots
            roots = np.tan((np.pi * numbers + np.arctan(roots[:, None] - roots).sum(axis=1)) / self.length) / 2
            if np.allclose(roots, before, rtol=1e-4, atol=1e-6):
                break
        return roots

    def linearised(self, roots: Reals) -> tuple[Reals, Reals]:
        values = self.length * np.arctan(2 * roots) - np.arctan(roots[:, None] - roots).sum(axis=1)
        return values, _gaudin_matrix(self.length, roots)[0]


class RapidityEquations:
    """F in ball arithmetic, as `verify/real_roots.py` needs it."""

    must_ascend = True

    def __init__(self, length: int, numbers: Sequence[Fraction]) -> None:
        self.length, self.numbers = length, numbers
        self.is_odd = list(numbers) == [-number for number in reversed(numbers)]

    def terms(self, roots: Sequence[arb]) -> Iterator[tuple[arb, list[acb]]]:
        """D_jk = 1 + i(λ_j − λ_k)."""
        shifts = [acb(0, root) for root in roots]
        for root, drive in zip(roots, self._drives(roots), strict=True):
            own = acb(1, root)
            yield drive, [own - shift for shift in shifts]

    def values(self, roots: Sequence[arb]) -> list[arb]:
        values = self._drives(roots)
        for j, root in enumerate(roots):
            for k in range(j):
                angle = (root - roots[k]).atan()
                values[j] -= angle
                values[k] += angle
        return values

    def jacobian(self, roots: Sequence[arb]) -> arb_mat:
        one, rows = arb(1), [[arb(0)] * len(roots) for _ in roots]
        for j, root in enumerate(roots):
            for k in range(j):
                gap = root - roots[k]
                rows[j][k] = rows[k][j] = one / (one + gap * gap)
        for j, root in enumerate(roots):
            rows[j][j] = 2 * self.length / (1 + 4 * root * root) - sum(rows[j])
        return arb_mat(len(roots), len(roots), [value for row in rows for value in row])

    def rounded_jacobian(self, cube: Sequence[arb]) -> tuple[Reals, Reals]:
        """The points of the cube are within `reach` of the doubles here. That moves each term of G by a factor of at
        most exp(2·reach). Rounding costs 8 units for a term, one for each summand of the diagonal, and 4 are spare."""
        roots = np.array([float(root) for root in cube])
        reach = max((float(abs(root - float(root)).upper()) for root in cube), default=0)
        with np.errstate(all="ignore"):
            slopes, sizes = _gaudin_matrix(self.length, roots)
            return slopes, np.expm1(2 * reach + (len(roots) + 12) * UNIT) * sizes

    def _drives(self, roots: Sequence[arb]) -> list[arb]:
        rows = zip(roots, self.numbers, strict=True)
        return [self.length * (2 * root).atan() - arb.pi() * ball(number) for root, number in rows]


def _gaudin_matrix(length: int, roots: Reals) -> tuple[Reals, Reals]:
    """G, and for each row the sum of the sizes of its terms."""
    kernel = 1 / (1 + (roots[:, None] - roots) ** 2) - np.eye(len(roots))
    drive, scattering = 2 * length / (1 + 4 * roots**2), kernel.sum(axis=1)
    return kernel + np.diag(drive - scattering), drive + 2 * scattering
