"""`save` and `load`."""

from collections.abc import Sequence
from pathlib import Path
from typing import cast

from bethecert.algebra.errors import InputError
from bethecert.output import count_writers, solution_writers
from bethecert.output.files import PathLike, atomic_text, choose_format
from bethecert.output.listing import listing_of
from bethecert.reading.decoding import read_text
from bethecert.reading.stored.field_forms import parsed
from bethecert.reading.stored.results import from_json
from bethecert.results import Count, SolutionSet, Spectrum, State


def save(
    result: Count | Sequence[Count] | SolutionSet | Spectrum | State, path: PathLike, *, format: str | None = None
) -> None:
    """Write a result of `count`, `table`, `solve` or `state`, whole or not at all.

    `format` is "json", "csv", "latex", "mathematica" or "text". By default the extension decides, and an
    unknown one gives JSON, the format that `load` reads.
    """
    if isinstance(result, SolutionSet | Spectrum | State):
        form = choose_format(format, path, sorted(solution_writers.FORMATS, key="json".__ne__))
        with atomic_text(path) as stream:
            solution_writers.write_solutions(stream, listing_of(result), form)
    elif isinstance(result, Count) or (isinstance(result, Sequence) and all(isinstance(row, Count) for row in result)):
        form = choose_format(format, path, sorted(count_writers.FORMATS, key="json".__ne__))
        with atomic_text(path) as stream:
            count_writers.write_counts(stream, cast("Count | Sequence[Count]", result), form)
    else:
        raise InputError(f"save takes a result of count, table, solve or state, not {type(result).__name__}")


def load(path: PathLike) -> Count | list[Count] | SolutionSet | Spectrum | State:
    """Read back the JSON that `count`, `table`, `solve` or `state` wrote.

    Every field is checked for its form, its range and its agreement with the others. Nothing is proved again.
    """
    text = read_text(Path(path), limit=None)
    try:
        return from_json(parsed(text))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
