"""Running the tracker on a circuit at one precision: compiled up to four doubles, and in Arb beyond."""

from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb, ctx, fmpq
from numpy.typing import NDArray

from bethecert.algebra.expansions import PART_BITS, Points, from_balls, to_balls, with_parts
from bethecert.compile_cache import compiled
from bethecert.homotopy.tracking.circuit import ONE, Circuit
from bethecert.homotopy.tracking.lanes import WIDTH, cell_type, format_name, table_type
from bethecert.homotopy.tracking.layout import lay_out
from bethecert.homotopy.tracking.tracker import STATE_ROWS, Paths, Program, Scratch, Tuning, track

COMPILED_PARTS = (1, 2, 4)
_PATHS_PER_CALL = 512
"""Python notices Ctrl-C only between calls of compiled code."""


class Leg(NamedTuple):
    """Where each path got to, at which t, why it stopped there (see `tracker`), and in how many steps."""

    points: Points
    times: NDArray[np.float64]
    outcomes: NDArray[np.int64]
    steps: NDArray[np.int64]


def follow(
    circuit: Circuit, points: Points, times: NDArray[np.float64], goal: float, parts: int, tuning: Tuning
) -> Leg:
    """Track from `times` to `goal` with 53·`parts` bits. A path that fails stays at its last good point."""
    count = len(points)
    paths = Paths(None, times.copy(), np.full(count, goal), np.zeros(count, np.int64), np.zeros(count, np.int64))
    run = _run_compiled if parts in COMPILED_PARTS else _run_in_arb
    return Leg(run(circuit, with_parts(points, parts), tuning, paths), paths.times, paths.outcomes, paths.steps)


def _run_compiled(circuit: Circuit, points: Points, tuning: Tuning, paths: Paths) -> Points:
    parts = points.shape[-1]
    program, constants, total = _compiled_program(circuit, parts)
    kind = cell_type(parts, circuit.is_complex)
    raw = _aligned(total * kind.itemsize // 8).reshape(total, -1, WIDTH)
    for cell, value in constants.items():
        raw[cell] = value[:, None]
    size = circuit.size
    state, scales, rows = (_aligned(count * WIDTH) for count in (STATE_ROWS, size, 2 * size))
    swaps = np.zeros(_swap_room(size), np.int64)
    scratch = Scratch(raw.reshape(-1).view(kind), raw, state, scales, rows, swaps)
    flat = _components(points, circuit.is_complex)
    tracker = _tracker(format_name(parts, circuit.is_complex))
    for start in range(0, len(flat), _PATHS_PER_CALL // parts):
        batch = slice(start, start + _PATHS_PER_CALL // parts)
        tracker(program, scratch, tuning, Paths(*(column[batch] for column in paths._replace(points=flat))))
    return np.asarray(flat[..., :parts] + (1j * flat[..., parts:] if circuit.is_complex else 0), np.complex128)


def _run_in_arb(circuit: Circuit, points: Points, tuning: Tuning, paths: Paths) -> Points:
    parts, size = points.shape[-1], circuit.size
    layout, code, weights, histories, total = lay_out(circuit)

    def number(value: acb) -> Any:
        return value.mid() if circuit.is_complex else value.real.mid()

    with ctx.workprec(PART_BITS * parts), np.errstate(all="ignore"):
        cells = np.empty(total, object)
        cells.fill(number(acb(0)))
        for slot, value in {ONE: lambda: acb(1), **circuit.constants}.items():
            cells[histories[slot]] = number(value())
        flat = np.array([[[number(value)] for value in to_balls(point)] for point in points], object)
        state, scales, rows = ([0.0] * count for count in (STATE_ROWS, size, 2 * size))
        scratch = Scratch(cells, cells.reshape(-1, 1, 1), state, scales, rows, [0] * _swap_room(size))
        balls = [arb(fmpq(*weight.as_integer_ratio())) for weight in weights]
        program = Program(layout, code, balls, circuit.neighbours)
        track(program, scratch, tuning, paths._replace(points=flat))
        return np.array([from_balls([acb(value) for value in point[:, 0]], parts) for point in flat])


@lru_cache(maxsize=512)
def _compiled_program(circuit: Circuit, parts: int) -> tuple[Program, dict[int, NDArray[np.float64]], int]:
    layout, code, weights, histories, total = lay_out(circuit)
    table = np.zeros((len(weights), parts))
    for part in range(parts):
        table[:, part] = leading = [float(weight) for weight in weights]
        weights = [
            weight - (int(value) if isinstance(weight, int) else Fraction(value))
            for weight, value in zip(weights, leading, strict=True)
        ]
    with ctx.workprec(PART_BITS * parts + 32):
        values = {slot: value() for slot, value in {ONE: lambda: acb(1), **circuit.constants}.items()}
    rows = _components(from_balls(list(values.values()), parts), circuit.is_complex)
    entries = table.reshape(-1).view(table_type(parts))
    program = Program(layout, np.array(code, np.int32), entries, np.array(circuit.neighbours))
    return program, {histories[slot]: row for slot, row in zip(values, rows, strict=True)}, total


@cache
def _tracker(name: str) -> Any:
    return compiled(track, name)


def compile_tracker(name: str) -> None:
    """Compile, or load, the tracker for one number format, such as "complex2"."""
    circuit = Circuit([0], is_complex=name.startswith("complex"))
    circuit.close([circuit.unknowns[0] - circuit.time])
    follow(circuit, np.ones((1, 1, 1), np.complex128), np.ones(1), 0.0, int(name[-1]), Tuning())


def _swap_room(size: int) -> int:
    """A count, three integers for each lane at each pivot, and a mask for each row."""
    return 1 + (3 * WIDTH + 1) * size


def _components(points: Points, is_complex: bool) -> NDArray[np.float64]:
    return np.concatenate([points.real, points.imag] if is_complex else [points.real], axis=-1)


def _aligned(count: int) -> NDArray[np.float64]:
    """Zeros that start on a cache line."""
    block = np.zeros(count + 8)
    start = -block.ctypes.data % 64 // 8
    return block[start : start + count]
