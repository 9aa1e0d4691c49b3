"""Shrinking many proved boxes at once, by Krawczyk's map with residuals of three doubles."""

from functools import lru_cache
from typing import Any

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.equations.systems import System
from bethecert.algebra.expansions import with_parts
from bethecert.describing.compiled.ball_arrays import UNIT, UP, Balls, ComplexBalls, Flags, Reals
from bethecert.describing.symmetry import flips
from bethecert.verify.boxes import Boxes
from bethecert.verify.compiled import fast
from bethecert.verify.compiled.coefficient_tables import TABLE_BITS, row_shifts

_STEPS = 6


@np.errstate(all="ignore")
def shrink(system: System, boxes: Boxes, goal: float, known: int = 0) -> tuple[ComplexBalls, NDArray[np.int64]]:
    """Rectangles around each box's solution, a column each, and the symmetries beside `known` that it has by proof.

    Steps go on until the relative radii of the free polynomial reach `goal`, or stop gaining.
    """
    centres, radii = _centres(boxes), boxes.radii.T
    signs = {
        single: 1.0 - 2 * np.array([flips(single, weight) for weight in system.weights]).T[..., None]
        for single in (1, 2, 4)
        if not single & known
    }

    def wide(balls: ComplexBalls) -> Flags:
        return (balls.real.data[3] > goal * np.abs(balls.rough).clip(1e-2))[: system.degree].any(axis=0)

    balls = centres.widened(radii)
    likely = [(np.abs(centres.scaled(*sign).rough - centres.rough) < 4 * radii).all(axis=0) for sign in signs.values()]
    rows = np.flatnonzero(np.any([wide(balls), *likely], axis=0))
    for step in range(_STEPS):
        if not len(rows):
            break
        if step == 0:
            inverse, spread = fast.linearised(system, boxes.centres[rows], boxes.radii[rows])
            if not np.isfinite(spread).any():
                break
        old = balls.at((slice(None), rows))
        new = _step(system, old, inverse, spread)
        better = _inside(old.middle(), centres.at((slice(None), rows)), radii[:, rows])
        better &= (new.real.data[3] < old.real.data[3]).all(axis=0)
        for side, part in zip(balls, new, strict=True):
            side.data[:, :, rows[better]] = part.data[:, :, better]
        again = better & wide(new)
        rows, inverse, spread = rows[again], inverse[again], spread[again]
    proved = np.zeros(radii.shape[1], np.int64)
    for single, sign in signs.items():
        proved += single * _inside(balls.scaled(*sign), centres, radii)
    return balls, proved


def _step(system: System, balls: ComplexBalls, inverse: Any, spread: Reals) -> ComplexBalls:
    """The solution x lies in m − Y·F(m) + (I − Y·J)·(x − m), if the midpoint m is in the box that `spread` covers."""
    values, reach = _residuals(system, balls.middle()), balls.real.data[3] + balls.imag.data[3]
    errors = values.slack + (2 * len(reach) + 4) * UNIT * _size(values.rough)
    bound = (_apply(_size(inverse), errors) + _apply(spread, reach)) * UP + 2.0**-400
    return balls.middle().plus(ComplexBalls.around(-_apply(inverse, values.rough))).widened(bound)


def _size(values: Any) -> Reals:
    return np.abs(values.real) + np.abs(values.imag)


def _centres(boxes: Boxes) -> ComplexBalls:
    parts = with_parts(boxes.centres, max(3, boxes.centres.shape[-1])).transpose(2, 1, 0)
    sides = (np.concatenate([side[:3], [np.abs(side[3:]).sum(axis=0) * UP]]) for side in (parts.real, parts.imag))
    return ComplexBalls(*map(Balls, sides))


def _inside(balls: ComplexBalls, centres: ComplexBalls, radii: Reals) -> Flags:
    inside: Flags = (((balls.real - centres.real).most < radii) & ((balls.imag - centres.imag).most < radii)).all(
        axis=0
    )
    return inside


def _apply(matrices: Any, columns: Any) -> Any:
    return np.einsum("pij,jp->ip", matrices, columns)


def _residuals(system: System, points: ComplexBalls) -> ComplexBalls:
    """Of the equations as the fast stage scales them, since Y is the inverse of their Jacobian."""
    factors, places, coefficients = _layout(system)
    padded = ComplexBalls.joined([points, ComplexBalls.around(np.ones((1, points.rough.shape[1])))])
    monomials = padded.at(factors[0])
    for column in factors[1:]:
        monomials = monomials.times(padded.at(column))
    total = monomials.at(places[0]).times(coefficients[0])
    for place, coefficient in zip(places[1:], coefficients[1:], strict=True):
        total = monomials.at(place).times(coefficient, total)
    return total


@lru_cache(maxsize=8)
def _layout(system: System) -> tuple[NDArray[np.intp], list[list[int]], list[Balls]]:
    """The factors of the monomials, padded with a 1, and for each k the k-th term of every scaled equation."""
    keys = sorted({monomial for terms in system.terms for monomial in terms})
    index, degree = {key: place for place, key in enumerate(keys)}, max(map(len, keys))
    factors = np.array([key + (len(system.unknowns),) * (degree - len(key)) for key in keys]).T
    most = max(map(len, system.terms))
    with ctx.workprec(TABLE_BITS):
        rows = [
            [(key, value * arb((1, shift))) for key, value in terms.items()] + [(keys[0], arb(0))] * (most - len(terms))
            for terms, shift in zip(system.terms, row_shifts(system), strict=True)
        ]
    layers = list(zip(*rows, strict=True))
    places = [[index[key] for key, _ in layer] for layer in layers]
    return factors, places, [Balls.holding([value for _, value in layer])[:, None] for layer in layers]
