"""Shrinking many proved boxes at once, by Krawczyk's map with residuals of three doubles."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.equations.systems import System
from bethecert.describing.symmetry import flips
from bethecert.verify.boxes import Boxes
from bethecert.verify.compiled import fast
from bethecert.verify.compiled.ball_polynomials import residuals
from bethecert.verify.compiled.balls import UNDERFLOW, ComplexBalls, Flags, Reals
from bethecert.verify.compiled.contraction import apply, newton_step

_STEPS = 6


@np.errstate(all="ignore")
def shrink(system: System, boxes: Boxes, goal: float, known: int = 0) -> tuple[ComplexBalls, NDArray[np.int64]]:
    """Rectangles around each box's solution, a column each, and the symmetries beside `known` that it has by proof.

    Steps go on until the relative radii of the free polynomial reach `goal`, or stop gaining.
    """
    centres, radii = ComplexBalls.of_points(boxes.centres, 3), boxes.radii.T
    signs = {
        single: 1.0 - 2 * np.array([flips(single, weight) for weight in system.weights]).T[..., None]
        for single in (1, 2, 4)
        if not single & known
    }
    balls = centres.widened(radii)
    rows = np.flatnonzero(_is_wide(system, balls, goal) | _may_be_symmetric(centres, radii, signs.values()))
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
        better &= (new.real.radii < old.real.radii).all(axis=0)
        for side, part in zip(balls, new, strict=True):
            side.data[:, :, rows[better]] = part.data[:, :, better]
        again = better & _is_wide(system, new, goal)
        rows, inverse, spread = rows[again], inverse[again], spread[again]
    proved = np.zeros(radii.shape[1], np.int64)
    for single, sign in signs.items():
        proved += single * _inside(balls.scaled(*sign), centres, radii)
    return balls, proved


def _is_wide(system: System, balls: ComplexBalls, goal: float) -> Flags:
    return (balls.real.radii > goal * np.abs(balls.rough).clip(1e-2))[: system.degree].any(axis=0)


def _may_be_symmetric(centres: ComplexBalls, radii: Reals, signs: Iterable[Reals]) -> Flags:
    moves = (np.abs(centres.scaled(*sign).rough - centres.rough) for sign in signs)
    return np.any([(move < 4 * radii).all(axis=0) for move in moves], axis=0)


def _step(system: System, balls: ComplexBalls, inverse: Any, spread: Reals) -> ComplexBalls:
    """The solution x lies in m − Y·F(m) + (I − Y·J)·(x − m), if the midpoint m is in the box that `spread` covers."""
    values, reach = residuals(system, balls.middle()), balls.real.radii + balls.imag.radii
    step, errors = newton_step(inverse, values.rough.T, values.slack.T)
    return balls.middle().plus(ComplexBalls.around(-step.T)).widened((errors + apply(spread, reach.T)).T + UNDERFLOW)


def _inside(balls: ComplexBalls, centres: ComplexBalls, radii: Reals) -> Flags:
    return (((balls.real - centres.real).most < radii) & ((balls.imag - centres.imag).most < radii)).all(axis=0)
