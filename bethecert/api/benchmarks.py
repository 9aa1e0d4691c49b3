"""`bench`."""

import os
import re
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from bethecert.algebra.chains.chain import Chain, checked_chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system, system_names
from bethecert.algebra.errors import IncompleteError, InputError
from bethecert.api.arguments import checked_length, checked_methods, checked_sector, make_run, whole_number
from bethecert.api.ideals import check_exportable, ideal
from bethecert.methods import check_method_fits, load_method, method_for
from bethecert.results.timings import Benchmark, Timing
from bethecert.running.compilation import KERNELS, SWEEP, load_kernel, prepare
from bethecert.running.limits import check_limit, refusal, size
from bethecert.running.memory import PeakMemory
from bethecert.running.peers import PEERS, Peer, run_peer
from bethecert.running.run import Run
from bethecert.running.workers import local_executor

DEFAULT_SIZES = ((8, 4), (10, 5), (12, 6), (14, 7))
_WARM_UP = Sector(5, 2)
_TRACKERS = ("homotopy", "total-degree")
_START_UP_SECONDS = 30

_COUNTERPARTS = {
    "numerical": ("homotopy", "all solutions by homotopy, proved"),
    "parametrised": ("exact", "the representation over Q, checked"),
    "modular": ("exact", "the basis modulo a prime"),
}
"""For each kind of work that a peer does, our method for the same, and what it then does."""


def bench(
    sizes: Iterable[tuple[int, int] | int] | str = DEFAULT_SIZES,
    *,
    chain: Chain | None = None,
    methods: Iterable[str] | str = "homotopy",
    peers: bool | Iterable[str] = False,
    time_limit: int = 60,
    jobs: int | None = None,
    seed: int = 0,
    progress: bool = False,
    no_limit: bool = False,
) -> Benchmark:
    """Time `count` by each method at each size: a pair (N, M), or N alone for M = N/2.

    Workers are started and compiled code is loaded beforehand. With `peers`, those of "bertini2", "phcpack",
    "msolve" and "singular" that are installed solve the same systems, with `time_limit` seconds for each. Every
    peer's timing holds our time for the same work on as many cores, whatever `methods` is.
    """
    sectors, names = _checked_sizes(sizes, chain), checked_methods(methods)
    rivals, time_limit = _checked_peers(peers), whole_number("the time limit", time_limit, 1, 10**6)
    for sector in sectors:
        for method in names:
            check_method_fits(method, sector)
            check_limit(method, sector, no_limit=no_limit)
        if rivals:
            check_exportable(sector)
    timings = []
    with make_run(jobs=jobs, seed=seed, progress=progress) as run, _warm_workers(run, names) as executor:
        for method in names:
            for sector in sectors:
                run.say(f"Timing {method} at {sector}")
                timings.append(_time(method, sector, Run(jobs=run.workers, seed=run.seed, executor=executor)))
    for name in (name for name in rivals if PEERS[name].command()):
        for sector in sectors:
            run.say(f"Timing {name} at {sector}")
            peer, (method, title) = PEERS[name], _COUNTERPARTS[PEERS[name].work]
            cores = run.workers if peer.threads else 1
            timing = _time_peer(name, peer, sector, time_limit, cores)
            allowed = no_limit or not refusal(method, sector)
            seconds = _time_counterpart(peer.work, sector, cores, run.seed, time_limit) if allowed else None
            timings.append(replace(timing, cores=cores, counterpart=title, counterpart_seconds=seconds))
    timings.sort(key=lambda timing: (timing.length, timing.magnons))
    absent = {name: PEERS[name].install for name in rivals if not PEERS[name].command()}
    return Benchmark(jobs=run.workers, timings=tuple(timings), absent=absent, chain=checked_chain(chain))


def _checked_sizes(sizes: Iterable[tuple[int, int] | int] | str, chain: Chain | None) -> list[Sector]:
    items: list[Any] = []
    for item in re.findall(r"[^\s,;]+", sizes) if isinstance(sizes, str) else sizes:
        if isinstance(item, str) and not re.fullmatch("[0-9]{1,9}(:[0-9]{1,9})?", item):
            raise InputError(f"the size {item[:40]!r} is neither N nor N:M")
        items.append([int(part) for part in item.split(":")] if isinstance(item, str) else item)
    pairs = [list(item) if isinstance(item, Iterable) else [item] for item in items]
    if not pairs or any(len(pair) not in (1, 2) for pair in pairs):
        raise InputError("give at least one size, each as N or as a pair N, M")
    whole = (pair if len(pair) == 2 else [pair[0], checked_length(pair[0]) // 2] for pair in pairs)
    return [checked_sector(length, magnons, chain, "count") for length, magnons in whole]


def _checked_peers(peers: bool | Iterable[str]) -> list[str]:
    names = list(PEERS) * peers if isinstance(peers, bool) else [peers] if isinstance(peers, str) else list(peers)
    for name in names:
        if name not in PEERS:
            raise InputError(f"unknown peer {name!r}: choose from {', '.join(PEERS)}")
    return names


@contextmanager
def _warm_workers(run: Run, methods: list[str]) -> Iterator[Executor | None]:
    if set(methods) & set(_TRACKERS):
        with Run(jobs=run.jobs, progress=run.progress) as compiling:
            prepare(compiling, (*KERNELS, *SWEEP))
    _warm(methods)
    if run.workers == 1:
        yield None
        return
    with local_executor(run.workers) as executor:
        warmed: set[int] = set()
        while len(warmed) < run.workers:
            warmed.update(executor.map(_warm, [methods] * run.workers))
        yield executor


def _warm(methods: list[str]) -> int:
    """Load everything that these methods need into this process, and say which process it is."""
    for name in (*KERNELS, *SWEEP) if set(methods) & set(_TRACKERS) else ():
        load_kernel(name)
    for method in methods:
        with Run(jobs=1) as run:
            load_method(method).count([_WARM_UP], run)
    return os.getpid()


def _time(method: str, sector: Sector, run: Run) -> Timing:
    with PeakMemory() as memory, run:
        started = time.perf_counter()
        (count,) = method_for(method, [sector]).count([sector], run)
        seconds = time.perf_counter() - started
    facts, solutions = run.statistics, size(method, sector)
    arrivals = {
        int(name.split()[2]): number for name, number in facts.items() if name.startswith("paths at") and number
    }
    return Timing(
        solver=method,
        length=sector.length,
        magnons=sector.magnons,
        status=count.status,
        solutions=solutions,
        found=None if count.status == "incomplete" else solutions,
        seconds=seconds,
        peak_megabytes=memory.peak // 10**6,
        paths_per_second=solutions / seconds if method in _TRACKERS else None,
        proof_seconds=facts["proof seconds"] + facts.get("witness seconds", 0) if "proof seconds" in facts else None,
        precision_shares={bits: number / sum(arrivals.values()) for bits, number in sorted(arrivals.items())},
    )


def _time_counterpart(work: str, sector: Sector, cores: int, seed: int, time_limit: int) -> float | None:
    """Like a peer, it runs in a new process, which knows nothing from earlier runs and can be stopped."""
    (method, _), allowance = _COUNTERPARTS[work], time_limit * len(system_names(sector))
    try:
        with local_executor(1) as process:
            process.submit(_warm, [method]).result()
            return process.submit(_counterpart_seconds, work, sector, cores, seed).result(allowance + _START_UP_SECONDS)
    except (TimeoutError, IncompleteError, BrokenExecutor):
        return None


def _counterpart_seconds(work: str, sector: Sector, cores: int, seed: int) -> float | None:
    from bethecert.algebra.equations.elimination import eliminated
    from bethecert.methods import exact

    method, _ = _COUNTERPARTS[work]
    for name in system_names(sector) if method == "exact" else ():
        eliminated(build_system(name, sector))  # the peer is handed this, and it stays in a cache
    with _warm_workers(Run(jobs=cores), [method]) as executor, Run(jobs=cores, seed=seed, executor=executor) as run:
        started = time.perf_counter()
        if work == "numerical":
            finished = load_method(method).count([sector], run)[0].status == "proved"
        else:
            solver = exact.represent_all if work == "parametrised" else exact.basis_modulo
            finished = solver(sector, run) == size(method, sector)
        return time.perf_counter() - started if finished else None


def _time_peer(name: str, peer: Peer, sector: Sector, time_limit: int, cores: int) -> Timing:
    """Both systems, less the time that the peer takes on a trivial one."""

    def exported(place: Sector, system: str) -> str:
        bare = peer.eliminate and place.magnons > 2 * (system == "singular")
        built = ideal(place.length, place.magnons, chain=place.chain, system=system, eliminate=bare, no_limit=True)
        return built.export(peer.format)

    start_up = run_peer(peer, exported(Sector(3, 1), "wronskian"), time_limit, cores).seconds
    runs = [run_peer(peer, exported(sector, system), time_limit, cores) for system in system_names(sector)]
    counts = [run.found for run in runs if run.found is not None]
    return Timing(
        solver=name,
        length=sector.length,
        magnons=sector.magnons,
        status=next((run.status for run in runs if run.found is None), peer.work),
        solutions=size("homotopy", sector),
        found=sum(counts) if counts else None,
        seconds=sum(max(0.0, run.seconds - start_up) for run in runs),
        peak_megabytes=max(run.peak_bytes for run in runs) // 10**6 or None,
    )
