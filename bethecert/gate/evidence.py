"""From a solver's approximate points to receipts. Each function builds the equations itself, from the sector."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

import numpy as np
from flint import ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.expansions import Points
from bethecert.gate.receipts import SEAL, Enclosed, Labels
from bethecert.verify.boxes import prove
from bethecert.verify.checker.certificate_file import Coordinate
from bethecert.verify.checker.disjoint import Shadows
from bethecert.verify.checker.special import GUESSED, ORDINARY, SUSPECT, UNPROVED
from bethecert.verify.checker.stated_boxes import as_box, precision_for
from bethecert.verify.checker.thin_sectors import check_root_box
from bethecert.verify.checker.witness import Refuted

Coordinates = tuple[Coordinate, ...]


def enclose_points(
    sector: Sector, name: str, labels: Labels, points: Points, twins: Labels, counters: Counter[str]
) -> Enclosed:
    """A box around each approximate point. Where a point's twin is no label, the box's mirror image joins them."""
    system = build_system(name, sector)
    if points.shape[:2] != (len(labels), len(system.unknowns)):
        raise ValueError("each label needs one point, with a coordinate for each unknown")
    boxes, lacking = prove(system, points, counters), ~np.isin(twins, labels)
    if lacking.any():
        labels, boxes = np.concatenate([labels, twins[lacking]]), boxes.joined(boxes.take(lacking).mirrored(system))
    shadows = boxes.exact_shadows() if sector.family.counting.EXACT_SHADOWS else boxes.shadows(system.degree)
    suspects = {row: boxes.take(np.array([row])) for row in np.flatnonzero(boxes.verdicts == SUSPECT).tolist()}
    return Enclosed(SEAL, sector, name, "boxes", labels.copy(), boxes.verdicts, shadows, boxes, suspects)


def enclose_roots(
    sector: Sector,
    name: str,
    labels: Labels,
    offers: Mapping[int, Iterable[Coordinates]],
    guesses: Mapping[int, tuple[Sequence[complex], Shadows]],
) -> Enclosed:
    """For each row with `offers`, the first of those root boxes that holds an ordinary solution.

    A row with a guess at a special solution counts for nothing. Its shadow shows two paths that ended together.
    """
    paired, boxes = name in sector.family.counting.PAIRED, {}
    verdicts, shadows = np.full(len(labels), UNPROVED, np.int8), np.full((len(labels), 3, 2), np.nan)
    for row, offered in offers.items():
        for box in offered:
            with ctx.workprec(precision_for(box)), suppress(Refuted):
                shadows[row], verdicts[row], boxes[row] = check_root_box(sector, paired, as_box(box))[0], ORDINARY, box
                break
    for row, (_, shadow) in guesses.items():
        shadows[row], verdicts[row] = shadow[0], GUESSED
    suspects = {row: roots for row, (roots, _) in guesses.items()}
    return Enclosed(SEAL, sector, name, "root_boxes", labels.copy(), verdicts, shadows, boxes, suspects)
