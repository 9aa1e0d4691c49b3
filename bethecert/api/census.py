"""`table`, `count` and `solve`."""

import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, cast, overload

from bethecert.algebra.chains.chain import Chain, checked_chain
from bethecert.algebra.chains.conventions import check_convention
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError
from bethecert.api.arguments import (
    DEFAULT_DIGITS,
    checked_digits,
    checked_length,
    checked_sector,
    make_run,
    most_magnons,
    whole_number,
)
from bethecert.describing.request import Request
from bethecert.methods import check_method, check_method_fits, method_for
from bethecert.output.files import PathLike
from bethecert.output.listing import Listing
from bethecert.results import ALL_KINDS, Count, CountTable, SolutionSet, Spectrum
from bethecert.running.limits import check_limit, check_listing_limit
from bethecert.running.run import Run

_CHEAP_T = 20
"""Up to this length, T costs far less together with the roots than on its own later."""


def count(
    length: int,
    magnons: int,
    *,
    chain: Chain | None = None,
    method: str = "homotopy",
    physical: bool = False,
    jobs: int | None = None,
    seed: int = 0,
    progress: bool = False,
    no_limit: bool = False,
    max_bits: int | None = None,
    run_dir: PathLike | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> Count:
    """Count the solutions with `magnons` distinct roots on `length` sites. Check the result's `status`.

    chain: another chain than the paper's Heisenberg ring.
    physical: seek only the physical solutions, which leaves `distinct` and `singular` None.
    jobs: worker processes, by default one for each core. With an executor, half the tasks in flight.
    seed: of the solver's random choices. No proved result depends on it.
    progress: say what is going on, on standard error.
    no_limit: go on past the method's size limit.
    max_bits: the highest precision at which paths are tracked.
    run_dir: a folder that keeps finished work, from which the same call resumes.
    executor, scheduler: run on this `concurrent.futures` executor or Dask client, or on the Dask scheduler at this
        address.
    """
    run = make_run(
        jobs=jobs, seed=seed, physical=physical, progress=progress, max_bits=max_bits,
        run_dir=run_dir, executor=executor, scheduler=scheduler,
    )  # fmt: skip
    return _counts([checked_sector(length, magnons, chain, "count")], method, run, no_limit)[0]


def table(
    max_length: int,
    *,
    chain: Chain | None = None,
    method: str = "homotopy",
    physical: bool = False,
    jobs: int | None = None,
    seed: int = 0,
    progress: bool = False,
    no_limit: bool = False,
    max_bits: int | None = None,
    run_dir: PathLike | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> list[Count]:
    """The counts for 2 ≤ N ≤ `max_length` and 1 ≤ M ≤ N/2, by N and then M. Options are those of `count`."""
    run = make_run(
        jobs=jobs, seed=seed, physical=physical, progress=progress, max_bits=max_bits,
        run_dir=run_dir, executor=executor, scheduler=scheduler,
    )  # fmt: skip
    longest, chain = checked_length(max_length), checked_chain(chain)
    _check(method, [Sector(longest, longest // 2, chain)], run, no_limit)
    sizes = ((length, magnons) for length in range(2, longest + 1) for magnons in range(1, length // 2 + 1))
    sectors = [Sector(length, magnons, chain) for length, magnons in sizes]
    return CountTable(_counts(sectors, method, run, no_limit))


@overload
def solve(length: int, magnons: int, **options: Any) -> SolutionSet: ...
@overload
def solve(length: int, magnons: None = None, **options: Any) -> Spectrum: ...
def solve(  # type: ignore[misc]
    length: int,
    magnons: int | None = None,
    *,
    chain: Chain | None = None,
    method: str = "homotopy",
    digits: int = DEFAULT_DIGITS,
    convention: str = "lambda",
    kind: str | Sequence[str] | None = None,
    momentum: int | None = None,
    lowest: int | None = None,
    physical: bool = False,
    jobs: int | None = None,
    seed: int = 0,
    progress: bool = False,
    no_limit: bool = False,
    max_bits: int | None = None,
    run_dir: PathLike | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> SolutionSet | Spectrum:
    """The solutions: physical ones by energy, momentum and roots, then unphysical ones by roots.

    Without `magnons`, the result is a Spectrum: the solutions of every sector, by M and then in that order.

    digits: significant digits of every number.
    convention: the variable of the roots: "lambda", "2lambda", "ilambda", "momenta", "phases" or "rapidity".
    kind: keep solutions of this kind, or of these kinds.
    momentum: keep physical solutions with this k, taken modulo N.
    lowest: of the physical solutions that remain, keep this many of the lowest energies.

    The other options are those of `count`.
    """
    run = make_run(
        jobs=jobs, seed=seed, physical=physical, progress=progress, max_bits=max_bits,
        run_dir=run_dir, executor=executor, scheduler=scheduler,
    )  # fmt: skip
    sectors = listed_sectors(length, magnons, chain, method, run, no_limit)
    chosen = checked_selection(sectors[0], physical, kind, momentum, lowest)
    request = Request(digits, convention, needs_t=sectors[0].length <= _CHEAP_T)
    with open_listing(sectors, method, request, chosen, run) as listing:
        counts, solutions = cast("tuple[Count, ...]", listing.sources), tuple(listing.solutions)
    if magnons is None:
        return Spectrum(counts=counts, solutions=solutions, selection=chosen, notes=listing.notes)
    return SolutionSet(counts=counts[0], solutions=solutions, selection=chosen, notes=listing.notes)


def listed_sectors(
    length: int, magnons: int | None, chain: Chain | None, method: str, run: Run, no_limit: bool
) -> list[Sector]:
    """The sector (N, M), or every sector of N sites, if the method may solve them."""
    widest = checked_sector(length, checked_length(length) // 2 if magnons is None else magnons, chain)
    _check(method, [widest], run, no_limit)
    every = range(most_magnons(widest.length, widest.chain) + 1)
    sectors = [widest] if magnons is not None else [replace(widest, magnons=each) for each in every]
    _check(method, sectors, run, no_limit)
    for sector in reversed(sectors):
        check_listing_limit(method, sector, no_limit, run.physical)
    return sectors


def checked_selection(
    sector: Sector, physical: bool, kind: str | Sequence[str] | None, momentum: int | None, lowest: int | None
) -> dict[str, Any]:
    """The choices that were made, by name."""
    chosen: dict[str, Any] = {}
    if kind:
        names, known = list(kind) if isinstance(kind, list | tuple | set) else [kind], sector.family.labels.KINDS
        for name in names:
            if name not in known:
                cause = f"this chain has no kind {name!r}" if name in ALL_KINDS else f"unknown kind {name!r}"
                raise InputError(f"{cause}: choose from {', '.join(known)}")
        if "unphysical_singular" in names and (physical or momentum is not None or lowest is not None):
            raise InputError("unphysical solutions cannot be selected together with physical, momentum or lowest")
        chosen["kind"] = [name for name in known if name in names]
    if momentum is not None:
        if sector.chain.open:
            raise InputError("the states of an open chain have no momentum to select by")
        chosen["momentum"] = whole_number("the momentum k", momentum, -sector.length, sector.length) % sector.length
    if lowest is not None:
        chosen["lowest"] = whole_number("lowest", lowest, 1)
    return chosen


@contextmanager
def open_listing(
    sectors: Sequence[Sector], method: str, request: Request, chosen: dict[str, Any], run: Run
) -> Iterator[Listing]:
    """Solve the sectors, and offer their solutions one at a time from a temporary file."""
    only_physical = run.physical or "momentum" in chosen or "lowest" in chosen
    wanted = chosen.get("kind", sectors[0].family.labels.KINDS)
    kinds = tuple(kind for kind in wanted if not only_physical or kind != "unphysical_singular")
    request = Request(checked_digits(request.digits), check_convention(request.convention), kinds, request.needs_t)
    from bethecert.describing.ordering import Spool

    counts, folder = [], run.run_dir
    with tempfile.TemporaryFile() as stream:
        spool = Spool(stream)
        with run:
            for sector in sectors:
                if folder is not None and len(sectors) > 1:
                    run.run_dir = folder / f"M{sector.magnons}"
                count, found = method_for(method, [sector]).solve(sector, request, run)
                counts.append(count)
                spool.add_sector(
                    ranked
                    for ranked in found
                    if ranked.solution.kind in kinds and chosen.get("momentum") in (None, ranked.solution.momentum)
                )
        solutions, notes = spool.in_order(chosen.get("lowest"))
        yield Listing(tuple(counts), solutions, request.digits, request.convention, chosen, notes)


def _counts(sectors: Sequence[Sector], method: str, run: Run, no_limit: bool) -> list[Count]:
    _check(method, sectors, run, no_limit)
    with run:
        return method_for(method, sectors).count(sectors, run)


def _check(method: str, sectors: Sequence[Sector], run: Run, no_limit: bool) -> None:
    check_method(method)
    run.check_folder_use(method)
    for sector in reversed(sectors):
        check_method_fits(method, sector)
        check_limit(method, sector, physical=run.physical, no_limit=no_limit)
