"""The adaptive predictor-corrector tracker: a Taylor predictor and Newton's corrector.

It knows nothing of the system or of the number format. Each lane follows one path with its own step, and
takes up the next path when it is done.
"""

from typing import Any, NamedTuple

from bethecert.homotopy.tracking.kernels import Layout, evaluate, factor, kernel, relative_size, solve, weigh_rows
from bethecert.homotopy.tracking.lanes import load, magnitude, multiply_add, negate, select, store, zero

ARRIVED, STALLED, OUT_OF_STEPS = 0, 1, 2
"""How a path ends. STALLED: the corrector failed however short the step, so the precision is too low."""

# Rows of `state`, which has a column for each lane. ERRORS and TAILS start runs of three and two rows.
PATH, NOW, TARGET, FRACTION, TOLERANCE, MISSES, UNIT, BIAS, ERRORS = range(9)
TAILS, STATE_ROWS = ERRORS + 3, ERRORS + 5


class Tuning(NamedTuple):
    """Every constant that steers the tracker. Errors are relative to the size of the unknowns."""

    tolerance: float = 5e-4
    """The largest error that the predictor aims for."""
    contraction: float = 0.005
    """The ratio of the second Newton step to the first that the predictor aims for."""
    worst_contraction: float = 0.05
    """A step is refused past this ratio."""
    noise: float = 0.01
    """A step is refused if the third Newton step is more than this share of the first."""
    misses: int = 4
    """Refusals in a row, each of which halves the step, before the path is given up."""
    steps: int = 1000
    """Steps at one precision before the path is given up."""
    bias: float = 2.0
    """A pivot gives way only to an entry that is this many times as large."""


class Scratch(NamedTuple):
    """The tracker's memory. `raw` is `cells` as (cell, component, lane), for moving one path in or out."""

    cells: Any
    raw: Any
    state: Any
    scales: Any
    rows: Any
    swaps: Any


class Program(NamedTuple):
    """A circuit laid out for the kernels."""

    layout: Layout
    code: Any
    weights: Any
    neighbours: Any


class Paths(NamedTuple):
    """Points as (path, unknown, component) at their times, moved in place towards their goals."""

    points: Any
    times: Any
    goals: Any
    outcomes: Any
    steps: Any


def track(program: Program, scratch: Scratch, tuning: Tuning, paths: Paths) -> None:
    """Follow every path to its goal, or as far as this precision goes."""
    layout, state, width = program.layout, scratch.state, scratch.raw.shape[2]
    for lane in range(width):
        state[PATH * width + lane] = -1
        state[UNIT * width + lane], state[BIAS * width + lane] = 1.0, tuning.bias
    waiting = 0
    while True:
        busy = False
        for lane in range(width):
            if state[PATH * width + lane] < 0 and waiting < len(paths.times):
                _enter(layout, scratch, tuning, paths, waiting, lane)
                waiting += 1
            busy = busy or state[PATH * width + lane] >= 0
        if not busy:
            return
        _predict(program, scratch)
        _correct(program, scratch)
        advancing = 0
        for lane in range(width):
            if state[PATH * width + lane] >= 0 and _judge(layout, scratch, tuning, paths, lane):
                advancing |= 1 << lane
        if advancing:
            _expand(program, scratch, advancing)
            for lane in range(width):
                if advancing >> lane & 1:
                    _choose_step(layout, state, paths, width, lane)


@kernel
def _enter(layout: Layout, scratch: Scratch, tuning: Tuning, paths: Paths, path: int, lane: int) -> None:
    """Start a path with a step of length zero, which only corrects its start point."""
    state, raw, width = scratch.state, scratch.raw, scratch.raw.shape[2]
    for index in range(layout.size):
        for power in range(layout.order + 1):
            for component in range(raw.shape[1]):
                cell = layout.series + index * (layout.order + 1) + power
                raw[cell, component, lane] = paths.points[path, index, component] * (0 if power else 1)
    state[PATH * width + lane] = path
    state[NOW * width + lane] = state[TARGET * width + lane] = paths.times[path]
    state[FRACTION * width + lane] = state[MISSES * width + lane] = 0.0
    state[TOLERANCE * width + lane] = tuning.tolerance * tuning.contraction


@kernel
def _predict(program: Program, scratch: Scratch) -> None:
    """Sum each lane's series at its fraction h, which stands for t = now·(1 − h), and set the scales."""
    layout, cells, state = program.layout, scratch.cells, scratch.state
    stride, unit = layout.order + 1, load(state, UNIT)
    store(cells, layout.time, multiply_add(load(state, TARGET), load(cells, layout.one), zero(cells)))
    for index in range(layout.size):
        value = zero(cells)
        for power in range(layout.order, -1, -1):
            coefficient = load(cells, layout.series + index * (layout.order + 1) + power)
            value = multiply_add(load(state, FRACTION), value, coefficient)
        store(cells, layout.unknowns + index * stride, value)
    for index in range(layout.size):
        scale, neighbour = magnitude(load(cells, layout.unknowns + index * stride)), program.neighbours[index]
        if neighbour >= 0:
            beside = magnitude(load(cells, layout.unknowns + neighbour * stride))
            scale = multiply_add(beside, unit, multiply_add(scale, unit, unit))
        store(scratch.scales, index, scale)


@kernel
def _correct(program: Program, scratch: Scratch) -> None:
    """Three Newton steps, with their sizes in ERRORS and the final point in the vector.

    The unknowns stay where the last factorisation was made, since `_expand` needs the two to agree.

    Before each step, the unknowns that enter linearly are solved for alone. This amounts to eliminating them, and
    widens Newton's basin by as many orders of magnitude as their terms cancel. Their columns of the Jacobian do not
    move with them, so one factorisation serves both.
    """
    layout, cells, state = program.layout, scratch.cells, scratch.state
    for attempt in range(6):
        first, columns = (layout.linear, layout.size) if attempt % 2 else (0, layout.linear)
        if columns == 0:
            continue
        evaluate(cells, layout, program.code, program.weights, 0, layout.after_equations, 0, True)
        start = layout.after_linear if attempt % 2 else layout.after_equations
        stop = layout.operations if attempt % 2 or attempt == 0 else layout.after_linear
        evaluate(cells, layout, program.code, program.weights, start, stop, 0, True)
        if attempt < 2 and first == 0:
            weigh_rows(cells, layout, scratch.scales, scratch.rows)
        factor(cells, layout, scratch.swaps, scratch.rows, load(state, BIAS), first, columns)
        solve(cells, layout, scratch.swaps, columns)
        store(state, ERRORS + attempt // 2, relative_size(cells, layout.vector, 1, columns, scratch.scales))
        for index in range(columns):
            cell = layout.unknowns + index * (layout.order + 1)
            moved = multiply_add(load(state, UNIT), load(cells, layout.vector + index), load(cells, cell))
            store(cells, cell if attempt < 5 else layout.vector + index, moved)


@kernel
def _judge(layout: Layout, scratch: Scratch, tuning: Tuning, paths: Paths, lane: int) -> bool:
    """Accept or refuse the lane's step. True if it was accepted and the path goes on."""
    state, raw, width = scratch.state, scratch.raw, scratch.raw.shape[2]
    path, tolerance = int(state[PATH * width + lane]), state[TOLERANCE * width + lane]
    at = ERRORS * width + lane
    first, second, third = state[at], state[at + width], state[at + 2 * width]
    yardstick = max(first, tolerance)
    paths.steps[path] += 1
    accepted = (
        first < 30 * tuning.tolerance
        and second <= tuning.worst_contraction * yardstick
        and third <= tuning.noise * yardstick
    )
    # Steps that merely halve, however small they are, mean that another path is nearer than the first step.
    if 0.4 * first < second < 0.6 * first and 0.3 * second < third < 0.6 * second and state[FRACTION * width + lane]:
        accepted, state[TOLERANCE * width + lane] = False, max(tolerance / 1000, min(tolerance, first / 10))
    if not accepted:
        state[MISSES * width + lane] += 1
        if state[MISSES * width + lane] >= tuning.misses or state[FRACTION * width + lane] == 0:
            paths.outcomes[path], state[PATH * width + lane] = STALLED, -1
        else:
            _aim(state, paths, width, lane, state[FRACTION * width + lane] / 2)
        return False
    # Where the second step stands clear of rounding noise, it measures how small Newton's basin is.
    basin = tuning.contraction * first * first / second if second > 30 * third else 1.0
    tolerance = min(max(basin, third / tuning.noise, tolerance / 1000), 30 * tolerance, tuning.tolerance)
    state[TOLERANCE * width + lane], state[MISSES * width + lane] = tolerance, 0.0
    paths.times[path] = state[NOW * width + lane] = state[TARGET * width + lane]
    for index in range(layout.size):
        for component in range(raw.shape[1]):
            paths.points[path, index, component] = raw[layout.vector + index, component, lane]
    arrived = paths.times[path] <= paths.goals[path]
    if arrived or paths.steps[path] >= tuning.steps:
        paths.outcomes[path], state[PATH * width + lane] = ARRIVED if arrived else OUT_OF_STEPS, -1
        return False
    return True


@kernel
def _expand(program: Program, scratch: Scratch, advancing: int) -> None:
    """The Taylor series in h of the lanes in `advancing`, from one factorisation, and the size of its tail."""
    layout, cells, code, weights = program.layout, scratch.cells, program.code, program.weights
    size, order, stride = layout.size, layout.order, layout.order + 1
    store(cells, layout.time + 1, negate(load(cells, layout.time)))
    for power in range(1, order + 1):
        for index in range(size):
            store(cells, layout.unknowns + index * stride + power, zero(cells))
        evaluate(cells, layout, code, weights, 0, layout.after_equations, power, True)
        solve(cells, layout, scratch.swaps, size)
        for index in range(size):
            store(cells, layout.unknowns + index * stride + power, load(cells, layout.vector + index))
        if power < order:
            evaluate(cells, layout, code, weights, 0, layout.after_factors, power, False)
    for index in range(size):
        for power in range(order + 1):
            cell, fresh = (layout.series + index * (order + 1) + power, layout.unknowns + index * stride + power)
            store(cells, cell, select(advancing, load(cells, fresh), load(cells, cell)))
    for back in range(2):
        tail = relative_size(cells, layout.unknowns + order - back, stride, size, scratch.scales)
        store(scratch.state, TAILS + back, tail)


@kernel
def _choose_step(layout: Layout, state: Any, paths: Paths, width: int, lane: int) -> None:
    """The longest step at which the last two terms of the series are within the tolerance."""
    fraction = 1.0
    for back in range(2):
        tail = state[(TAILS + back) * width + lane]
        if tail > 0:
            fraction = min(fraction, (state[TOLERANCE * width + lane] / tail) ** (1 / (layout.order - back)))
    _aim(state, paths, width, lane, fraction)


@kernel
def _aim(state: Any, paths: Paths, width: int, lane: int, fraction: float) -> None:
    now = state[NOW * width + lane]
    target = max(now * (1 - fraction), paths.goals[int(state[PATH * width + lane])])
    state[TARGET * width + lane], state[FRACTION * width + lane] = target, (now - target) / now
