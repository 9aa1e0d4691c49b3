"""`check`."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, BinaryIO, TextIO

from bethecert.algebra.chains.chain import Chain, checked_chain
from bethecert.algebra.chains.conventions import check_convention
from bethecert.algebra.errors import InputError, LimitError
from bethecert.api.arguments import checked_digits, checked_length, make_run
from bethecert.judging.asides import holds
from bethecert.judging.cases import Standard
from bethecert.judging.claims import model_of
from bethecert.judging.report import judge_file
from bethecert.output.files import PathLike
from bethecert.reading.input_limits import check_count
from bethecert.reading.pipeline import parse_selection, read_roots
from bethecert.reading.root_sets import RootFile, Wishes
from bethecert.reading.written_numbers import Unreadable, parse_real
from bethecert.results.checks import CheckReport, Judgement as Judgement  # pickles of the release name it here
from bethecert.running.limits import LONGEST_THIN

MAX_TOLERANCE = Fraction(1, 100)


def check(
    length: int,
    source: PathLike | BinaryIO | TextIO | Iterable[Any],
    *,
    chain: Chain | None = None,
    convention: str | None = None,
    complete: bool = False,
    physical: bool = False,
    tolerance: float | str | None = None,
    layout: str = "auto",
    select: str | Sequence[str | int] | None = None,
    digits: int | None = None,
    jobs: int | None = None,
    seed: int = 0,
    progress: bool = False,
    no_limit: bool = False,
) -> CheckReport:
    """Judge root sets: those in a file or an open stream, or lists, arrays, a data frame or Solutions.

    chain: by default the one that the file names, or else the paper's.
    convention: of the roots. By default the one that the file states, or else "lambda".
    complete: also list the solutions that are lacking, in each sector that has an accepted set.
    physical: with `complete`, list only the physical ones.
    tolerance: accept a solution this far from each root, if that is more than the rounding allows.
    layout: "rows" (a set to a row), "pairs" (re im re im ...), "column" (a root to a row), "halves", "transposed",
        "two-rows", "wrapped" or "tuples". By default the one under which the sets solve the equations.
    select: the names of the columns, fields or arrays that hold the roots, or columns from 1 such as "2-5".
    digits: of the refined roots. By default as many as the input has, and at least 16.
    """
    sites, run = checked_length(length), make_run(jobs=jobs, seed=seed, progress=progress)
    if sites > LONGEST_THIN:
        raise LimitError(f"roots are judged on chains of up to {LONGEST_THIN:,} sites, not {sites}")
    if physical and not complete:
        raise InputError("--physical (physical=True) narrows what --complete lists, so it needs --complete")
    if convention is not None:
        check_convention(convention)
    slack, digits = _checked_tolerance(tolerance), None if digits is None else checked_digits(digits)
    standard = Standard(sites, convention or "lambda", slack, digits, checked_chain(chain))
    model_of(standard)  # refuses a chain that is too long
    wishes = Wishes(sites, convention, layout, parse_selection(select), chain)
    with run:
        file = read_roots(
            source, wishes, lambda item, name, on: holds(item, standard._replace(convention=name, chain=on))
        )
        standard = standard._replace(
            convention=_check_file(file, sites, chain, convention), chain=file.chain or standard.chain
        )
        return judge_file(file, standard, run, complete=complete, physical=physical, no_limit=no_limit)


def _checked_tolerance(tolerance: float | str | None) -> Fraction | None:
    if tolerance is None:
        return None
    try:
        value = parse_real(str(tolerance))
    except Unreadable as error:
        raise InputError(f"the tolerance {error}") from None
    if value.infinite or not 0 <= value.value <= MAX_TOLERANCE:
        raise InputError(f"the tolerance must be from 0 to {float(MAX_TOLERANCE)}, not {tolerance}")
    return value.value


def _check_file(file: RootFile, length: int, chain: Chain | None, given: str | None) -> str:
    """The convention to use, once the file is seen to fit the request."""
    stated = file.convention
    if chain and file.chain not in (None, chain):
        raise InputError(f"the input says that it is for the {file.chain}, not the {chain}")
    if file.length not in (None, length):
        raise InputError(f"the input says that it is for N = {file.length}, not {length}")
    if given and stated and given != stated:
        raise InputError(f"the input says that its convention is {stated[:40]}, not {given}")
    check_count(sum(item.size for item in file.sets), "roots")
    return check_convention(given or stated or "lambda")
