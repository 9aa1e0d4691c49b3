"""Checks on the arguments that many functions share. Each raises InputError with a one-line cause."""

import operator
from collections.abc import Iterable
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from bethecert.algebra.chains.chain import Chain, checked_chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError
from bethecert.algebra.family import family_of
from bethecert.methods import check_method
from bethecert.output.files import PathLike
from bethecert.running.run import Run

DEFAULT_DIGITS = 16
MAX_DIGITS = 20_000
MAX_JOBS = 4096


def whole_number(name: str, value: Any, least: int, most: int | None = None) -> int:
    """`value` as an int within the bounds."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    number = operator.index(value)
    if number < least or (most is not None and number > most):
        bounds = f"at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{name} must be {bounds}, not {number}")
    return number


def checked_length(length: Any) -> int:
    """The number of sites."""
    return whole_number("the length N", length, 2)


def checked_sector(length: Any, magnons: Any, chain: Any = None, command: str = "solve") -> Sector:
    """The sector (N, M) of a chain. `command` is the one to suggest if the spins must be turned over."""
    sites, roots = checked_length(length), whole_number("the number of magnons M", magnons, 0)
    chain = checked_chain(chain)
    if roots <= most_magnons(sites, chain):
        return Sector(sites, roots, chain)
    raise InputError(family_of(chain).labels.past_equator(chain, sites, roots, command))


def most_magnons(length: int, chain: Chain) -> int:
    """The greatest M that the chain's equations reach."""
    return length if Sector(length, 0, chain).model.reaches_past_equator else length // 2


def checked_digits(digits: Any) -> int:
    """The number of significant digits."""
    return whole_number("digits", digits, 1, MAX_DIGITS)


def checked_methods(methods: Iterable[str] | str) -> list[str]:
    """Method names, from a list or from text with commas."""
    items = [methods] if isinstance(methods, str) else methods
    names = [name for item in items for name in str(item).replace(",", " ").split()]
    for name in names or [""]:
        check_method(name)
    return list(dict.fromkeys(names))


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
