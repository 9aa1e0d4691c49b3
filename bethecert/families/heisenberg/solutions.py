"""What the paper's chain adds to the description of a solution: symmetries, and compiled digits."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from flint import acb

from bethecert.algebra.chains.sector import Sector
from bethecert.describing.describe import Coefficients, Ranked, transfer_text
from bethecert.describing.proved_boxes import Batch, BoxEnclosure, system_of
from bethecert.describing.symmetry import Symmetry
from bethecert.results import Kind
from bethecert.verify.boxes import Boxes

SYMMETRIES = Symmetry(7)
TIES_BY_TEXT = False


def known_symmetry(kind: Kind, proved: int) -> Symmetry:
    """A physical solution is its own conjugate."""
    return Symmetry(proved if kind == "unphysical_singular" else proved | Symmetry.CONJUGATE).closed()


def sums_to_zero(sector: Sector, kind: Kind) -> bool:
    """For M = N/2 that is the Wronskian system's equation of weight 1."""
    return kind != "unphysical_singular" and 2 * sector.magnons == sector.length


def spare_bits(sector: Sector, with_t: bool) -> int:
    """Most are lost in dividing by Q for T."""
    return 3 * sector.length if with_t else 6 * sector.magnons


def inner_q(lower: Sequence[acb]) -> None:
    """Nothing: the roots and the tableau tell states apart."""


def batching(digits: int) -> tuple[int, int]:
    """Few digits are so quick that a task must be large."""
    return (256, 2560) if digits < 20 else (32, 320)


def describe_quickly(batch: Batch) -> Sequence[Ranked | None]:
    """In compiled ball arithmetic, if there are enough boxes to repay it."""
    sector, kind, boxes, tableaux, request = batch
    if kind is None or kind == "physical_singular" or len(tableaux) < 2:
        return [None] * len(tableaux)
    from bethecert.describing.compiled.shrinking import shrink
    from bethecert.describing.compiled.solutions import describe_balls, is_worth_compiling

    if not is_worth_compiling(sector, kind, request, len(tableaux)):
        return [None] * len(tableaux)
    system = system_of(sector, kind)
    balls, proved = shrink(
        system, boxes, 10.0 ** -(request.digits + (18 if request.needs_t else 10)), known_symmetry(kind, 0)
    )
    known = np.array([known_symmetry(kind, each) for each in range(8)])[proved]
    head = sector.length, sector.magnons, kind, request.digits
    later: list[Callable[[], Coefficients]] = [
        partial(_transfer_text, *head, symmetry, centre.tobytes(), radii.tobytes())
        for symmetry, centre, radii in zip(known.tolist(), boxes.centres, boxes.radii, strict=True)
    ]
    return describe_balls(sector, kind, balls.at(slice(system.degree)), known, request, tableaux, later)


def _transfer_text(
    length: int, magnons: int, kind: Kind, digits: int, symmetry: int, centre: bytes, radii: bytes
) -> Coefficients:
    """T, from plain values that are quick to pickle."""
    reach = np.frombuffer(radii)[None]
    box = Boxes(np.frombuffer(centre, np.complex128).reshape(*reach.shape, -1), reach, np.zeros(1, np.int8))
    sector = Sector(length, magnons)
    return transfer_text(sector, kind, BoxEnclosure(sector, kind, box), digits, Symmetry(symmetry))
