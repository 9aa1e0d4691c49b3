"""`ideal`: the polynomial systems, for other programs."""

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError, LimitError
from bethecert.api.arguments import checked_sector
from bethecert.results.polynomial_systems import Ideal
from bethecert.running.limits import LONGEST

SYSTEMS = ("wronskian", "singular", "tq", "symmetrised")
MAX_TERMS = 1_000_000


def ideal(
    length: int,
    magnons: int,
    *,
    chain: Chain | None = None,
    system: str = "wronskian",
    eliminate: bool = False,
    keep_t0: bool = False,
    no_limit: bool = False,
) -> Ideal:
    """One of the systems "wronskian", "singular", "tq" and "symmetrised".

    chain: another chain than the paper's has only the first, and only if its coefficients are rational.
    eliminate: remove P and c from the first two, which leaves fewer and longer equations.
    keep_t0: in the T-Q system, keep T_0 as an unknown, with one more equation.
    """
    sector = checked_sector(length, magnons, chain, "ideal")
    if system not in SYSTEMS:
        raise InputError(f"unknown system {system!r}: choose from {', '.join(SYSTEMS)}")
    if system not in (offered := sector.family.labels.SYSTEMS):
        raise InputError(f"the {system} system is written for the paper's chain alone: use the {offered[0]} system")
    if system == "singular" and sector.magnons < 2:
        raise InputError("the singular system needs M of at least 2, for the roots ±i/2")
    if keep_t0 and system != "tq":
        raise InputError("only the tq system has a T_0 to keep")
    _check_size(sector, eliminate or system in ("tq", "symmetrised"), no_limit)
    check_exportable(sector)
    from bethecert.algebra.equations.elimination import as_dictionaries, eliminated
    from bethecert.algebra.equations.systems import build_system
    from bethecert.algebra.equations.tq_ideals import symmetrised_system, tq_system

    papers = {"tq": tq_system, "symmetrised": symmetrised_system}
    whole = papers[system](sector) if system in papers else build_system(system, sector)
    built = tq_system(sector, keep_t0=True) if keep_t0 else eliminated(whole) if eliminate else whole
    if not built.unknowns:
        raise InputError(f"this system of {sector} has no unknowns")
    return Ideal(
        length=sector.length,
        magnons=sector.magnons,
        system=system,
        unknowns=built.unknowns,
        weights=built.weights,
        dimension=whole.bezout,
        equations=tuple(tuple(equation.items()) for equation in as_dictionaries(built)),
        chain=sector.chain,
        variable=sector.family.labels.system_variable(sector),
    )


def check_exportable(sector: Sector) -> None:
    """Raise InputError unless integer polynomials hold all the sector's solutions."""
    if not sector.model.is_rational:
        raise InputError(f"the equations of the {sector.chain} have irrational coefficients, and exports need integers")
    if sector.model.is_degenerate:
        raise InputError(f"the {sector.chain} has states at {sector} that are only limits of solutions of its system")


def _check_size(sector: Sector, dense: bool, no_limit: bool) -> None:
    terms = sector.length**2 * sector.magnons**2 // 8
    if sector.length > LONGEST:
        raise LimitError(f"systems are built up to {LONGEST} sites, and that of {sector} has about {terms:,} terms")
    if dense:
        partitions = [1] + [0] * (sector.length + sector.magnons)  # the monomials of each weight
        for weight in range(1, sector.magnons + 1):
            for total in range(weight, len(partitions)):
                partitions[total] += partitions[total - weight]
        terms = sector.magnons * sum(partitions) // 8
    if terms > MAX_TERMS and not no_limit:
        raise LimitError(
            f"this system of {sector} has about {terms:,} terms, and the limit is {MAX_TERMS:,}; "
            "--no-limit (no_limit=True) lifts it"
        )
