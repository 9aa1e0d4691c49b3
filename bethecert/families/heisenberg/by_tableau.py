"""A state from its tableau, by its own N paths."""

from functools import partial

import numpy as np
from flint import acb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.expansions import to_balls
from bethecert.describing.describe import describe
from bethecert.describing.proved_boxes import Batch, describe_batch
from bethecert.describing.request import Request
from bethecert.describing.zeros import without_pair
from bethecert.families.heisenberg.by_thin_tableau import from_thin_tableau
from bethecert.families.heisenberg.systems import singular_system, wronskian_system
from bethecert.methods import load_method
from bethecert.results import Solution, Status
from bethecert.running.compilation import REAL, SWEEP, prepare
from bethecert.running.limits import LONGEST, has_thin_states
from bethecert.running.progress import progress_bar
from bethecert.running.run import Run
from bethecert.verify.boxes import ORDINARY, Boxes, prove_in_arb
from bethecert.verify.checker.special import has_distinct_roots
from bethecert.verify.refine import box_from_free, find_box, tighten, working_bits

_CENSUS_STATES = 6000
"""A singular state with no symmetry is proved singular by the witness of its sector, if that is this small."""


def from_tableau(sector: Sector, word: str, request: Request, run: Run) -> tuple[Solution, Status]:
    """The solution at the end of the word's paths, and whether its kind is proved as well as its box."""
    if has_thin_states(sector):
        try:
            prepare(run, SWEEP if sector.magnons > 1 else ())
            return from_thin_tableau(sector, word, request)
        except IncompleteError:
            if sector.length > LONGEST:
                raise
    boxes = _track(sector, word, run)
    if boxes.verdicts[0] == ORDINARY:
        return describe_batch(Batch(sector, "regular", boxes, [word], request))[0].solution, "proved"
    if (balls := _symmetric_singular(sector, boxes)) is not None:
        enclose = partial(_enclose_singular, sector, balls)
        return describe(sector, "physical_singular", enclose, request, word).solution, "proved"
    if sector.expected <= _CENSUS_STATES:
        counts, listed = load_method("homotopy").solve(sector, request._replace(kinds=("physical_singular",)), run)
        for ranked in listed if counts.status == "proved" else ():
            if ranked.solution.tableau == word:
                return ranked.solution, "proved"
    return describe_batch(Batch(sector, "physical_singular", boxes, [word], request))[0].solution, "numerical"


def _track(sector: Sector, word: str, run: Run) -> Boxes:
    from bethecert.homotopy.systems.sites import grow
    from bethecert.homotopy.tracking.ladder import Ladder

    prepare(run, REAL)
    # No other path is there to reveal a jump by a collision, so even the first try takes short steps.
    for care in (1, 2, 3):
        with progress_bar("adding sites", sector.length, run.progress) as advance:
            for level in grow(np.array([word.encode()]), Ladder(run.max_bits, care)):
                point = level.points[0]
                advance(1)
        if np.isfinite(point).all() and (boxes := prove_in_arb(wronskian_system(sector), point)):
            return boxes
    raise IncompleteError(f"the path of {word} was lost: a higher --max-bits may help")


def _symmetric_singular(sector: Sector, boxes: Boxes) -> list[acb] | None:
    """Balls around a solution of the singular system near the box that is proved physical, or None.

    A box that is its own mirror image and holds one solution holds a symmetric one. For even N that has
    c = 0, since c has odd weight, and c = 0 is the paper's criterion.
    """
    if sector.length % 2 or sector.magnons < 2:
        return None
    system = singular_system(sector)
    with ctx.workprec(working_bits(sector)):
        balls = box_from_free(system, without_pair(sector.model, to_balls(boxes.centres[0])[: sector.magnons]))
        odd = [weight % 2 == 1 for weight in system.weights]
        if balls is None or not all(ball.contains(0) for ball, flips in zip(balls, odd, strict=True) if flips):
            return None
        box = find_box(system, [acb(0) if flips else ball.mid() for ball, flips in zip(balls, odd, strict=True)])
        return box.balls() if box and has_distinct_roots(system, box.balls()) else None


def _enclose_singular(sector: Sector, balls: list[acb], bits: int) -> list[acb]:
    return tighten(singular_system(sector), balls, bits)[: sector.magnons - 2]
