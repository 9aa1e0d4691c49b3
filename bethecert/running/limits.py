"""How much work each method accepts without `--no-limit`. A family's `costs` may lower it. No solver is loaded."""

from math import comb, inf, lgamma, log, log10
from typing import NamedTuple

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import LimitError


class Limit(NamedTuple):
    """The most solutions in a sector's systems, and the most sites of a system in N unknowns."""

    solutions: int
    length: int


LIMITS = {
    "homotopy": Limit(1_500_000, 48),
    "exact": Limit(25_000, 40),
    "tq": Limit(8_100, 40),
    "symmetrised": Limit(8_100, 40),
    "total-degree": Limit(60_000, 40),
    "transfer": Limit(4_000, 24),
}

LISTING_LIMITS = {"exact": 7_000, "tq": 1_500, "symmetrised": 1_500}
"""The most distinct solutions that these methods lift to ℚ and list, which costs far more than counting them."""

LONGEST = 128
"""Past this length the coefficients of P leave the range of doubles, so no option lifts it."""

LONGEST_REAL = 2000
"""For single states that are found in their roots."""

LONGEST_THIN = 100_000
"""For sectors and states that are found in their roots. No option lifts it."""

_THIN_SITES = 100
"""In a thin sector, a solution costs in proportion to N from about this length on, and hardly depends on N below it."""


def is_thin(sector: Sector) -> bool:
    """Whether the homotopy method solves this sector in its roots, which is cheaper there than in N unknowns."""
    return sector.length >= sector.family.costs.THIN.get(sector.magnons, inf)


def has_thin_states(sector: Sector) -> bool:
    """Whether a tableau of this sector is followed in its roots: if it is thin, or too long for N unknowns."""
    return sector.length >= sector.family.costs.THIN_STATES.get(sector.magnons, inf)


def size(method: str, sector: Sector, physical: bool = False) -> int:
    """The number of solutions, with multiplicity, of the systems that `method` solves."""
    if method in ("tq", "symmetrised", "total-degree"):
        return comb(sector.length + sector.magnons - 2, sector.magnons)
    names = sector.model.system_names(physical or method == "transfer")
    return sum(sector.family.counting.bezout_number(name, sector) for name in names)


def refusal(method: str, sector: Sector, physical: bool = False) -> str | None:
    """Why `sector` is past the method's limit, or None if it is within it."""
    costs, own = sector.family.costs, LIMITS[method]
    limit = Limit(costs.COUNTED.get(method, own.solutions), min(own.length, costs.SITES))
    if sector.length > (longest := _longest(method, sector)):
        return f"{sector} has {_rough_size(sector)} solutions, and the {method} method ends at {longest:,} sites for it"
    solutions, thin = size(method, sector, physical), longest == LONGEST_THIN
    most = limit.solutions * _THIN_SITES // max(_THIN_SITES, sector.length) if thin else limit.solutions
    if solutions > most:
        past = f"{most:,}" if most == limit.solutions else f"{most:,} on {sector.length:,} sites"
    elif sector.length > limit.length and not thin:
        past = f"{limit.length} sites"
    else:
        return None
    return f"{sector} has {solutions:,} solutions to find, and the {method} method stops at {past}"


def check_limit(method: str, sector: Sector, *, physical: bool = False, no_limit: bool = False) -> None:
    """Raise LimitError if `sector` is past the method's limit."""
    reason = refusal(method, sector, physical)
    if reason and sector.length > _longest(method, sector):
        raise LimitError(f"{reason}; `state` finds single states of longer chains")
    if reason and not no_limit:
        raise LimitError(f"{reason}; --no-limit (no_limit=True) lifts the limit")


def check_listing_limit(method: str, sector: Sector, no_limit: bool = False, physical: bool = False) -> None:
    """Raise LimitError if the method may count `sector`, but not list it."""
    solutions, most = size("exact", sector, physical), (LISTING_LIMITS | sector.family.costs.LISTED).get(method)
    if most and solutions > most and not no_limit:
        raise LimitError(
            f"{sector} has {solutions:,} solutions, and the {method} method lists up to {most:,}; "
            "--no-limit (no_limit=True) lifts the limit"
        )


def check_tableau_limit(sector: Sector, no_limit: bool = False) -> None:
    """Raise LimitError if one state of `sector`, named by its tableau, is past the limit."""
    length, thin = sector.length, has_thin_states(sector)
    if length > (longest := LONGEST_THIN if thin else LONGEST):
        raise LimitError(f"this tableau has {sector.magnons} roots on {length:,} sites, and paths stop at {longest:,}")
    limit = LONGEST_REAL * 4 // max(4, sector.magnons) if thin else LIMITS["homotopy"].length
    if length > limit and not no_limit and refusal("homotopy", sector, physical=True):
        bits = length * length.bit_length()
        work = f"{sector.magnons} roots of up to {bits:,} bits" if thin else f"{length} paths in {length} unknowns"
        raise LimitError(
            f"this state needs {work}, and the limit is {limit} sites; --no-limit (no_limit=True) lifts it"
        )


def _longest(method: str, sector: Sector) -> int:
    return LONGEST_THIN if method == "homotopy" and is_thin(sector) else LONGEST


def _rough_size(sector: Sector) -> str:
    length, magnons = sector.length, sector.magnons
    if length > 10**12:
        return "countless"
    digits = (lgamma(length + 1) - lgamma(magnons + 1) - lgamma(length - magnons + 1)) / log(10)
    digits += log10((sector.dual_degree - magnons) / sector.dual_degree) if sector.highest_weight else 0
    return f"at least {sector.expected:,}" if digits < 15 else f"over 10^{int(digits)}"
