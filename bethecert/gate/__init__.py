"""The gate: the only code that can make a `proved` count, listing or sum. docs/proof.md shows the way through it.

A solver hands raw evidence to a function here, which checks it and returns a receipt. A `Ledger` takes receipts, and
its conclusion runs the checks that concern all of them together. So there is no check for a driver to forget.
"""

from collections.abc import Sequence
from typing import Any, Literal

from bethecert.algebra.chains.sector import Sector
from bethecert.results import Count

Unproved = Literal["modular", "numerical", "incomplete"]


def make_count(
    sector: Sector,
    method: str,
    status: Unproved,
    counts: Sequence[int | None],
    reason: str | None = None,
    details: dict[str, Any] | None = None,
) -> Count:
    """A Count that is not proved, from (distinct, singular, physical_singular, physical)."""
    if status not in ("modular", "numerical", "incomplete"):
        raise ValueError(f"only evidence can make a count {status}")
    distinct, singular, physical_singular, physical = counts
    return Count(
        length=sector.length,
        magnons=sector.magnons,
        method=method,
        status=status,
        distinct=distinct,
        singular=singular,
        physical_singular=physical_singular,
        physical=physical,
        expected=sector.expected,
        reason=reason,
        details=details or {},
        chain=sector.chain,
    )
