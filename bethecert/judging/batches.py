"""Boxes near many rough sets of roots at once, by Newton's method in hardware floating point and the fast stage."""

from functools import partial
from typing import Any

import numpy as np
from flint import acb, acb_poly, arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.equations.systems import System
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.expansions import Points, to_balls
from bethecert.describing.decimals import TooWide
from bethecert.describing.describe import Ranked
from bethecert.describing.proved_boxes import Batch, describe_batch
from bethecert.describing.request import Request
from bethecert.describing.zeros import isolate_zeros
from bethecert.judging.model import Candidate, Starts, Wanted
from bethecert.results import Kind
from bethecert.verify.boxes import ORDINARY, Boxes
from bethecert.verify.checker.krawczyk import Box
from bethecert.verify.refine import tighten

LONGEST_BATCH = 26
"""On longer chains, doubles cannot invert the Jacobian."""

_STEPS = 9
_NEAR, _ARRIVED = 1e-9, 1e-20


def batch_candidates(
    system: System, kind: Kind, starts: Starts, wanted: Wanted, real: bool = False
) -> dict[int, Candidate]:
    """The ordinary solutions that are found from the free roots in `starts`. Pass `real` if each Q is real."""
    from bethecert.verify.compiled import fast

    if not starts:
        return {}
    centres = np.zeros((len(starts), len(system.unknowns), 2), np.complex128)
    with ctx.workprec(64):
        free = np.array([list(map(complex, acb_poly.from_roots(start).coeffs()[:-1])) for start in starts.values()])
    with np.errstate(all="ignore"):
        centres[:, : system.degree, 0] = free.real if real else free
        _newton(system, centres)
    radii, unique = fast.prove_boxes(system, centres)
    proved = unique & fast.prove_ordinary(system, centres, radii)
    boxes = Boxes(centres, radii, np.full(len(centres), ORDINARY, np.int8)).take(proved)
    numbers = [number for number, kept in zip(starts, proved.tolist(), strict=True) if kept]
    described = describe_batch(Batch(system.sector, kind, boxes, [None] * len(numbers), wanted.request))
    found = {}
    for row, (number, ranked) in enumerate(zip(numbers, described, strict=True)):
        if (zeros := _zeros(system, boxes, row, wanted.bits)) is not None:
            found[number] = Candidate(kind, zeros, partial(_as_described, ranked))
    return found


def _as_described(ranked: Ranked, request: Request) -> Ranked:
    return ranked


def _zeros(system: System, boxes: Boxes, row: int, bits: int) -> list[acb] | None:
    """The free roots of a box, with radii below 2^−bits: from the box as it is, if that is narrow enough."""
    degree = system.degree
    with ctx.workprec(2 * bits + 64):
        free = Box(to_balls(boxes.centres[row, :degree]), list(map(arb, boxes.radii[row, :degree].tolist()))).balls()
        try:
            zeros = isolate_zeros(acb_poly([*free, 1]), min(bits, 60))
            if all(zero.rad() < arb((1, -bits)) for zero in zeros):
                return zeros
            free = tighten(system, boxes.box(row).balls(), bits + 32)[:degree]
            return isolate_zeros(acb_poly([*free, 1]), 2 * bits)
        except (IncompleteError, TooWide):
            return None


def _newton(system: System, centres: Points) -> None:
    """Until Q is near, P is solved for afresh before each step, as in `box_from_free`. Guarantees nothing."""
    from bethecert.verify.compiled.coefficient_tables import tables

    if (both := tables(system)) is None:
        return
    size = len(system.unknowns)
    everything = list(range(size))
    linear = everything[system.degree :]
    own_rows = [system.equation_weights.index(system.weights[index]) for index in linear]

    def step(active: NDArray[np.intp], rows: list[int], columns: list[int]) -> NDArray[np.float64]:
        points = centres[active]
        slopes = both[1].values(points[..., 0]).reshape(-1, size, size)[:, rows][:, :, columns]
        scales = 1 + np.abs(points[:, columns, 0])
        changes = _solved(slopes * scales[:, None, :], both[0].close_values(points)[:, rows])
        points[:, columns] = _minus(points[:, columns], changes * scales)
        centres[active] = points
        return np.abs(changes).max(axis=1, initial=0)

    moves = np.ones(len(centres))
    for _ in range(_STEPS):
        if len(far := np.flatnonzero(moves > _NEAR)):
            step(far, own_rows, linear)
            step(far, own_rows, linear)
        if not len(active := np.flatnonzero(moves > _ARRIVED)):
            break
        moves[active] = step(active, everything, everything)


def _solved(matrices: Any, vectors: Any) -> Any:
    """The solutions of linear systems, with NaN for one that has none."""
    rows = 1 / np.abs(matrices).max(axis=2, keepdims=True)
    try:
        return np.linalg.solve(matrices * rows, vectors[..., None] * rows)[..., 0]
    except np.linalg.LinAlgError:
        if len(matrices) == 1:
            return vectors * np.nan
        half = len(matrices) // 2
        return np.concatenate([_solved(matrices[part], vectors[part]) for part in (slice(half), slice(half, None))])


def _minus(points: Points, changes: Any) -> Points:
    """Knuth's two-sum keeps the first part the nearest double."""
    high, low = points[..., 0], points[..., 1] - changes
    total = high + low
    share = total - high
    return np.stack([total, (high - (total - share)) + (low - share)], axis=-1)
