"""From proved boxes to solutions: shrinking each box, and finding the symmetries that its uniqueness proves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import System, build_system
from bethecert.describing.describe import Enclose, Ranked, describe
from bethecert.describing.request import Request
from bethecert.describing.symmetry import Symmetry, flips, reflected
from bethecert.describing.zeros import shape_of
from bethecert.results import Kind
from bethecert.verify.boxes import Boxes
from bethecert.verify.checker.krawczyk import Equations
from bethecert.verify.refine import tighten


class Batch(NamedTuple):
    """Boxes to describe. Physical solutions are those of the Wronskian system, and may have tableaux.

    The `kind` is None for solutions that are not shown to be ordinary or singular.
    """

    sector: Sector
    kind: Kind | None
    boxes: Boxes
    tableaux: Sequence[str | None]
    request: Request


def describe_batch(batch: Batch) -> list[Ranked]:
    """Shrink each box as far as the digits need, and describe its solution."""
    found = batch.sector.family.solutions.describe_quickly(batch)
    return [ranked or _in_arb(batch, row) for row, ranked in enumerate(found)]


def tightening(equations: Equations, box: Sequence[acb], size: int | None = None) -> Enclose:
    """Encloses the first `size` unknowns of the solution in a proved box, and keeps the bits that it gains."""
    balls = list(box)

    def enclose(bits: int) -> list[acb]:
        balls[:] = tighten(equations, balls, bits) if balls else []
        return balls[:size]

    return enclose


def _in_arb(batch: Batch, row: int) -> Ranked:
    sector, kind, boxes, tableaux, request = batch
    enclose = BoxEnclosure(sector, kind, boxes.take(np.array([row])))
    # Unless the counts depend on it, nothing is proved of the roots beside the pair.
    examined = kind != "regular" and not system_of(sector, kind).rules.counts_kinds
    shape, symmetry = shape_of(sector.model, enclose) if examined else None, enclose.symmetry()
    ranked = describe(sector, kind, enclose, request, tableaux[row], symmetry=symmetry, lasting=True, shape=shape)
    enclose.balls = []  # they do not pickle
    return ranked


class BoxEnclosure:
    """An Enclose for the one solution in one box."""

    def __init__(self, sector: Sector, kind: Kind | None, box: Boxes) -> None:
        self.sector, self.kind, self.box = sector, kind, box
        self.balls: list[acb] = []

    def __call__(self, bits: int) -> list[acb]:
        system = system_of(self.sector, self.kind)
        self.balls = tighten(system, self.balls or self._whole(), bits)
        return self.balls[: system.degree]

    def symmetry(self) -> Symmetry:
        """The maps that carry the solution into its own box, and so to itself."""
        system, family, proved = system_of(self.sector, self.kind), self.sector.family.solutions, Symmetry.NONE
        if self.kind is None:
            return proved
        centre, radii = self.box.centres[0, :, 0], self.box.radii[0]
        for single in family.SYMMETRIES:
            signs = [flips(single, weight) for weight in system.weights]
            moved = np.where(signs, np.abs(np.stack([centre.real, centre.imag], axis=1)), 0).max(axis=1, initial=0)
            if (moved <= radii).all() and single not in family.known_symmetry(self.kind, proved):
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


def system_of(sector: Sector, kind: Kind | None) -> System:
    """The system whose boxes hold the solutions of this kind."""
    return build_system("singular" if kind == "unphysical_singular" else "wronskian", sector)
