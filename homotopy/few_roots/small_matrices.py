"""Linear equations in a few complex doubles, compiled, with no allocation. A singular matrix gives NaN."""

from typing import Any

from bethecert.homotopy.few_roots.string_form import kernel, over


@kernel
def factor_in_place(matrix: Any, pivots: Any) -> None:
    """Gaussian elimination with row pivoting. The diagonal is left inverted."""
    size = len(pivots)
    for j in range(size):
        best, largest = j, 0.0
        for row in range(j, size):
            entry = abs(matrix[row, j].real) + abs(matrix[row, j].imag)
            if entry > largest:
                best, largest = row, entry
        pivots[j] = best
        for column in range(j, size):
            matrix[j, column], matrix[best, column] = matrix[best, column], matrix[j, column]
        matrix[j, j] = over(1, matrix[j, j])
        for row in range(j + 1, size):
            matrix[row, j] *= matrix[j, j]
            for column in range(j + 1, size):
                matrix[row, column] -= matrix[row, j] * matrix[j, column]


@kernel
def solve_factored(matrix: Any, pivots: Any, vector: Any) -> None:
    """Replace `vector` by the solution."""
    size = len(vector)
    for j in range(size):
        vector[j], vector[pivots[j]] = vector[pivots[j]], vector[j]
        for row in range(j + 1, size):
            vector[row] -= matrix[row, j] * vector[j]
    for j in range(size - 1, -1, -1):
        for column in range(j + 1, size):
            vector[j] -= matrix[j, column] * vector[column]
        vector[j] *= matrix[j, j]
