"""A system's equations and their Jacobian, of any degree, on arrays of balls. See docs/balls.md."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.equations.systems import System, Terms
from bethecert.verify.compiled.balls import BITS, Balls, ComplexBalls, sums_of_products


class _Polynomials(NamedTuple):
    """Monomials as rows of unknowns, padded with an index past the last; coefficients; and rows (sum, both indices)."""

    monomials: NDArray[np.intp]
    coefficients: list[Balls]
    terms: NDArray[np.intp]
    size: int

    def at(self, points: ComplexBalls, parts: int) -> ComplexBalls:
        count, rows = points.real.shape[1], np.arange(len(self.monomials))
        values = factors = ComplexBalls.joined([points, ComplexBalls.around(np.ones((1, count)), points.real.parts)])
        earlier, zero = self.monomials[:, 0], ComplexBalls.around(0, parts)
        for column in self.monomials.T[1:]:
            values = sums_of_products(values, factors, np.column_stack([rows, earlier, column]), len(rows), zero)
            earlier = rows
        return sums_of_products(self.coefficients, values, self.terms, self.size, zero)


def residuals(system: System, points: ComplexBalls) -> ComplexBalls:
    """The scaled equations at each column of `points`, with as many parts as these have."""
    return _polynomials(system, points.real.parts, False).at(points, points.real.parts)


def jacobians(system: System, points: ComplexBalls, parts: int) -> ComplexBalls:
    """The Jacobian of the scaled equations at each column of `points`, row after row."""
    return _polynomials(system, points.real.parts, True).at(points, parts)


def row_shifts(system: System) -> list[int]:
    """For each equation, the power of two that scales it: it brings the largest coefficient between 1 and 2^50."""
    with ctx.workprec(BITS):
        largest = [max(acb(value).abs_upper() for value in terms.values()).man_exp() for terms in system.terms]
    lengths = [int(exponent) + int(mantissa).bit_length() for mantissa, exponent in largest]
    return [min(max(bits, 1), 50) - bits for bits in lengths]


@lru_cache(maxsize=32)
def _polynomials(system: System, parts: int, slopes: bool) -> _Polynomials:
    size = len(system.unknowns)
    shifts = np.repeat(row_shifts(system), size if slopes else 1).tolist()
    places: dict[object, tuple[int, acb]] = {}
    rows = []
    with ctx.workprec(BITS):
        polynomials: Sequence[Terms] = system.jacobian_terms if slopes else system.terms
        keys = {key: place for place, key in enumerate(sorted({key for terms in polynomials for key in terms}))}
        for row, (terms, shift) in enumerate(zip(polynomials, shifts, strict=True)):
            for key, value in terms.items():
                name = (value, shift) if isinstance(value, int) else (row, key)  # equal integers share a ball
                place, _ = places.setdefault(name, (len(places), acb(value) * arb((1, shift))))
                rows.append((row, place, keys[key]))
    values = [value for _, value in places.values()]
    sides = [value.real for value in values], [value.imag for value in values]
    used = 1 if all(value == complex(value) for value in values) else parts
    coefficients = [Balls.holding(side, used)[:, None] for side in sides]
    degree = max(2, *map(len, keys))
    monomials = np.array([key + (size,) * (degree - len(key)) for key in keys], np.intp)
    return _Polynomials(monomials, coefficients, np.array(rows, np.intp), len(polynomials))
