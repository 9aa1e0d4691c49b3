"""A system's coefficients as doubles, with bounds on what doubles leave out. See docs/fast-proof.md."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.equations.systems import Monomial, System, Terms
from bethecert.algebra.expansions import Points
from bethecert.verify.compiled import double_double
from bethecert.verify.compiled.ball_polynomials import row_shifts
from bethecert.verify.compiled.balls import BITS, Reals


class Table(NamedTuple):
    """Polynomials as rows of monomials and a real matrix with a column for each, and the most terms in one.

    Two more coordinates follow the unknowns: i, and the 1 that pads a monomial. A monomial has several rows if a
    coefficient needs several doubles. What they still leave out has at most the size in `doubts`.
    """

    monomials: NDArray[np.int64]
    matrix: Reals
    doubts: Reals
    terms: int

    def values(self, points: Any) -> Any:
        """The polynomials in doubles."""
        return self._factors(points, 1j, 1).prod(axis=-1) @ self.matrix

    def close_values(self, points: Points) -> Any:
        """The polynomials at points of two parts, computed in double-doubles."""
        unit = np.broadcast_to([1j, 0], (len(points), 1, 2))
        return double_double.evaluate(np.concatenate([points, unit], axis=1), self.monomials, self.matrix)

    def errors(self, sizes: Reals, relative: float) -> Reals:
        """Bounds on the error, if each term is off by `relative` times its size, and by its doubt."""
        return self._factors(sizes, 1, 1).prod(axis=-1) @ (relative * np.abs(self.matrix) + self.doubts)

    def variations(self, sizes: Reals, reach: Reals) -> Reals:
        """Bounds on how far each polynomial moves when each coordinate moves by at most `reach`."""
        outer, moves = self._factors(sizes + reach, 1, 1), self._factors(reach, 0, 0)
        places = range(self.monomials.shape[1])
        total = sum(moves[..., place] * np.delete(outer, place, axis=-1).prod(axis=-1) for place in places)
        return total @ (np.abs(self.matrix) + self.doubts)

    def _factors(self, rows: Any, *more: complex) -> Any:
        return np.hstack([rows, np.tile(more, (len(rows), 1))])[:, self.monomials]


@lru_cache(maxsize=32)
def tables(system: System) -> tuple[Table, Table] | None:
    """The equations, each times a power of two, and their Jacobian. None if the error bounds do not cover them."""
    size = len(system.unknowns)
    with ctx.workprec(BITS):
        if any(len(key) > 3 for terms in system.terms for key in terms):
            return None
        shifts = row_shifts(system)
        each_entry = [shift for shift in shifts for _ in range(size)]
        return _table(system.terms, shifts, size, 2), _table(system.jacobian_terms, each_entry, size, 1)


def doubles(value: acb, parts: int) -> tuple[list[complex], float]:
    """So many doubles whose sum is near `value`, and the size of the rest."""
    found = []
    for _ in range(parts):
        found.append(complex(value.mid()))
        value -= found[-1]
    return found, float((abs(value.real) + abs(value.imag)).upper())


def _table(polynomials: Sequence[Terms], shifts: Sequence[int], size: int, parts: int) -> Table:
    entries: list[tuple[tuple[Monomial, int], int, float, float]] = []
    for column, (terms, shift) in enumerate(zip(polynomials, shifts, strict=True)):
        for key, value in terms.items():
            if isinstance(value, int) and not shift:  # below 2^50, or three times that in the Jacobian
                entries.append(((key, 0), column, value, 0))
                continue
            found, doubt = doubles(acb(value) * arb((1, shift)), parts)
            entries.append(((key, 0), column, found[0].real, doubt))
            entries += [((key, part), column, z.real, 0) for part, z in enumerate(found) if part and z.real]
            entries += [(((*key, size), part), column, z.imag, 0) for part, z in enumerate(found) if z.imag]
    rows = {row: place for place, row in enumerate(sorted({row for row, *_ in entries}))}
    matrix, doubts = np.zeros((2, len(rows), len(polynomials)))
    for row, column, weight, doubt in entries:
        matrix[rows[row], column], doubts[rows[row], column] = weight, doubt
    degree = max(1, *(len(key) for key, _ in rows))
    monomials = np.array([key + (size + 1,) * (degree - len(key)) for key, _ in rows], np.int64)
    return Table(monomials, matrix, doubts, int(np.count_nonzero(matrix, axis=0).max()))
