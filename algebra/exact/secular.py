"""Approximating all the zeros of a badly conditioned polynomial in doubles, from few of its values.

The values of a monic f at nodes b_k give f(z) = ∏(z − b_k)·(1 + Σ w_k/(z − b_k)). Aberth's iteration runs on that
secular equation, which is the better conditioned the nearer the nodes are to the zeros, and its results are the next
nodes (Bini and Robol). Nothing here is proved.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import log

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Indices = NDArray[np.intp]
Sizes = NDArray[np.float64]

_SWEEPS = 30
_ROWS = 64
_NOISE = 2.0**-40
_SETTLED = 2.0**-40


@np.errstate(all="ignore")
def settle(points: Points, own: Indices, logarithm: Callable[[complex], complex]) -> tuple[Points, Sizes] | None:
    """The points, with those at `own` moved to zeros of f, and their errors |w|. None if that fails.

    `logarithm` gives log f. The other points must be near zeros already.
    """
    values, corrections, stale = np.zeros_like(points), np.full_like(points, -np.inf), own
    for _ in range(64 + len(points)):
        if not (len(stale) and np.isfinite(points).all()):
            break
        values[stale] = [logarithm(point) for point in points[stale].tolist()]
        corrections[own] = values[own] - _products(points, own)
        moving = np.flatnonzero(~(corrections.real < np.log(_SETTLED * np.abs(points) + 1e-300)))
        if not len(moving):
            return points, np.exp(corrections.real)
        moved = _aberth(points, corrections, moving)
        points, stale = moved, np.flatnonzero(moved != points)
    return None


def clusters(points: Points, own: Indices, reaches: Sizes) -> list[Indices]:
    """The indices `own` in groups, so that no point reaches one of another group."""
    labels = np.arange(len(own))
    for place, index in enumerate(own):
        near = labels[np.abs(points[own] - points[index]) <= reaches[index]]
        if len(near) > 1:
            labels[np.isin(labels, near)] = labels[place]
    return [own[labels == label] for label in np.unique(labels)]


def _differences(points: Points, others: Points, own: Indices, fill: float) -> Points:
    """Each point less each of the others, with `fill` in place of its own."""
    differences = points[:, None] - others
    differences[np.arange(len(own)), own] = fill
    return differences


def _products(points: Points, own: Indices) -> Points:
    """For each of the points `own`, the logarithm of the product of its differences from all the others."""
    logarithms = []
    for rows in np.array_split(own, -(-len(own) // _ROWS)):
        differences = _differences(points[rows], points, rows, 1)
        sizes = np.abs(differences)
        logarithms.append(np.log(sizes).sum(axis=1) + 1j * np.angle((differences / sizes).prod(axis=1)))
    return np.concatenate(logarithms)


def _aberth(nodes: Points, corrections: Points, moving: Indices) -> Points:
    """Move points from the nodes b towards the zeros of 1 + Σ w/(z − b), while doubles resolve it. log w is given."""
    shift = max(0.0, corrections.real.max() - 200)
    one, weights, points = np.exp(-shift), np.exp(corrections - shift), nodes.copy()
    sizes = np.abs(weights)
    for _ in range(_SWEEPS):
        still = []
        for rows in np.array_split(moving, -(-len(moving) // _ROWS)):
            # The point's own pole is multiplied out: h = (z − b)·(1 + the other terms) + w.
            poles, offset = 1 / _differences(points[rows], nodes, rows, np.inf), points[rows] - nodes[rows]
            rest = one + poles @ weights
            value, slope = offset * rest + weights[rows], rest - offset * ((poles * poles) @ weights)
            noise = _NOISE * (np.abs(offset) * (one + np.abs(poles) @ sizes) + sizes[rows])
            repulsion = poles.sum(axis=1) - (1 / _differences(points[rows], points, rows, np.inf)).sum(axis=1)
            steps = value / (slope + value * repulsion)
            useful = (np.abs(value) > noise) & np.isfinite(steps)
            points[rows[useful]] -= steps[useful]
            still.append(rows[useful & (np.abs(steps) > _SETTLED / 8 * np.abs(points[rows]))])
        moving = np.concatenate(still)
        if not len(moving):
            break
    return points


@np.errstate(all="ignore")
def starts(coefficients: Sequence[int]) -> Points:
    """Points on the circles that the Newton polygon gives (Bini)."""
    hull: list[tuple[int, float]] = []
    for power, height in ((power, log(abs(int(value)))) for power, value in enumerate(coefficients) if value):
        while len(hull) > 1 and _rise(hull[-2], hull[-1]) <= _rise(hull[-1], (power, height)):
            hull.pop()
        hull.append((power, height))
    radii = [0.0] * hull[0][0] + [np.exp(-_rise(a, b)) for a, b in pairwise(hull) for _ in range(b[0] - a[0])]
    return np.array(radii) * np.exp(2.399963j * np.arange(1, len(radii) + 1))  # the golden angle spreads them


def _rise(a: tuple[int, float], b: tuple[int, float]) -> float:
    return (b[1] - a[1]) / (b[0] - a[0])
