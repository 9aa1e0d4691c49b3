"""`--method transfer`: diagonalise the transfer matrix, then solve the T-Q equation, which is linear in Q."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, ctx
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.expansions import from_balls
from bethecert.describing.describe import Ranked
from bethecert.describing.proved_boxes import Batch, describe_batch
from bethecert.describing.request import Request
from bethecert.gate.counts import make_count
from bethecert.results import Count, Kind
from bethecert.running.progress import progress_bar
from bethecert.running.run import Run
from bethecert.spins.operators import Vectors, apply_transfer, highest_weight_blocks
from bethecert.verify.boxes import ORDINARY, UNPROVED, Boxes, prove_in_arb
from bethecert.verify.checker.disjoint import overlapping
from bethecert.verify.refine import box_from_free

_PROBES = 4
_AGREEMENT = 1e-6
"""Refining must leave T this near to the matrix's eigenvalue, or the state counts as lost."""
_BATCH = 32


class Eigenvalues(NamedTuple):
    """A task: the coefficients of T(u), a row for each state."""

    sector: Sector
    rows: NDArray[np.float64]


def count(sectors: Sequence[Sector], run: Run) -> list[Count]:
    """The counts of the physical solutions. The others are None."""
    return [_study(sector, run)[0] for sector in sectors]


def solve(sector: Sector, request: Request, run: Run) -> tuple[Count, Iterable[Ranked]]:
    """The counts, and the physical solutions."""
    counts, boxes = _study(sector, run)
    batches = [Batch(sector, _kind(box), box, [None], request) for box in boxes if _kind(box) in request.kinds]
    results = run.map(describe_batch, batches, "refining", total=len(batches), parallel=False)
    return counts, (ranked for _, described in results for ranked in described)


def eigenvalues(sector: Sector, seed: int) -> NDArray[np.float64]:
    """T(u) on each highest-weight state, constant term first."""
    generator = np.random.default_rng(seed)
    point = generator.uniform(0.2, 0.4)
    rows, probes, images = [], None, None
    for _, block in highest_weight_blocks(sector):
        if probes is None or images is None:
            probes = generator.normal(size=(len(block), _PROBES))
            images = _transfer_polynomial(sector, probes)
        # For real λ the matrix is Hermitian. Its eigenvectors at one point serve at every point.
        image = apply_transfer(sector, block, lambda v, swapped: (point - 0.5j) * v + 1j * swapped)
        states = (block @ np.linalg.eigh(block.conj().T @ image)[1]).conj()
        overlaps = states.T @ probes
        weights = overlaps.conj() / (np.abs(overlaps) ** 2).sum(axis=1, keepdims=True)
        rows.append(np.einsum("sp,spk->sk", weights, np.tensordot(states.T, images, 1)).real)
    return np.concatenate(rows)


def _transfer_polynomial(sector: Sector, vectors: Vectors) -> Vectors:
    """2^N t(u/2) applied to the vectors, with the coefficients of u along a new last axis."""
    series = np.zeros((*vectors.shape, sector.length + 1), np.complex128)
    series[..., 0] = vectors
    return apply_transfer(sector, series, lambda v, swapped: np.roll(v, 1, axis=-1) - 1j * v + 2j * swapped)


def _shifts(sector: Sector) -> NDArray[np.float64]:
    """Column b holds the coefficients of (u+i)^N (u−2i)^b + (u−i)^N (u+2i)^b."""
    matrix = np.zeros((sector.length + sector.magnons + 1, sector.magnons + 1))
    for power in range(sector.magnons + 1):
        product = polynomial.polyfromroots([-1j] * sector.length + [2j] * power)
        matrix[: len(product), power] = 2 * product.real
    return matrix


def _refine(task: Eigenvalues) -> list[Boxes | None]:
    sector, system, shifts = task.sector, build_system("wronskian", task.sector), _shifts(task.sector)
    boxes: list[Boxes | None] = []
    for transfer in task.rows:
        products = np.array([np.convolve(transfer, unit) for unit in np.eye(sector.magnons + 1)]).T
        scales = 1 / (np.abs(products) + np.abs(shifts) + 1).sum(axis=1, keepdims=True)
        matrix = (products - shifts) * scales
        lower = np.linalg.lstsq(matrix[:, :-1], -matrix[:, -1], rcond=0)[0]
        balls = box_from_free(system, [acb(value) for value in lower.tolist()])
        if balls is not None:
            refined = np.array([*(complex(ball).real for ball in balls[: sector.magnons]), 1])
            if np.abs(matrix @ refined).max() < _AGREEMENT * np.abs(refined).max():
                with ctx.workprec(512):
                    boxes.append(prove_in_arb(system, from_balls(balls, 8)))
                continue
        boxes.append(None)
    return boxes


def _kind(box: Boxes) -> Kind:
    return "regular" if box.verdicts[0] == ORDINARY else "physical_singular"


def _study(sector: Sector, run: Run) -> tuple[Count, list[Boxes]]:
    with progress_bar("diagonalising", None, run.progress):
        rows = eigenvalues(sector, run.seed)
    tasks = [Eigenvalues(sector, rows[start : start + _BATCH]) for start in range(0, len(rows), _BATCH)]
    results = run.map(_refine, tasks, "solving for Q", total=len(tasks), parallel=len(rows) > 300)
    boxes = [box for _, found in results for box in found if box is not None and box.verdicts[0] != UNPROVED]
    shadows = np.concatenate([np.zeros((0, 3, 2)), *(box.shadows(sector.magnons) for box in boxes)])
    merged = set(overlapping(shadows).tolist())
    boxes = [box for index, box in enumerate(boxes) if index not in merged]
    numbers = (None, None, sum(_kind(box) != "regular" for box in boxes), len(boxes))
    if len(boxes) < len(rows):
        reason = f"{len(rows) - len(boxes)} of the {len(rows)} eigenvalues gave no solution of their own"
        return make_count(sector, "transfer", "incomplete", numbers, reason), boxes
    reason = "the eigenvalues are numerical, and they show only physical solutions"
    return make_count(sector, "transfer", "numerical", numbers, reason), boxes
