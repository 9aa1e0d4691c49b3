"""Exact linear algebra over a prime field, on numpy arrays of whole doubles, so that the BLAS can multiply them."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from bethecert.algebra.exact.modular_kernels import balance, kernel, row_reduce

Matrix = NDArray[Any]

PRIME_BITS = 23
"""The size of the primes with the best rate: 511 products of residues still add up exactly in a double."""

_LARGEST_BITS = 31
_LIMB = 2.0**16


class Unlucky(Exception):
    """This prime, or this random choice, does not show the structure that holds over ℚ. Try another."""


def primes_below(bound: int) -> Iterator[int]:
    """The primes below `bound`, largest first."""
    return (number for number in range(bound - 1, 1, -1) if fmpz(number).is_prime())


class PrimeField:
    """F_p for p < 2^31. Arrays may be added and subtracted freely, but must be reduced before anything else."""

    def __init__(self, prime: int) -> None:
        if prime >> _LARGEST_BITS:
            raise ValueError(f"the prime must be below 2^{_LARGEST_BITS}")
        self.prime = prime
        self._largest = prime // 2 + 2
        self.patience = max(1, 2**62 // self._largest**2)
        """How many products of residues a 64-bit integer can add to a residue."""

    def residues(self, values: Iterable[int]) -> Matrix:
        """Integers of any size as a vector."""
        return self.reduce(np.array([value % self.prime for value in values], np.float64))

    def inverse(self, number: int) -> int:
        """1/number. Raises Unlucky if there is none."""
        if number % self.prime == 0:
            raise Unlucky("the prime divides a pivot")
        return pow(number, -1, self.prime)

    def reduce(self, matrix: Matrix) -> Matrix:
        """The matrix with balanced residues. A contiguous array of doubles is reduced in place."""
        matrix = np.ascontiguousarray(matrix, np.float64)
        kernel(balance)(matrix.reshape(-1), float(self.prime))
        return matrix

    def product(self, left: Matrix, right: Matrix) -> Matrix:
        """The matrix product. Every sum stays below 2^53, so no rounding occurs, in whatever order it is taken."""
        if self.prime >> PRIME_BITS + 1 == 0:
            return self._product(left, right, self._largest)
        high = np.rint(left / _LIMB)
        parts = [self._product(part, right, int(_LIMB) // 2) for part in (high, left - _LIMB * high)]
        return self.reduce(_LIMB * parts[0] + parts[1])

    def _product(self, left: Matrix, right: Matrix, largest: int) -> Matrix:
        run = (2**53 - 2 * self.prime) // (largest * self._largest)
        total = self.reduce(left[:, :run] @ right[:run])
        for start in range(run, len(right), run):
            total += left[:, start : start + run] @ right[start : start + run]
            self.reduce(total)
        return total

    def echelon(self, matrix: Matrix) -> tuple[Matrix, Matrix, Matrix]:
        """The pivot columns, the nonzero rows E of the reduced row echelon form, and a T with T·matrix = E."""
        columns = matrix.shape[1]
        work = np.hstack([matrix.astype(np.int64), np.eye(len(matrix), dtype=np.int64)])
        rows = kernel(row_reduce)(work, columns, self.prime, self.patience)
        pivots = np.flatnonzero(rows >= 0)
        reduced = work[rows[pivots]].astype(np.float64)
        return pivots, reduced[:, :columns], reduced[:, columns:]
