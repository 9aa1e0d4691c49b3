"""One call's settings and workers."""

import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, Self, TypeVar

from bethecert._version import VERSION
from bethecert.algebra.errors import IncompleteError, InputError
from bethecert.running.cluster import REVIEW_SECONDS, Cluster, connected, is_dask, supervised
from bethecert.running.flint_lock import in_turn, stepping_aside
from bethecert.running.progress import progress_bar
from bethecert.running.workers import local_executor, usable_cores

Task = TypeVar("Task")
Result = TypeVar("Result")

_RESTARTS = 2


@dataclass(kw_only=True)
class Run:
    """Settings, and workers that start on first use. Use it in a `with` block, which stops them.

    `statistics` collects counters and timings for `bench`.
    """

    jobs: int | None = None
    seed: int = 0
    physical: bool = False
    progress: bool = False
    max_bits: int | None = None
    executor: Executor | None = None
    scheduler: str | None = None
    run_dir: Path | None = None
    statistics: dict[str, float] = field(default_factory=dict)
    resources: ExitStack = field(default_factory=ExitStack)
    _local: Executor | None = None
    _local_stack: ExitStack = field(default_factory=ExitStack)

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.push(self.resources)
            self.resources.push(self._local_stack)
            if self.scheduler is not None:
                self.executor = self.resources.enter_context(connected(self.scheduler))
            if is_dask(self.executor):
                cluster = self.executor = self.resources.enter_context(supervised(self.executor))
                workers = cluster.review()
                self.jobs = self.jobs or max(workers, 256)  # a queue's workers may join later
                if not workers:
                    self.say(f"The scheduler at {cluster.address} has no workers yet. Waiting for some.")
            stack.pop_all()
        return self

    def __exit__(self, *exception: Any) -> None:
        self.resources.__exit__(*exception)

    @property
    def workers(self) -> int:
        """How many tasks may run at once."""
        if self.jobs is None:
            self.jobs = usable_cores()
        return self.jobs

    def check_folder_use(self, method: str) -> None:
        """Raise InputError if there is a run folder that `method` would ignore."""
        if self.run_dir is not None and method != "homotopy":
            raise InputError("a run folder works with the homotopy method only")

    def say(self, message: str) -> None:
        """Tell the user what is going on, unless the run is quiet."""
        if self.progress:
            print(message, file=sys.stderr, flush=True)

    def record(self, counters: dict[str, float]) -> None:
        """Add to `statistics`."""
        for name, amount in counters.items():
            self.statistics[name] = self.statistics.get(name, 0) + amount

    def map(
        self,
        function: Callable[[Task], Result],
        tasks: Iterable[Task],
        label: str,
        *,
        total: int | None = None,
        weight: Callable[[Task], int] = lambda task: 1,
        parallel: bool = True,
        speculative: bool = False,
    ) -> Iterator[tuple[Task, Result]]:
        """Each task with its result, in order of completion, with only a few in flight at a time.

        Pass `parallel=False` for work too short to repay starting local workers. `total` is the sum of the
        weights, for the progress bar. `speculative` tasks keep coming until the results suffice, so none are queued
        for workers that a cluster has yet to get.
        """
        here = self.executor is None and self._local is None and (not parallel or self.workers == 1)
        stream = iter(tasks)
        results = ((task, function(task)) for task in stream) if here else self._spread(function, stream, speculative)
        with progress_bar(label, total, self.progress) as advance:
            for task, result in results:
                advance(weight(task))
                yield task, result

    def _spread(
        self, function: Callable[[Task], Result], tasks: Iterator[Task], speculative: bool
    ) -> Iterator[tuple[Task, Result]]:
        flying: dict[Future[Any], Task] = {}
        queued: list[Task] = []
        restarts = 0
        try:
            while True:
                workers = self.workers
                if speculative and isinstance(self.executor, Cluster):
                    workers = min(workers, max(1, len(self.executor.faults)))
                queued += islice(tasks, max(0, 2 * workers - len(flying) - len(queued)))
                if not queued and not flying:
                    return
                try:
                    executor = self._executor()
                    with stepping_aside():
                        while queued:
                            future = executor.submit(_run_task, VERSION, function, queued[0])
                            flying[future] = queued.pop(0)
                        done = wait(flying, REVIEW_SECONDS, FIRST_COMPLETED).done
                    results = executor.results(done) if isinstance(executor, Cluster) else {f: f.result() for f in done}
                    queued += [flying.pop(future) for future in done - results.keys()]
                    for future, result in results.items():
                        yield flying.pop(future), result
                except BrokenExecutor:
                    restarts += 1
                    if self.executor is not None or restarts > _RESTARTS:
                        raise IncompleteError("a worker died, perhaps for lack of memory") from None
                    self._local_stack.close()
                    self._local = None
                    queued += flying.values()
                    flying.clear()
        finally:
            if self.executor is not None:
                for future in flying:
                    future.cancel()

    def _executor(self) -> Executor:
        if self.executor is not None:
            return self.executor
        if self._local is None:
            self._local = self._local_stack.enter_context(local_executor(self.workers))
        return self._local


@in_turn
def _run_task(version: str, function: Callable[[Task], Result], task: Task) -> Result:
    """Run a task in a worker, which may be one of several threads, or on another machine."""
    if version != VERSION:
        raise IncompleteError(f"a worker has bethecert {VERSION}, and this is version {version}")
    return function(task)
