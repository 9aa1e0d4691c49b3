"""`eliminant` and `sum`: exact statements about all the physical states of a sector."""

from __future__ import annotations

from fractions import Fraction

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError, LimitError
from bethecert.algebra.sums.expression import Node, parse
from bethecert.algebra.sums.heights import height
from bethecert.algebra.sums.observables import observable_name
from bethecert.api.arguments import checked_sector, make_run
from bethecert.results.eliminants import Eliminant
from bethecert.running.limits import LIMITS, LONGEST, check_limit

MAX_STATES = 1500
MAX_BOUNDED_STATES = 4000
"""For polynomials in the energy and the coefficients of T, which need no representation over ℚ."""


def eliminant(
    length: int,
    magnons: int,
    *,
    of: str = "energy",
    chain: Chain | None = None,
    jobs: int | None = None,
    seed: int = 0,
    progress: bool = False,
    no_limit: bool = False,
) -> Eliminant:
    """The exact polynomial whose zeros are the values of a quantity on the physical states, factored.

    `of` is "energy", or a coefficient of Q(λ) or T(λ) such as "q0" or "t2". Another `chain` must have
    rational equations, and its Q and T are in its own variable.
    """
    sector = _checked(length, magnons, chain, "eliminant")
    name, run = observable_name(str(of), sector), make_run(jobs=jobs, seed=seed, progress=progress)
    _check_size(sector, Node("name", value=name), no_limit)
    from bethecert.gate import sums
    from bethecert.methods.exact.sums import ExactSolver

    with run:
        found = sums.factors(sector, name, ExactSolver(sector, run))
    factors = [(tuple(map(int, factor.coeffs())), power) for factor, power in found]
    factors.sort(key=lambda factor: (len(factor[0]), factor[0][::-1]))
    return Eliminant(
        length=sector.length, magnons=sector.magnons, variable=name, factors=tuple(factors), chain=sector.chain
    )


def sum(
    length: int,
    magnons: int,
    expression: str,
    *,
    chain: Chain | None = None,
    jobs: int | None = None,
    seed: int = 0,
    progress: bool = False,
    no_limit: bool = False,
) -> Fraction:
    """The exact sum over the physical states of a rational expression, such as "E^2" or "q0/(1 + E)".

    It may use E, the coefficients q0, q1, ... of Q(λ) and t0, t1, ... of T(λ), N, M, decimals, + - * / and
    whole powers. A pole on some state raises InputError. `chain` is as for `eliminant`.
    """
    sector = _checked(length, magnons, chain, "sum")
    sizes = {"N": sector.length, "M": sector.magnons}
    tree = parse(expression, lambda word: sizes[word] if word in sizes else observable_name(word, sector))
    run = make_run(jobs=jobs, seed=seed, progress=progress)
    _check_size(sector, tree, no_limit)
    from bethecert.gate import sums
    from bethecert.methods.exact.sums import ExactSolver

    with run:
        return sums.total(sector, tree, ExactSolver(sector, run))


def _checked(length: int, magnons: int, chain: Chain | None, command: str) -> Sector:
    sector = checked_sector(length, magnons, chain, command=command)
    if not sector.model.is_rational:
        raise InputError(f"{command} is exact, and the equations of the {sector.chain} have irrational coefficients")
    if sector.length > LONGEST:
        check_limit("exact", sector, physical=True)
    if sector.model.is_degenerate:
        raise InputError(
            f"the {sector.chain} is degenerate in the sector {sector}, so its solutions are not its states; "
            f"{command} works for a nearby delta or field"
        )
    return sector


def _check_size(sector: Sector, tree: Node, no_limit: bool) -> None:
    states, sites = MAX_BOUNDED_STATES if height(tree, sector) else MAX_STATES, LIMITS["homotopy"].length
    if (sector.expected > states or sector.length > sites) and not no_limit:
        past = f"{states:,}" if sector.expected > states else f"{sites} sites"
        raise LimitError(
            f"{sector} has {sector.expected:,} states, and exact arithmetic with this quantity stops at {past}; "
            "--no-limit (no_limit=True) lifts the limit"
        )
