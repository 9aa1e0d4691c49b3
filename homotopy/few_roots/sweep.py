"""Following a few roots, in doubles, while a block of sites comes in from θ = +∞ to 0.

The unknowns are the roots themselves, so the cost hardly depends on the length of the chain. θ keeps just above the
real axis: on it, real roots meet and part as a complex pair, which is a branch point of the roots though not of Q.
"""

from typing import Any, NamedTuple

from bethecert.homotopy.few_roots.small_matrices import factor_in_place, solve_factored
from bethecert.homotopy.few_roots.string_form import NONE, Sites, evaluate_strings, kernel, link_strings, over

# Rows of `Work.vectors`.
ROOTS, TANGENT, OLD_ROOTS, OLD_TANGENT, TRIAL, NEW_TANGENT, VALUES, SHIFTED, DEVIATIONS, VECTOR_ROWS = range(10)

_DIFFERENCE = 1e-6
"""The step of a finite difference, as a share of the distance over which a root's phase turns by a radian."""
_SHORTEST = 1e-9
_COINCIDENT = 0.01
_STEPS, _SETTLING = 20_000, 60


class Pace(NamedTuple):
    """What steers the sweep. Errors are in units of each root's scale, over which its phase turns by a radian."""

    error: float = 0.03
    """What the predictor aims for. A step with five times as much is refused."""
    stride: float = 0.5
    """The most that one step may change the distance between two roots or sites, as a share of it."""
    height: float = 0.05
    """Of θ above the real axis: see `position`."""


class Work(NamedTuple):
    """The sweep's memory, for M roots."""

    vectors: Any
    matrix: Any
    scales: Any
    differences: Any
    twins: Any
    above: Any
    below: Any
    pivots: Any


def sweep(roots: Any, starts: Any, near: Any, far: Any, pair: bool, pace: Pace, work: Work, steps: Any) -> None:
    """Move each row of `roots` from Re θ = `starts` to θ = 0, in place. A lost path gets a negative step count."""
    for path in range(len(roots)):
        _copy(work.vectors[ROOTS], roots[path])
        steps[path] = _follow(near[path], far[path], pair, starts[path], pace, work)
        _copy(roots[path], work.vectors[ROOTS])


@kernel
def position(distance: Any, length: Any, height: float) -> Any:
    """θ at this real part. Past √N, nothing in a solution is finer than θ/√N, and the height grows to match."""
    return distance + 1j * (height * distance / (1 + distance) * (1 + distance * distance / length) ** 0.5)


@kernel
def _follow(near: int, far: int, pair: bool, distance: float, pace: Pace, work: Work) -> int:
    vectors = work.vectors
    sites = Sites(near, far, pair, position(distance, near + far, pace.height))
    if not _settle(sites, work, 1e-5):
        return -1
    before, step = sites.theta, distance / 8
    for count in range(1, _STEPS):
        step = min(step, pace.stride * _reach(sites, work))
        goal = distance - step if distance > 1.1 * step else 0.0
        ahead = Sites(near, far, pair, position(goal, near + far, pace.height))
        _predict(vectors, before, sites.theta, ahead.theta)
        error = _correct(ahead, work, 5 * pace.error)
        if error < 0:
            step = (distance - goal) / 2
            if step < _SHORTEST * (1 + distance):
                return -count
            continue
        step = (distance - goal) * min(2.0, (pace.error / (error + 1e-12)) ** 0.25)
        _copy(vectors[OLD_ROOTS], vectors[ROOTS])
        _copy(vectors[OLD_TANGENT], vectors[TANGENT])
        before, sites, distance = sites.theta, ahead, goal
        _accept(sites, work)
        if _coasting(sites, work):
            _predict(vectors, sites.theta, sites.theta, 0j)
            _copy(vectors[ROOTS], vectors[TRIAL])
            return count
        if distance == 0:
            _settle(sites, work, 1e-7)
            return count
    return -_STEPS


@kernel
def _coasting(sites: Sites, work: Work) -> bool:
    """Whether a root is about to end inside a string, closer than doubles can tell, and the tangent leads there.

    Near θ = 0 all the roots move as one, with the mean of the sites.
    """
    roots, coincident = work.vectors[ROOTS], False
    for j in range(len(roots)):
        drift = (work.vectors[TANGENT, j] - sites.far / (sites.near + sites.far)) * sites.theta
        if not (abs(sites.theta) < 1 and abs(drift) < 2 * _COINCIDENT * work.scales[j]):
            return False
        for k in range(j):
            coincident |= abs(roots[j] - roots[k]) < _COINCIDENT * work.scales[j]
    return coincident


@kernel
def _settle(sites: Sites, work: Work, tolerance: float) -> bool:
    """Newton's method where θ stands. If it does not converge, the roots stay as they were."""
    vectors = work.vectors
    _copy(vectors[TRIAL], vectors[ROOTS])
    _measure(sites, work)
    for _ in range(_SETTLING):
        _linearise(sites, work)
        if _newton_step(work) < tolerance:
            _accept(sites, work)
            return True
    return False


@kernel
def _accept(sites: Sites, work: Work) -> None:
    _copy(work.vectors[ROOTS], work.vectors[TRIAL])
    _copy(work.vectors[TANGENT], work.vectors[NEW_TANGENT])
    _measure(sites, work)


@kernel
def _measure(sites: Sites, work: Work) -> None:
    """Link the roots, and give each a scale: a radian of its phase, or less if a site or a root is nearer."""
    roots, above, below = work.vectors[ROOTS], work.above, work.below
    link_strings(roots, sites, above, below)
    for j in range(len(roots)):
        root, offset = roots[j], roots[j] - sites.theta
        slope = sites.near / (1 + root.real**2) + (sites.far + 3 * sites.pair) / (1 + offset.real**2)
        scale = min(0.5 / slope, 1 + abs(root), 1 + abs(offset))
        work.differences[j], work.twins[j] = _DIFFERENCE * scale, NONE
        for k in range(len(roots)):
            if k != j and not _passing(work, j, k) and abs(root - roots[k]) < scale:
                scale = abs(root - roots[k])
                alone = max(above[j], below[j], above[k], below[k]) == NONE
                work.twins[j] = k if alone and k < j and _DIFFERENCE * scale < work.differences[k] else NONE
        work.scales[j] = scale


@kernel
def _passing(work: Work, j: int, k: int) -> bool:
    """Whether one of two roots is inside a string, which the other can pass through all but unnoticed."""
    return bool(max(min(work.above[j], work.below[j]), min(work.above[k], work.below[k])) != NONE)


@kernel
def _evaluate(sites: Sites, work: Work, values: Any) -> None:
    """The equations at the trial. Two roots that are close would solve them by merging, so that is divided out."""
    trial = work.vectors[TRIAL]
    evaluate_strings(trial, sites, work.above, work.below, values, work.vectors[DEVIATIONS])
    for j in range(len(trial) - 1, 0, -1):
        if work.twins[j] != NONE:
            values[j] = over(values[j] - values[work.twins[j]], trial[j] - trial[work.twins[j]])


@kernel
def _reach(sites: Sites, work: Work) -> float:
    """The least change of θ that would, at the present speeds, close the gap between two roots or sites."""
    roots, tangent = work.vectors[ROOTS], work.vectors[TANGENT]
    rate = 1 / max(1.0, abs(sites.theta))
    for j in range(len(roots)):
        rate = max(rate, abs(tangent[j]) / max(1.0, abs(roots[j])))
        rate = max(rate, abs(tangent[j] - 1) / max(1.0, abs(roots[j] - sites.theta)))
        for k in range(j):
            gap = max(1.0 if _passing(work, j, k) else 0.0, abs(roots[j] - roots[k]))
            rate = max(rate, abs(tangent[j] - tangent[k]) / gap)
    return 1 / rate


@kernel
def _predict(vectors: Any, before: complex, now: complex, goal: complex) -> None:
    """Hermite's cubic through the last two points, or the tangent at the first."""
    ahead = goal - now
    share = over(ahead, now - before)
    for j in range(vectors.shape[1]):
        tangent = vectors[TANGENT, j]
        vectors[TRIAL, j] = vectors[ROOTS, j] + ahead * tangent
        if before != now:
            chord = over(vectors[ROOTS, j] - vectors[OLD_ROOTS, j], now - before)
            bend = tangent - 2 * chord + vectors[OLD_TANGENT, j]
            vectors[TRIAL, j] += ahead * share * (tangent - chord + (1 + share) * bend)


@kernel
def _correct(sites: Sites, work: Work, worst: float) -> float:
    """Newton's steps with one Jacobian. Returns the size of the first, or −1 if they do not shrink fast."""
    vectors = work.vectors
    _linearise(sites, work)
    first = last = _newton_step(work)
    if not first < worst:
        return -1.0
    while last > 0.02 * worst * worst:
        _evaluate(sites, work, vectors[VALUES])
        size = _newton_step(work)
        if not size < 0.25 * last:
            return -1.0
        last = size
    return first


@kernel
def _newton_step(work: Work) -> float:
    """Correct the trial by the values and the factored Jacobian. Returns the size of the change."""
    values, size = work.vectors[VALUES], 0.0
    _solve(work, values)
    for j in range(len(values)):
        work.vectors[TRIAL, j] -= values[j]
        size += (values[j].real ** 2 + values[j].imag ** 2) / work.scales[j] ** 2
    return size**0.5


@kernel
def _linearise(sites: Sites, work: Work) -> None:
    """At the trial: the values, the factored Jacobian by finite differences, and the tangent du/dθ.

    Column j moves root j with all below it in its string, which keeps the poles of its ends cancelled.
    """
    vectors = work.vectors
    trial, values, shifted, tangent = vectors[TRIAL], vectors[VALUES], vectors[SHIFTED], vectors[NEW_TANGENT]
    _evaluate(sites, work, values)
    nearest = 1 + abs(sites.theta)
    for j in range(len(trial)):
        nearest = min(nearest, 1 + abs(trial[j] - sites.theta))
        _copy(tangent, trial)
        _shift(work, trial, j, work.differences[j])
        _evaluate(sites, work, shifted)
        inverse = 1 / (trial[j] - tangent[j]).real
        _copy(trial, tangent)
        for row in range(len(trial)):
            work.matrix[row, j] = (shifted[row] - values[row]) * inverse
    theta = sites.theta + _DIFFERENCE * nearest * min(1.0, nearest / (1 + sites.far))
    _evaluate(Sites(sites.near, sites.far, sites.pair, theta), work, shifted)
    for row in range(len(trial)):
        tangent[row] = (values[row] - shifted[row]) * (1 / (theta - sites.theta).real)
    factor_in_place(work.matrix, work.pivots)
    _solve(work, tangent)


@kernel
def _shift(work: Work, vector: Any, j: int, amount: Any) -> None:
    while j != NONE:
        vector[j] += amount
        j = work.below[j]


@kernel
def _solve(work: Work, vector: Any) -> None:
    """Apply the inverse Jacobian, and turn the moves of its columns into moves of the roots."""
    solve_factored(work.matrix, work.pivots, vector)
    for top in range(len(vector)):
        j = top
        while work.above[top] == NONE and work.below[j] != NONE:
            vector[work.below[j]] += vector[j]
            j = work.below[j]


@kernel
def _copy(target: Any, source: Any) -> None:
    for j in range(len(source)):
        target[j] = source[j]
