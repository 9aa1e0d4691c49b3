"""`--method homotopy`: one path and one proved box for each solution."""

from collections.abc import Iterator, Sequence

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import system_names
from bethecert.describing.describe import Ranked
from bethecert.describing.request import Request
from bethecert.gate.ledger import Conclusion
from bethecert.methods.homotopy import thin_chunks
from bethecert.methods.homotopy.listing import solutions
from bethecert.methods.homotopy.survey import Survey
from bethecert.results import Count
from bethecert.running.limits import LIMITS, is_thin
from bethecert.running.run import Run


def count(sectors: Sequence[Sector], run: Run) -> list[Count]:
    """The counts, from one walk of the tree of tableaux. Thin sectors that it does not pass are solved apart."""
    walked = max((sector.length for sector in sectors if not is_thin(sector)), default=0)
    counts = {sector: conclude(sector, run).count for sector in sectors if sector.length > walked}
    if rest := [sector for sector in sectors if sector not in counts]:
        counts |= {sector: found.count for sector, found in Survey(rest, run).conclusions.items()}
    return [counts[sector] for sector in sectors]


def conclude(sector: Sector, run: Run, keep_boxes: bool = False) -> Conclusion:
    """The solutions of one sector: in their roots if it is thin, and by the tree of tableaux otherwise.

    The tree also finishes a run folder that it began, and on a short chain whatever the roots leave unproved.
    """
    patterns = (f"{name}-{sector.length}-{sector.magnons}-*.chunk" for name in system_names(sector))
    begun = run.run_dir and any(any(run.run_dir.glob(pattern)) for pattern in patterns)
    if is_thin(sector) and not begun:
        found = Survey([sector], run, keep_boxes, thin_chunks).conclusions[sector]
        if sector.length > LIMITS["homotopy"].length or found.count.status == "proved":
            return found
    return Survey([sector], run, keep_boxes).conclusions[sector]


def solve(sector: Sector, request: Request, run: Run) -> tuple[Count, Iterator[Ranked]]:
    """The counts and the solutions."""
    found = conclude(sector, run, keep_boxes=True)
    return found.count, solutions(found, request, run)
