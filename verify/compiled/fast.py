"""Krawczyk's test and the test for ordinary solutions, on many points at once in hardware floating point.

Every rounding error is bounded beforehand: docs/fast-proof.md derives each constant. The size of a complex
number is |Re| + |Im|. A test that fails here proves nothing, and is left to Arb. Certificates are checked
without this module.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from flint import ctx

from bethecert.algebra.equations.systems import System
from bethecert.algebra.expansions import Points
from bethecert.verify.compiled.balls import BITS, Flags, Reals
from bethecert.verify.compiled.coefficient_tables import Table, doubles, tables
from bethecert.verify.compiled.contraction import (
    MARGIN,
    UNIT,
    apply,
    approximate_inverse,
    contracts,
    likely_radii,
    newton_step,
    size,
)

_LARGEST = 2.0**200
_UNDERFLOW = 2.0**-400


def prove_boxes(system: System, centres: Points, radii: Reals | None = None) -> tuple[Reals, Flags]:
    """Radii for these centres of two parts, and which of the boxes provably hold exactly one solution.

    The radii are chosen here, as powers of two, unless they are given.
    """
    if (both := tables(system)) is None:
        return np.ones(centres.shape[:2]), np.zeros(len(centres), bool)
    equations, slopes = both
    with np.errstate(all="ignore"):
        inverse, spread = _linearise(*_jacobian(slopes, centres))
        shift = _shift(equations, centres, inverse)
        if radii is None:
            radii = likely_radii(shift, spread, UNIT**2 * (1 + size(centres[..., 0])))
        weights = size(inverse)
        shift = shift + apply(weights, apply(_curvature(slopes, centres, radii), radii))
        return radii, _in_range(centres, radii, weights) & contracts(shift, spread, radii)


def linearised(system: System, centres: Points, radii: Reals) -> tuple[Any, Reals]:
    """Matrices Y, and bounds on the sizes in I − Y·J(z) for every z in the box. They are NaN where none holds.

    J is the Jacobian of the scaled equations, whose values `residuals` gives.
    """
    if (both := tables(system)) is None:
        unknown = np.full((*radii.shape, radii.shape[1]), np.nan)
        return unknown, unknown
    inverse, spread = _linearise(*_jacobian(both[1], centres))
    bound = (spread + size(inverse) @ _curvature(both[1], centres, radii)) / MARGIN
    return inverse, np.where(_in_range(centres, radii, size(inverse))[:, None, None], bound, np.nan)


def _jacobian(slopes: Table, centres: Points) -> tuple[Any, Reals]:
    """The Jacobians at the high parts, and bounds on their errors."""
    high, shape = centres[..., 0], (-1, centres.shape[1], centres.shape[1])
    errors = slopes.errors(size(high), (slopes.terms + 8) * UNIT) + _UNDERFLOW
    return slopes.values(high).reshape(shape), errors.reshape(shape)


def _shift(equations: Table, centres: Points, inverse: Any) -> Reals:
    """Bounds on the sizes in Y·F(centre)."""
    errors = equations.errors(size(centres).sum(axis=-1), (4 * equations.terms + 64) * UNIT**2) + _UNDERFLOW
    step, errors = newton_step(inverse, equations.close_values(centres), errors)
    return size(step) + errors


def _curvature(slopes: Table, centres: Points, radii: Reals) -> Reals:
    """Bounds on how far the Jacobian is, anywhere in the box, from that at the high part."""
    moves = slopes.variations(size(centres[..., 0]), _reach(centres, radii))
    return moves.reshape(-1, radii.shape[1], radii.shape[1])


def _reach(centres: Points, radii: Reals) -> Reals:
    """Bounds on how far a point of the box is from the high part."""
    return size(centres[..., 1:]).sum(axis=-1) + 2 * radii


def _in_range(centres: Points, radii: Reals, weights: Reals) -> Flags:
    """Whether nothing can magnify an underflow past the bounds."""
    small = (size(centres).sum(axis=-1) + radii < _LARGEST) & (weights < _LARGEST).all(axis=2)
    return (small & (radii > 1 / _LARGEST)).all(axis=1)


def prove_ordinary(system: System, centres: Points, radii: Reals) -> Flags:
    """Which boxes provably hold no special point: the tests of `special.is_ordinary`."""
    degree = system.degree
    with np.errstate(all="ignore"):
        free, reach = _padded(centres[:, :degree, 0], 1), _padded(_reach(centres, radii)[:, :degree], 0)
        values, errors = _at_poles(free, reach, *_powers_of_poles(system))
        # Moduli are at least half of sizes. This bounds the relative errors of the values together.
        relative = (2 * errors / size(values)).sum(axis=1)
        passed = (relative < 0.25) & (size(free) < _LARGEST).all(axis=1)
        if system.rules.criterion:
            passed &= _misses_criterion(values[:, 0], values[:, 1], relative, system.sector.length)
        return passed & _has_distinct_zeros(free, reach) if degree > 1 else passed


@lru_cache(maxsize=32)
def _powers_of_poles(system: System) -> tuple[Any, Reals]:
    """A row for each power and a column for each pole, in doubles, and bounds on their errors."""
    with ctx.workprec(BITS):
        rows = [[doubles(pole**power, 1) for pole in system.rules.poles()] for power in range(system.degree + 1)]
    return np.array([[high for [high], _ in row] for row in rows]), np.array(
        [[rest for _, rest in row] for row in rows]
    )


def _at_poles(free: Any, reach: Reals, powers: Any, doubts: Reals) -> tuple[Any, Reals]:
    """The polynomials at the poles, and bounds on their errors all over the box."""
    slack = doubts + (2 * free.shape[1] + 2) * UNIT * size(powers)
    return free @ powers, reach @ (size(powers) + doubts) + size(free) @ slack + _UNDERFLOW


def _misses_criterion(above: Any, below: Any, relative: Reals, length: int) -> Flags:
    ratio = -below * above.conj() * (1 / (above.real**2 + above.imag**2))
    power = np.ones_like(ratio)
    for _ in range(length):
        power = power * ratio
    drift = length * (2 * relative + 16 * UNIT)
    return (drift < 0.25) & (2 * drift * size(power) < MARGIN * size(power - 1) / 2)


def _has_distinct_zeros(free: Any, reach: Reals) -> Flags:
    """Whether Sylvester's matrix of the polynomial and its derivative is invertible all over the box."""
    _, spread = _linearise(_sylvester(free), _sylvester(reach + 2 * UNIT * size(free)) + _UNDERFLOW)
    trial = np.ones(spread.shape[:2])
    for _ in range(3):
        trial = 1 + 2 * apply(spread, trial)
    return contracts(0.0, spread, trial)


def _sylvester(coefficients: Any) -> Any:
    degree = coefficients.shape[1] - 1
    matrix = np.zeros((len(coefficients), 2 * degree - 1, 2 * degree - 1), coefficients.dtype)
    for shift in range(degree - 1):
        matrix[:, shift, shift : shift + degree + 1] = coefficients
    for shift in range(degree):
        matrix[:, degree - 1 + shift, shift : shift + degree] = coefficients[:, 1:] * np.arange(1, degree + 1)
    return matrix


def _linearise(middle: Any, errors: Reals) -> tuple[Any, Reals]:
    """Some matrices Y, and bounds on the sizes in I − Y·A for every A within `errors` of `middle`."""
    order = middle.shape[1]
    inverse = _inverse(middle)
    # Real products, so that the bound does not depend on how a BLAS multiplies complex numbers.
    pairs = np.concatenate([inverse.real, inverse.imag], axis=2)
    real = pairs @ np.concatenate([middle.real, -middle.imag], axis=1)
    imag = pairs @ np.concatenate([middle.imag, middle.real], axis=1)
    slack = errors + (2 * order + 2) * UNIT * size(middle)
    return inverse, np.abs(np.eye(order) - real) + np.abs(imag) + size(inverse) @ slack


def _inverse(matrices: Any) -> Any:
    return approximate_inverse(matrices if matrices.imag.any() else matrices.real)


def _padded(rows: Any, value: int) -> Any:
    return np.hstack([rows, np.full((len(rows), 1), value, rows.dtype)])
