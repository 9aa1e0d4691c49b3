"""`compare`: several methods on the same sectors, first by their counts and then solution by solution."""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import comb
from typing import Any

from bethecert.algebra.chains.chain import Chain, checked_chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError, InputError
from bethecert.api import census
from bethecert.api.arguments import checked_length, checked_methods, checked_sector, make_run
from bethecert.api.pairing import against_spectrum, unequal_counts, unpaired
from bethecert.gate.counts import make_count
from bethecert.methods import METHODS, check_method_fits, method_for, misfit
from bethecert.output.comparison_report import counts_text
from bethecert.results import Count, SolutionSet
from bethecert.results.comparisons import NOT_ASKED, Comparison, Disagreement as Disagreement, SectorComparison
from bethecert.running.limits import LONGEST, check_limit, check_listing_limit, refusal, size
from bethecert.running.run import Run

FEASIBLE = {
    "homotopy": 30_000,
    "exact": 2_000,
    "tq": 1_300,
    "symmetrised": 1_300,
    "total-degree": 3_100,
    "transfer": 2_000,
}
"""The most solutions at which a method runs unless it is asked for."""
FEASIBLE_COUNTS = {"homotopy": 100_000, "exact": 7_000}
"""The same, where only counts are compared."""
MAX_BASIS, MAX_OPEN_BASIS, MAX_LENGTH = 13_000, 3_500, 61
"""Of direct diagonalisation."""

_DIGITS = 24
_SOLVED_AT_ONCE = ("total-degree", "transfer")
"""Their counts cost nearly as much as their solutions."""

_Plans = dict[Sector, dict[str, str]]
"""For each sector, why each method that does not run there is skipped."""


def compare(
    length: int,
    magnons: int | None = None,
    *,
    chain: Chain | None = None,
    methods: Iterable[str] | str | None = None,
    counts: bool = False,
    jobs: int | None = None,
    seed: int = 0,
    progress: bool = False,
    no_limit: bool = False,
) -> Comparison:
    """Solve one sector, or all with 1 ≤ M ≤ N/2, by several methods, and pair their solutions and energies.

    By default each method runs where it takes a few minutes at most. Those in `methods` run up to their limits.

    counts: compare the counts alone, by default those of "homotopy" and "exact". Without `magnons`, that covers
        every length up to `length`, as `table` does.
    progress: say what is going on, on standard error. That includes the counts, before the pairing starts.
    """
    options = {"jobs": jobs, "seed": seed, "progress": progress, "no_limit": no_limit}
    for result in stages(length, magnons, chain, methods, counts, options):
        if progress and not counts and not result.paired:
            Run(progress=True).say("".join(counts_text(result)))
    return result


def stages(
    length: int,
    magnons: int | None,
    chain: Chain | None,
    methods: Iterable[str] | str | None,
    counts: bool,
    options: dict[str, Any],
) -> Iterator[Comparison]:
    """The comparison of the counts and then, unless `counts` is all that is wanted, that of the solutions."""
    run = make_run(jobs=options["jobs"], seed=options["seed"], progress=options["progress"])
    chosen = None if methods is None else checked_methods(methods)
    plans = {
        sector: _skipped(sector, chosen, counts, options["no_limit"])
        for sector in _sectors(length, magnons, chain, counts)
    }
    if counts:
        yield _count_together(plans, run)
        return
    options = options | {"chain": chain}
    counted = {sector: _count(sector, skipped, options) for sector, skipped in plans.items()}
    early = Comparison(tuple(report for report, _ in counted.values()), checked_chain(chain), paired=False)
    yield early
    yield Comparison(tuple(_pair(sector, *counted.pop(sector), options) for sector in plans), early.chain)


def _sectors(length: int, magnons: int | None, chain: Chain | None, whole_table: bool) -> list[Sector]:
    sites = checked_length(length)
    largest = checked_sector(sites, sites // 2 if magnons is None else magnons, chain, "compare")
    if sites > LONGEST:
        check_limit("homotopy", largest, no_limit=True)
    if magnons is not None:
        return [largest]
    lengths = range(2 if whole_table else sites, sites + 1)
    return [checked_sector(each, roots, chain) for each in lengths for roots in range(1, each // 2 + 1)]


def _skipped(sector: Sector, chosen: Sequence[str] | None, counts: bool, no_limit: bool) -> dict[str, str]:
    skipped, feasible = {}, FEASIBLE_COUNTS if counts else FEASIBLE
    for method in METHODS:
        if chosen is not None and method in chosen:
            check_method_fits(method, sector)
            check_limit(method, sector, no_limit=no_limit)
            check_listing_limit(method, sector, no_limit or counts)
        elif chosen is not None or method not in feasible:
            skipped[method] = NOT_ASKED
        elif reason := misfit(method, sector):
            skipped[method] = reason
        elif size(method, sector) > feasible[method]:
            skipped[method] = f"{size(method, sector):,} solutions to find; unasked, it stops at {feasible[method]:,}"
        elif reason := refusal(method, sector):
            skipped[method] = reason
    if len(skipped) == len(METHODS):
        raise InputError(
            f"no method is quick at {sector}, with {size('homotopy', sector):,} solutions: name some in --methods"
        )
    most = MAX_OPEN_BASIS if sector.chain.open else MAX_BASIS
    if counts:
        skipped["diagonalisation"] = "only the counts were asked for"
    elif sector.length > MAX_LENGTH or comb(sector.length, sector.magnons) > most:
        skipped["diagonalisation"] = f"it stops at {most:,} basis states and {MAX_LENGTH} sites"
    return skipped


def _count_together(plans: _Plans, run: Run) -> Comparison:
    """Each method takes all its sectors at once, since they share work and workers."""
    found: dict[Sector, dict[str, Count]] = {sector: {} for sector in plans}
    seconds = {}
    with run:
        for method in METHODS:
            if sectors := [sector for sector, skipped in plans.items() if method not in skipped]:
                started = time.perf_counter()
                try:
                    results = method_for(method, sectors).count(sectors, run)
                except IncompleteError as error:
                    results = [_failure(sector, method, error) for sector in sectors]
                seconds[method] = time.perf_counter() - started
                for sector, count in zip(sectors, results, strict=True):
                    found[sector][method] = count
    reports = (_report(sector, found[sector], seconds if len(plans) == 1 else {}, plans[sector]) for sector in plans)
    return Comparison(tuple(reports), next(iter(plans)).chain, paired=False, seconds=seconds)


def _count(
    sector: Sector, skipped: dict[str, str], options: dict[str, Any]
) -> tuple[SectorComparison, dict[str, SolutionSet]]:
    """The counts, and the solutions that came with them."""
    counts, seconds, solved = {}, {}, {}
    for method in (method for method in METHODS if method not in skipped):
        started = time.perf_counter()
        if method in _SOLVED_AT_ONCE:
            solved[method] = _solve(sector, method, options)
            counts[method] = solved[method].counts
        else:
            try:
                counts[method] = census.count(sector.length, sector.magnons, method=method, **options)
            except IncompleteError as error:
                counts[method] = _failure(sector, method, error)
        seconds[method] = time.perf_counter() - started
    return _report(sector, counts, seconds, skipped), solved


def _pair(
    sector: Sector, early: SectorComparison, solved: dict[str, SolutionSet], options: dict[str, Any]
) -> SectorComparison:
    from bethecert.spins.operators import spectrum

    results, seconds = {}, {}
    for method in early.counts:
        started = time.perf_counter()
        results[method] = solved[method] if method in solved else _solve(sector, method, options)
        seconds[method] = early.seconds[method] + time.perf_counter() - started
    report = _report(sector, {method: result.counts for method, result in results.items()}, seconds, early.skipped)
    finished = [result for result in results.values() if result.status != "incomplete"]
    found = [*early.disagreements, *(item for item in report.disagreements if item not in early.disagreements)]
    found += [item for other in finished[1:] for item in unpaired(finished[0], other)]
    if "diagonalisation" not in early.skipped:
        levels = spectrum(sector)
        found += [item for result in finished for item in against_spectrum(result, levels)]
    return replace(report, disagreements=tuple(found))


def _solve(sector: Sector, method: str, options: dict[str, Any]) -> SolutionSet:
    try:
        return census.solve(sector.length, sector.magnons, method=method, digits=_DIGITS, **options)
    except IncompleteError as error:
        return SolutionSet(counts=_failure(sector, method, error), solutions=())


def _failure(sector: Sector, method: str, error: IncompleteError) -> Count:
    return make_count(sector, method, "incomplete", [None] * 4, str(error))


def _report(
    sector: Sector, counts: dict[str, Count], seconds: dict[str, float], skipped: dict[str, str]
) -> SectorComparison:
    return SectorComparison(
        length=sector.length,
        magnons=sector.magnons,
        counts=counts,
        seconds=seconds,
        skipped=skipped,
        disagreements=tuple(unequal_counts(counts.values())),
    )
