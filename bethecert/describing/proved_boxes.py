"""From proved boxes to solutions: shrinking each box, and finding the symmetries that its uniqueness proves."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import acb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import System, build_system
from bethecert.describing.describe import Coefficients, Ranked, describe, known_symmetry, transfer_text, without_pair
from bethecert.describing.request import Request
from bethecert.describing.symmetry import Symmetry, flips, reflected
from bethecert.results import Kind
from bethecert.verify.boxes import Boxes
from bethecert.verify.refine import tighten


class Batch(NamedTuple):
    """Boxes to describe. Physical solutions are those of the Wronskian system, and have tableaux.

    The `kind` is None for solutions that are not shown to be ordinary or singular.
    """

    sector: Sector
    kind: Kind | None
    boxes: Boxes
    tableaux: Sequence[str | None]
    request: Request


def batch_size(request: Request) -> int:
    """How many boxes make a task."""
    return 256 if request.digits < 20 else 32


def describe_batch(batch: Batch) -> list[Ranked]:
    """Shrink each box as far as the digits need, and describe its solution."""
    if not batch.sector.chain.is_heisenberg:
        return [_plainly(batch, row) for row in range(len(batch.tableaux))]
    found = _compiled(batch) if batch.kind != "physical_singular" and len(batch.tableaux) > 1 else None
    return [ranked or _in_arb(batch, row) for row, ranked in enumerate(found or [None] * len(batch.tableaux))]


def _plainly(batch: Batch, row: int) -> Ranked:
    system = build_system("wronskian", batch.sector)
    with ctx.workprec(batch.boxes.bits):
        balls = batch.boxes.box(row).balls()

    def enclose(bits: int) -> list[acb]:
        balls[:] = tighten(system, balls, bits)
        return balls[: system.degree]

    return describe(batch.sector, batch.kind, enclose, batch.request)


def _compiled(batch: Batch) -> list[Ranked | None] | None:
    from bethecert.describing.compiled.shrinking import shrink
    from bethecert.describing.compiled.solutions import describe_balls, is_worth_compiling

    sector, kind, boxes, tableaux, request = batch
    if kind is None or not is_worth_compiling(sector, kind, request, len(tableaux)):
        return None
    system = _system(sector, kind)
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
    return transfer_text(sector, kind, _Enclosure(sector, kind, box), digits, Symmetry(symmetry))


def _in_arb(batch: Batch, row: int) -> Ranked:
    assert batch.kind is not None
    enclose = _Enclosure(batch.sector, batch.kind, batch.boxes.take(np.array([row])))
    symmetry, word = enclose.symmetry(), batch.tableaux[row]
    ranked = describe(batch.sector, batch.kind, enclose, batch.request, word, symmetry=symmetry, lasting=True)
    enclose.balls = []  # they do not pickle
    return ranked


class _Enclosure:
    """An Enclose for the one solution in one box."""

    def __init__(self, sector: Sector, kind: Kind, box: Boxes) -> None:
        self.sector, self.kind, self.box = sector, kind, box
        self.balls: list[acb] = []

    def __call__(self, bits: int) -> list[acb]:
        system = _system(self.sector, self.kind)
        self.balls = tighten(system, self.balls or self._whole(), bits)
        free = self.balls[: system.degree]
        return without_pair(free) if self.kind == "physical_singular" else free

    def symmetry(self) -> Symmetry:
        """The maps that carry the solution into its own box, and so to itself."""
        system, proved = _system(self.sector, self.kind), Symmetry.NONE
        centre, radii = self.box.centres[0, :, 0], self.box.radii[0]
        for single in Symmetry(7):
            signs = [flips(single, weight) for weight in system.weights]
            moved = np.where(signs, np.abs(np.stack([centre.real, centre.imag], axis=1)), 0).max(axis=1, initial=0)
            if (moved <= radii).all() and single not in known_symmetry(self.kind, proved):
                with ctx.workprec(2 * self.box.bits):
                    self(16 - int(np.log2(radii.min(initial=1))))
                    rows = zip(self.balls, signs, self.box.box(0).centre, radii.tolist(), strict=True)
                    gaps = [(reflected(ball, *sign) - middle, radius) for ball, sign, middle, radius in rows]
                    if all(abs(gap.real) < radius and abs(gap.imag) < radius for gap, radius in gaps):
                        proved |= single
        return proved

    def _whole(self) -> list[acb]:
        with ctx.workprec(self.box.bits):
            return self.box.box(0).balls()


def _system(sector: Sector, kind: Kind) -> System:
    return build_system("singular" if kind == "unphysical_singular" else "wronskian", sector)
