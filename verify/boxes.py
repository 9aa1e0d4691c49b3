"""From approximate solutions to proved boxes: the fast stage first, then the wide one, and Arb for the rest."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.equations.systems import System
from bethecert.algebra.expansions import PART_BITS, Points, from_balls, to_balls, with_parts
from bethecert.verify.checker.disjoint import Shadows, exact_shadow, shadows
from bethecert.verify.checker.krawczyk import Box
from bethecert.verify.checker.special import ORDINARY, SUSPECT, UNPROVED, is_ordinary
from bethecert.verify.refine import find_box, newton, working_bits

_BLOCK, _WIDE_BLOCK, _WIDE_ROUNDS = 64, 64, 3
_ARB_PARTS = (4, 8, 16, 19)
_SUSPECT_RADIUS = 2.0**-100


class Boxes(NamedTuple):
    """Boxes of one system, a row each. The radii are powers of two."""

    centres: Points
    radii: NDArray[np.float64]
    verdicts: NDArray[np.int8]

    def take(self, rows: NDArray[np.intp] | NDArray[np.bool_] | slice) -> "Boxes":
        """Some of the rows."""
        return Boxes(self.centres[rows], self.radii[rows], self.verdicts[rows])

    def joined(self, other: "Boxes") -> "Boxes":
        """These rows, and then those of `other`, whose centres have as many parts."""
        columns: Any = zip(self, other, strict=True)
        return Boxes(*(np.concatenate(pair) for pair in columns))

    def box(self, row: int) -> Box:
        """One row in Arb. The centre is exact if the current precision can hold it."""
        return Box(to_balls(self.centres[row]), [arb(radius) for radius in self.radii[row].tolist()])

    @property
    def bits(self) -> int:
        """A precision at which the boxes can be handled."""
        return int(PART_BITS * self.centres.shape[-1] + 96)

    def mirrored(self, system: System) -> "Boxes":
        """The images under u → −u, with the same verdicts. That changes the sign of each unknown of odd weight."""
        if not _is_symmetric(system):
            raise ValueError(f"the {system.name} system of {system.sector} has no mirror symmetry")
        return self._replace(centres=self.centres * (1.0 - 2 * (np.array(system.weights) % 2))[:, None])

    def shadows(self, degree: int) -> Shadows:
        """The shadows of the first `degree` coordinates."""
        rest = np.abs(self.centres[:, :degree, 1:]).sum(axis=-1)
        return shadows(self.centres[:, :degree, 0], self.radii[:, :degree] + rest)

    def exact_shadows(self) -> Shadows:
        """The exact shadows of all the coordinates. That of a row with no box means nothing."""
        found = np.zeros((len(self.radii), 3, 2), object)
        for row in np.flatnonzero(self.verdicts != UNPROVED).tolist():
            with ctx.workprec(96 - min(0, int(np.log2(self.radii[row].min())))):
                found[row] = exact_shadow(self.box(row).balls())[0]
        return found


@lru_cache(maxsize=32)
def _is_symmetric(system: System) -> bool:
    """Whether u → −u at most changes the sign of each equation, and leaves the special solutions special."""
    parities = ({sum(system.weights[index] for index in monomial) % 2 for monomial in terms} for terms in system.terms)
    free = system.weights[: system.degree] == tuple(range(system.degree, 0, -1))
    return free and system.rules.pair == (1, 0, 1) and all(len(found) == 1 for found in parities)


def prove(system: System, points: Points, counters: Counter[str]) -> Boxes:
    """A box and a verdict for each point. A point that is not finite is UNPROVED."""
    from bethecert.verify.compiled import fast

    centres = with_parts(points, 2)
    radii, verdicts = np.ones(points.shape[:2]), np.full(len(points), UNPROVED, np.int8)
    finite, unique = np.isfinite(points).all(axis=(1, 2)), np.zeros(len(points), bool)
    for start in range(0, len(points), _BLOCK):
        block = slice(start, start + _BLOCK)
        radii[block], unique[block] = fast.prove_boxes(system, centres[block])
        verdicts[block][unique[block] & fast.prove_ordinary(system, centres[block], radii[block])] = ORDINARY
    counters["boxes by the fast stage"] += int((verdicts == ORDINARY).sum())
    for rows, boxes in _prove_wide(system, points, np.flatnonzero(finite & ~unique)):
        if boxes.centres.shape[-1] > centres.shape[-1]:
            centres = with_parts(centres, boxes.centres.shape[-1])
        centres[rows], radii[rows], verdicts[rows] = boxes
        counters["boxes by the wide stage"] += len(rows)
    left = np.flatnonzero((verdicts == UNPROVED) & finite)
    counters["boxes by Arb"] += len(left)
    for row in left:
        if found := prove_in_arb(system, points[row]):
            if found.centres.shape[-1] > centres.shape[-1]:
                centres = with_parts(centres, found.centres.shape[-1])
            centres[row] = with_parts(found.centres[0], centres.shape[-1])
            radii[row], verdicts[row] = found.radii[0], found.verdicts[0]
    return Boxes(centres, radii, verdicts)


def _prove_wide(system: System, points: Points, rows: NDArray[np.intp]) -> Iterator[tuple[NDArray[np.intp], Boxes]]:
    """Those of the rows that the wide stage proves ordinary, in groups, with their boxes."""
    from bethecert.verify.compiled import fast, wide

    centres = with_parts(points, wide.PARTS)
    for _ in range(_WIDE_ROUNDS if points.shape[1] <= wide.MOST_UNKNOWNS else 0):
        blocks = [rows[start : start + _WIDE_BLOCK] for start in range(0, len(rows), _WIDE_BLOCK)]
        for block in blocks:
            centres[block], inverse = wide.improve(system, centres[block])
            radii, unique = wide.prove_boxes(system, centres[block], inverse)
            if (proved := unique & fast.prove_ordinary(system, centres[block], radii)).any():
                yield block[proved], Boxes(centres[block], radii, np.full(len(block), ORDINARY, np.int8)).take(proved)
                rows = np.setdiff1d(rows, block[proved])


def prove_in_arb(system: System, point: Points) -> Boxes | None:
    """A box and a verdict for the solution that Newton's method finds from one point, if it finds one."""
    # Where the counts need no witness, nothing else would show that a solution is only close to a special one.
    best, narrow = None, _SUSPECT_RADIUS if system.rules.counts_kinds else _SUSPECT_RADIUS**6
    enough = working_bits(system.sector) - 152
    rungs = [parts for parts in _ARB_PARTS if PART_BITS * parts > enough] or _ARB_PARTS[-1:]
    for parts in rungs:
        with ctx.workprec(PART_BITS * parts + 32):
            centre = from_balls(newton(system, to_balls(point), 6), parts)
            box = find_box(system, to_balls(centre))
            if box is None:
                continue
            verdict = ORDINARY if is_ordinary(system, box.balls()) else SUSPECT
        radii = np.array([[float(radius) for radius in box.radii]])
        best = Boxes(centre[None], radii, np.array([verdict], np.int8))
        if verdict == ORDINARY or (radii[0, : system.degree] < narrow).all():
            break
    return best
