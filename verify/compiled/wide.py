"""Krawczyk's test with 212-bit centres, for solutions too ill-conditioned for the fast stage. See docs/wide-proof.md.

A test that fails here proves nothing, and is left to Arb. Certificates are checked without this module.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from flint import acb, ctx
from numpy.typing import NDArray

from bethecert.algebra.equations.systems import System, Terms
from bethecert.algebra.expansions import PART_BITS, Points, with_parts
from bethecert.verify.compiled.coefficient_tables import TABLE_BITS, doubles
from bethecert.verify.compiled.wide_balls import UNDERFLOW, Balls, Reals, sums_of_products

Flags = NDArray[np.bool_]

PARTS, SLOPE_PARTS = 4, 2
"""Doubles in centres and residuals, and in Jacobians and their inverses."""
MOST_UNKNOWNS = 64
"""Larger systems need more bits than these."""

_REGION = 2.0**-104
_MARGIN = 0.75
_NEWTON_STEPS = 2


class _Polynomials(NamedTuple):
    """Monomials as rows of unknowns, padded with an index past the last; coefficients; and rows (sum, both indices)."""

    monomials: NDArray[np.intp]
    coefficients: Balls
    terms: NDArray[np.intp]
    size: int

    def at(self, points: Balls, parts: int) -> Balls:
        one = Balls.exact(with_parts(np.ones((points.radii.shape[1], 1, 1), complex), points.parts.shape[2]))
        values = factors = Balls(*map(np.concatenate, zip(points, one, strict=True)))
        rows, earlier = np.arange(len(self.monomials)), self.monomials[:, 0]
        for column in self.monomials.T[1:]:
            values = sums_of_products(values, factors, np.column_stack([rows, earlier, column]), len(rows), parts)
            earlier = rows
        coefficients = Balls(*(np.repeat(array, points.radii.shape[1], axis=-1) for array in self.coefficients))
        return sums_of_products(coefficients, values, self.terms, self.size, parts)


def _polynomials(polynomials: Sequence[Terms], unknowns: int) -> _Polynomials:
    keys = {key: place for place, key in enumerate(sorted({key for terms in polynomials for key in terms}))}
    places: dict[Any, int] = {}
    coefficients: list[tuple[list[complex], float]] = []
    rows = []
    for row, terms in enumerate(polynomials):
        for key, value in terms.items():
            place = places.setdefault(value if isinstance(value, int) else (row, key), len(coefficients))
            if place == len(coefficients):
                coefficients.append(doubles(acb(value), PARTS))
            rows.append((row, place, keys[key]))
    parts, doubts = map(np.array, zip(*coefficients, strict=True))
    degree = max(2, *map(len, keys))
    monomials = np.array([key + (unknowns,) * (degree - len(key)) for key in keys], np.intp)
    balls = Balls.exact(parts[None])._replace(radii=2 * doubts[:, None] + UNDERFLOW)
    return _Polynomials(monomials, balls, np.array(rows, np.intp), len(polynomials))


@lru_cache(maxsize=8)
def _tables(system: System) -> tuple[_Polynomials, _Polynomials]:
    size = len(system.unknowns)
    with ctx.workprec(TABLE_BITS):
        return _polynomials(system.terms, size), _polynomials(system.jacobian_terms, size)


def improve(system: System, points: Points) -> tuple[Points, Balls]:
    """The points after some of Newton's steps, and exact matrices near the inverse Jacobians. Guarantees nothing."""
    (equations, slopes), size = _tables(system), points.shape[1]
    centres = with_parts(points, PARTS)
    with np.errstate(all="ignore"):
        # Rump's method: an inverse in doubles, however poor, is a preconditioner that gains some 16 digits.
        jacobian = slopes.at(Balls.exact(centres), SLOPE_PARTS)
        first = _rough_inverse(jacobian, size)
        second = _rough_inverse(_product(first, jacobian, size), size)
        inverse = _product(second, first, size)._replace(radii=np.zeros_like(first.radii))
        for _ in range(_NEWTON_STEPS):
            steps = _product(inverse, equations.at(Balls.exact(centres), PARTS), size).midpoints
            together = Balls.exact(np.concatenate([centres, with_parts(-steps, PARTS)], axis=1))
            terms = np.column_stack([np.arange(2 * size) % size, np.arange(2 * size), np.zeros(2 * size, np.intp)])
            one = Balls.exact(np.ones((len(points), 1, 1), complex))
            centres = sums_of_products(together, one, terms, size, PARTS).midpoints
    return centres, inverse


def prove_boxes(system: System, centres: Points, inverse: Balls, radii: Reals | None = None) -> tuple[Reals, Flags]:
    """Radii for these centres, and which of the boxes provably hold exactly one solution.

    The radii are chosen here, as powers of two, unless they are given. `inverse` may be any matrices.
    """
    (equations, slopes), size = _tables(system), centres.shape[1]
    with np.errstate(all="ignore"):
        middle, scales = Balls.exact(centres), 1 + np.abs(centres[..., 0])
        shift = _product(inverse, equations.at(middle, PARTS), size).sizes.T
        region = _REGION * scales + 2.0**16 * shift
        near_identity = _product(inverse, slopes.at(middle._replace(radii=region.T), SLOPE_PARTS), size)
        near_identity.parts[:: size + 1, 0, 0] -= 1
        spread = near_identity.sizes.T.reshape(-1, size, size)
        if radii is None:
            radii = _likely_radii(shift, spread, scales)
        image = shift + np.einsum("pij,pj->pi", spread, radii)
        return radii, ((radii > 0) & (2 * radii <= region) & (image < _MARGIN * radii)).all(axis=1)


def _likely_radii(shift: Reals, spread: Reals, scales: Reals) -> Reals:
    radii = least = 4 * shift + 2.0 ** (-PARTS * PART_BITS) * scales
    for _ in range(4):
        radii = least + 4 * np.einsum("pij,pj->pi", spread, radii)
    return np.ldexp(1.0, np.frexp(radii)[1])


def _product(matrices: Balls, others: Balls, size: int) -> Balls:
    """Square matrices times matrices or vectors, all held row after row."""
    terms = _product_terms(size, len(others.radii) // size)
    return sums_of_products(matrices, others, terms, len(others.radii), SLOPE_PARTS)


@lru_cache(maxsize=4)
def _product_terms(size: int, columns: int) -> NDArray[np.intp]:
    row, column, inner = np.indices((size, columns, size), np.intp).reshape(3, -1)
    return np.column_stack([row * columns + column, row * size + inner, inner * columns + column])


def _rough_inverse(matrices: Balls, size: int) -> Balls:
    """In doubles. LAPACK makes A·Y − I small, and the test needs Y·A − I small: hence the transposes."""
    leading = matrices.midpoints[..., 0].reshape(-1, size, size)
    try:
        inverse = np.linalg.inv(leading.mT).mT
    except np.linalg.LinAlgError:
        inverse = np.zeros_like(leading)
    return Balls.exact(np.asarray(inverse, np.complex128).reshape(len(leading), -1, 1))
