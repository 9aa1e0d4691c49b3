"""Krawczyk's test with 212-bit centres, for solutions too ill-conditioned for the fast stage. See docs/wide-proof.md.

A test that fails here proves nothing, and is left to Arb. Certificates are checked without this module.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.equations.systems import System
from bethecert.algebra.expansions import PART_BITS, Points, with_parts
from bethecert.verify.compiled.ball_polynomials import jacobians, residuals
from bethecert.verify.compiled.balls import UNDERFLOW, ComplexBalls, Flags, Reals, sums_of_products
from bethecert.verify.compiled.contraction import approximate_inverse, contracts, likely_radii

PARTS, SLOPE_PARTS = 4, 2
"""Doubles in centres and residuals, and in Jacobians and their inverses."""
MOST_UNKNOWNS = 64
"""Larger systems need more bits than these."""

_NEWTON_STEPS = 2


@np.errstate(all="ignore")
def improve(system: System, points: Points) -> tuple[Points, ComplexBalls]:
    """The points after some of Newton's steps, and exact matrices near the inverse Jacobians. Guarantees nothing."""
    size, centres = points.shape[1], ComplexBalls.of_points(with_parts(points, PARTS), PARTS)
    # Rump's method: an inverse in doubles, however poor, is a preconditioner that gains some 16 digits.
    jacobian = jacobians(system, centres, SLOPE_PARTS)
    first = _rough_inverse(jacobian, size)
    inverse = _product(_rough_inverse(_product(first, jacobian, size), size), first, size).middle()
    for _ in range(_NEWTON_STEPS):
        centres = centres.plus(_product(inverse, residuals(system, centres), size).scaled(-1, -1)).middle()
    return (centres.real.data[:-1] + 1j * centres.imag.data[:-1]).T, inverse


@np.errstate(all="ignore")
def prove_boxes(
    system: System, centres: Points, inverse: ComplexBalls, radii: Reals | None = None
) -> tuple[Reals, Flags]:
    """Radii for these centres, and which of the boxes provably hold exactly one solution.

    The radii are chosen here, as powers of two, unless they are given. `inverse` may be any matrices.
    """
    size, middle, scales = centres.shape[1], ComplexBalls.of_points(centres, PARTS), 1 + np.abs(centres[..., 0])
    shift = _product(inverse, residuals(system, middle), size).most.T + UNDERFLOW
    region = _likely_region(shift, scales)
    slopes = jacobians(system, middle.widened(region.T), SLOPE_PARTS)
    spread = _product(inverse, slopes, size, -np.eye(size).reshape(-1, 1)).most.T.reshape(-1, size, size)
    if radii is None:
        radii = likely_radii(shift, spread, 2.0 ** (-PARTS * PART_BITS) * scales)
    return radii, (radii <= region).all(axis=1) & contracts(shift, spread, radii)


def _likely_region(shift: Reals, scales: Reals) -> Reals:
    return 2.0**-105 * scales + 2.0**15 * shift


def _product(matrices: ComplexBalls, others: ComplexBalls, size: int, plus: Reals | float = 0.0) -> ComplexBalls:
    """Square matrices times matrices or vectors, all held row after row."""
    count, start = others.real.shape[0], ComplexBalls.around(plus, SLOPE_PARTS)
    return sums_of_products(matrices, others, _product_terms(size, count // size), count, start)


@lru_cache(maxsize=4)
def _product_terms(size: int, columns: int) -> NDArray[np.intp]:
    row, column, inner = np.indices((size, columns, size), np.intp).reshape(3, -1)
    return np.column_stack([row * columns + column, row * size + inner, inner * columns + column])


def _rough_inverse(matrices: ComplexBalls, size: int) -> ComplexBalls:
    inverse = approximate_inverse(matrices.rough.T.reshape(-1, size, size))
    return ComplexBalls.around(inverse.reshape(len(inverse), -1).T, 1)
