"""The counts that need no evidence."""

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
