"""The options that say how work is run, checked and gathered in a Run."""

from concurrent.futures import Executor
from pathlib import Path

from bethecert.algebra.errors import InputError
from bethecert.api.arguments import whole_number
from bethecert.output.files import PathLike
from bethecert.running.run import Run

MAX_JOBS = 4096


def make_run(
    *,
    jobs: int | None = None,
    seed: int = 0,
    physical: bool = False,
    progress: bool = False,
    max_bits: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    run_dir: PathLike | None = None,
) -> Run:
    """A Run that has not started. Raises InputError for a bad option."""
    if executor is not None and not hasattr(executor, "submit"):
        given = type(executor).__name__
        raise InputError(f"executor must be a concurrent.futures.Executor or a Dask Client, not {given}")
    if executor is not None and scheduler is not None:
        raise InputError("give an executor or a scheduler, not both")
    return Run(
        jobs=None if jobs is None else whole_number("jobs", jobs, 1, MAX_JOBS),
        seed=whole_number("the seed", seed, 0, 2**63 - 1),
        physical=bool(physical),
        progress=bool(progress),
        max_bits=None if max_bits is None else whole_number("max-bits", max_bits, 53, 2**20),
        executor=executor,
        scheduler=scheduler,
        run_dir=None if run_dir is None else Path(run_dir),
    )
