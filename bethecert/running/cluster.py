"""Running tasks on those workers of a Dask cluster that have this version of bethecert."""

import pickle
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from typing import Any

from bethecert._version import VERSION
from bethecert.algebra.errors import IncompleteError, InputError
from bethecert.results.tables import printable

REVIEW_SECONDS = 2.0
_CONNECT_SECONDS = 10


class Cluster(Executor):
    """Workers come and go, so each task checks its own worker, and `review` steers tasks away from unfit ones."""

    def __init__(self, client: Any, options: dict[str, Any]) -> None:
        self.client, self.options = client, options
        self.address = client.scheduler.address
        self.faults: dict[str, str | None] = {}
        self._courier = _courier()
        self._empty_since: float | None = None
        self._reviewed = time.monotonic()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        from distributed.protocol.pickle import dumps

        fit = [worker for worker, fault in self.faults.items() if fault is None]
        steering = {"workers": fit, "allow_other_workers": True} if 0 < len(fit) < len(self.faults) else {}
        executor = self.client.get_executor(**steering | self.options | {"pure": False})
        future: Future[Any] = executor.submit(self._courier, VERSION, dumps((function, arguments, options)))
        return future

    def results(self, done: set[Future[Any]]) -> dict[Future[Any], Any]:
        """The results of these futures, but for those that an unfit worker sent back. Call it after every wait."""
        answers = {future: future.result() for future in done}
        results = {future: pickle.loads(parcel) for future, (fault, parcel) in answers.items() if fault is None}
        if len(results) < len(done) or not done or time.monotonic() - self._reviewed >= REVIEW_SECONDS:
            self.review()
        return results

    def review(self) -> int:
        """Look at the workers that are new, and count the fit ones. Raises IncompleteError if all are unfit."""
        present, self._reviewed = list(self.client.nthreads()), time.monotonic()
        new = [worker for worker in present if worker not in self.faults]
        answers = self.client.run(self._courier, VERSION, workers=new, on_error="ignore") if new else {}
        known = self.faults | {worker: fault for worker, (fault, _) in answers.items()}
        had_workers, self.faults = bool(self.faults), {worker: known[worker] for worker in present if worker in known}
        unfit = {worker: fault for worker, fault in self.faults.items() if fault}
        if unfit and len(unfit) == len(present):
            worker, fault = next(iter(unfit.items()))
            raise IncompleteError(
                f"no worker at {self.address} is left that can run bethecert {VERSION}: the one at {worker} {fault}"
            )
        for worker in unfit.keys() & answers.keys():
            _warn(f"The worker at {worker} {unfit[worker]}. It is not used, since this is version {VERSION}.")
        if present or had_workers:
            self._empty_since = None if present else time.monotonic()
        elif self._empty_since is not None and time.monotonic() - self._empty_since >= REVIEW_SECONDS:
            _warn(f"No worker is left at {self.address}. Waiting for more; Ctrl-C stops the run.")
            self._empty_since = None
        return len(self.faults) - len(unfit)


def _courier() -> Callable[..., Any]:
    """A nested function is pickled by value, so a worker or a scheduler without bethecert can still read it.

    It returns why the worker is unfit, or None, and the task's result. Task and result travel as pickles of our own,
    since Dask rebuilds the containers that it can see into, and a named tuple would arrive as a plain one.
    """

    def bethecert_task(wanted: str, parcel: bytes | None = None) -> tuple[str | None, bytes | None]:
        import pickle

        from distributed.protocol.pickle import dumps

        try:
            import flint  # noqa: F401

            from bethecert._version import VERSION as found
        except Exception as error:
            return f"cannot import bethecert ({str(error)[:200]})", None
        if found != wanted:
            return f"has bethecert {found}", None
        if parcel is None:
            return None, None
        try:
            function, arguments, options = pickle.loads(parcel)
        except (ImportError, AttributeError) as error:
            raise ImportError(f"a worker's installation differs from this one: {error}") from None
        return None, dumps(function(*arguments, **options))

    return bethecert_task


def _warn(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def is_dask(executor: object) -> bool:
    """Whether this is a Dask client, or came from the `get_executor` of one."""
    dask = sys.modules.get("distributed")
    return dask is not None and isinstance(executor, dask.Client | dask.cfexecutor.ClientExecutor)


@contextmanager
def connected(address: str) -> Iterator[Executor]:
    """The executor of a new client of the Dask scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: in the bethecert folder, pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor()


@contextmanager
def supervised(executor: Any) -> Iterator[Cluster]:
    """The cluster behind a Dask client or its executor, with its failures turned into IncompleteError."""
    from distributed import Client, KilledWorker

    client, options = (executor, {}) if isinstance(executor, Client) else (executor._client, executor._kwargs)
    if client.asynchronous or client.scheduler is None:
        raise InputError("the Dask client must be open, and not asynchronous")
    cluster = Cluster(client, options)
    try:
        yield cluster
    except (KilledWorker, CancelledError, ImportError) as error:
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        raise IncompleteError(f"the cluster at {cluster.address} could not finish a task ({cause})") from None
