"""The fast stage's residuals, in double-doubles with no radii: docs/fast-proof.md bounds their errors beforehand."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bethecert.compile_cache import compiled
from bethecert.verify.compiled.ball_kernel import fma, strict, two_sum

Pair = tuple[float, float]


@strict
def _add(a: Pair, b: Pair) -> Pair:
    """Off by at most 4u²(|a| + |b|), with u = 2^−53."""
    total, error = two_sum(a[0], b[0])
    return two_sum(total, error + (a[1] + b[1]))


@strict
def _multiply(a: Pair, b: Pair) -> Pair:
    """Off by at most 9u²|a||b|."""
    product = a[0] * b[0]
    return two_sum(product, fma(a[0], b[0], -product) + (a[0] * b[1] + a[1] * b[0]))


def _evaluate(points: Any, monomials: Any, rows: Any, columns: Any, weights: Any, work: Any, sums: Any) -> None:
    for point in range(len(points)):
        for index in range(len(monomials)):
            real, imag = (1.0, 0.0), (0.0, 0.0)
            for unknown in monomials[index]:
                if unknown < points.shape[1]:
                    high, low = points[point, unknown, 0], points[point, unknown, 1]
                    x, y = two_sum(high.real, low.real), two_sum(high.imag, low.imag)
                    real, imag = (
                        _add(_multiply(real, x), _multiply(imag, (-y[0], -y[1]))),
                        _add(_multiply(real, y), _multiply(imag, x)),
                    )
            work[index, 0, 0], work[index, 0, 1], work[index, 1, 0], work[index, 1, 1] = real + imag
        for term in range(len(rows)):
            row, column = rows[term], columns[term]
            for side in range(2):
                value = _multiply((work[column, side, 0], work[column, side, 1]), (weights[term], 0.0))
                total = _add((sums[point, row, side, 0], sums[point, row, side, 1]), value)
                sums[point, row, side, 0], sums[point, row, side, 1] = total


@cache
def _kernel() -> Any:
    return compiled(_evaluate, "residuals")


def evaluate(
    points: NDArray[np.complex128], monomials: NDArray[np.int64], matrix: NDArray[np.float64]
) -> NDArray[np.complex128]:
    """Σ_m matrix[m, row]·monomial_m at points of two parts, rounded to doubles at the end.

    A monomial is a row of at most three indices of unknowns, padded with an index past the last.
    """
    columns, rows = (np.ascontiguousarray(indices) for indices in np.nonzero(matrix))
    work, sums = np.zeros((len(monomials), 2, 2)), np.zeros((len(points), matrix.shape[1], 2, 2))
    _kernel()(np.ascontiguousarray(points), monomials, rows, columns, matrix[columns, rows], work, sums)
    return sums[..., 0, 0] + 1j * sums[..., 1, 0]


def compile_kernel() -> None:
    """Compile, or load, the kernel."""
    evaluate(np.zeros((1, 1, 2), np.complex128), np.zeros((1, 1), np.int64), np.ones((1, 1)))
