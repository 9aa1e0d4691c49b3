"""A state with real roots, from its quantum numbers."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import prod

import numpy as np
from flint import acb, acb_poly, arb, arb_mat, arb_poly, fmpq

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.labels.tableau import tableau_of_single_strings
from bethecert.describing.describe import Ranked, from_zeros, transfer_text, with_enough_bits
from bethecert.describing.request import Request
from bethecert.describing.symmetry import Symmetry
from bethecert.homotopy.real_roots.logarithmic import gaudin_matrix, solve_real
from bethecert.states.refining import Refining
from bethecert.verify.real_roots import RealCube, residual


class RealSolution(Refining):
    """The proved solution with these ascending quantum numbers. The constructor raises IncompleteError otherwise."""

    def __init__(self, length: int, numbers: Sequence[Fraction]) -> None:
        self.length, self.numbers = length, numbers
        self.mirrored = all(low == -high for low, high in zip(numbers, reversed(numbers), strict=True))
        roots = solve_real(length, np.array(numbers, float))
        inverse = np.linalg.inv(gaudin_matrix(length, roots)).astype(np.float64)
        self.start(roots, inverse, 96 + len(numbers) // 32 + 2 * length.bit_length())

    def make_cube(self) -> RealCube:
        return RealCube(self.length, self.numbers, self.point, self.inverse)

    def residual(self) -> arb_mat:
        return residual(self.length, [fmpq(*number.as_integer_ratio()) for number in self.numbers], self.point)

    def jacobian(self) -> arb_mat:
        roots, one = self.point, arb(1)
        rows = [[arb(0)] * len(roots) for _ in roots]
        for j, root in enumerate(roots):
            for k in range(j):
                gap = root - roots[k]
                rows[j][k] = rows[k][j] = one / (one + gap * gap)
        for j, root in enumerate(roots):
            rows[j][j] = 2 * self.length / (1 + 4 * root * root) - sum(rows[j])
        return arb_mat(len(roots), len(roots), [value for row in rows for value in row])


def real_solution(length: int, numbers: Sequence[Fraction]) -> RealSolution:
    """The proved solution with these quantum numbers, which are in ascending order."""
    return RealSolution(length, numbers)


def describe_real(sector: Sector, numbers: Sequence[Fraction], solution: RealSolution, request: Request) -> Ranked:
    """The real-root state, under the tableau of its quantum numbers."""
    lowest = -Fraction(sector.length - sector.magnons - 1, 2)
    word = tableau_of_single_strings(sector.length, [int(number - lowest) - at for at, number in enumerate(numbers)])
    symmetric = solution.cube.is_symmetric
    symmetry = (Symmetry.CONJUGATE | Symmetry.MIRROR).closed() if symmetric else Symmetry.CONJUGATE
    again = _Coefficients(sector.length, numbers)
    later = None if request.needs_t else partial(transfer_text, sector, "regular", again, request.digits, symmetry)

    def attempt(bits: int) -> Ranked:
        zeros, q = _zeros_and_q(solution, bits)
        return from_zeros(sector, "regular", q, zeros, request, word, symmetry, later)

    # The coefficients of Q cancel between positive and negative roots, unless those pair off exactly.
    spare = None if request.needs_t else 0 if symmetric else sector.magnons // 2
    return with_enough_bits(sector, request, attempt, spare)


def _zeros_and_q(solution: RealSolution, bits: int) -> tuple[list[acb], acb_poly]:
    zeros = [2 * root for root in solution.enclose(bits)]
    if not solution.cube.is_symmetric:
        return list(map(acb, zeros)), acb_poly(arb_poly.from_roots(zeros))
    half, odd = divmod(len(zeros), 2)
    zeros[half : half + odd] = [arb(0)] * odd
    q = prod((arb_poly([-zero * zero, 0, 1]) for zero in zeros[:half]), start=arb_poly([0] * odd + [1]))
    return list(map(acb, zeros)), acb_poly(q)


class _Coefficients:
    """Encloses Q, from a proof of its own, so that a result does not hold on to large matrices."""

    def __init__(self, length: int, numbers: Sequence[Fraction]) -> None:
        self.length, self.numbers = length, numbers
        self.solution: RealSolution | None = None

    def __call__(self, bits: int) -> list[acb]:
        self.solution = self.solution or RealSolution(self.length, self.numbers)
        return list(_zeros_and_q(self.solution, bits)[1].coeffs()[:-1])
