"""`table`, `count` and `solve`."""

import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from bethecert.api import census
from bethecert.api.arguments import DEFAULT_DIGITS
from bethecert.api.running import make_run
from bethecert.cli import common
from bethecert.describing.request import Request
from bethecert.output import count_writers, solution_writers
from bethecert.output.files import choose_format
from bethecert.results import ALL_KINDS, Count, State

CountsFormat = Annotated[
    str | None,
    typer.Option("--format", metavar="F", help="text, json, csv or latex.", show_default="by extension"),
]


def table(
    max_length: Annotated[int, typer.Argument(metavar="NMAX", help="Greatest number of sites.")],
    *,
    which: common.ChainOptions,
    method: common.Method = "homotopy",
    physical: common.Physical = False,
    form: CountsFormat = None,
    output: common.Output = None,
    how: common.LongRunOptions,
) -> int:
    """Count the solutions of every sector up to NMAX sites.

    Example: bethecert table 10 -o counts.csv
    """
    form, chain = choose_format(form, output, count_writers.FORMATS), which.chain()
    with common.destination(output) as stream:
        rows = census.table(max_length, chain=chain, method=method, physical=physical, **how.keywords())
        count_writers.write_counts(stream, rows, form)
    return _status(rows)


def count(
    length: common.Length,
    magnons: common.Magnons,
    *,
    which: common.ChainOptions,
    method: common.Method = "homotopy",
    physical: common.Physical = False,
    form: CountsFormat = None,
    output: common.Output = None,
    how: common.LongRunOptions,
) -> int:
    """Count the solutions of one sector.

    Example: bethecert count 12 5
    """
    form, chain = choose_format(form, output, count_writers.FORMATS), which.chain()
    with common.destination(output) as stream:
        result = census.count(length, magnons, chain=chain, method=method, physical=physical, **how.keywords())
        count_writers.write_counts(stream, result, form)
    return _status([result])


def solve(
    length: common.Length,
    magnons: Annotated[int | None, typer.Argument(metavar="[M]", help="Number of roots.", show_default="all")] = None,
    *,
    which: common.ChainOptions,
    method: common.Method = "homotopy",
    digits: common.Digits = DEFAULT_DIGITS,
    convention: common.Convention = "lambda",
    physical: common.Physical = False,
    kind: Annotated[
        list[str] | None,
        typer.Option("--kind", metavar="KIND", help=f"Keep {' or '.join(ALL_KINDS)}. May be repeated."),
    ] = None,
    momentum: Annotated[int | None, typer.Option(metavar="K", help="Keep states of momentum 2πK/N.")] = None,
    lowest: Annotated[int | None, typer.Option(metavar="COUNT", help="Keep the lowest energies.")] = None,
    form: common.RootsFormat = None,
    output: common.Output = None,
    how: common.LongRunOptions,
) -> int:
    """List the solutions of one sector, or of all. JSON and Mathematica output also hold Q and T.

    Example: bethecert solve 8 4 --digits 30 --lowest 3
    """
    form, chain = choose_format(form, output, solution_writers.FORMATS), which.chain()
    options = how.keywords()
    no_limit, run = options.pop("no_limit"), make_run(physical=physical, **options)
    sectors = census.listed_sectors(length, magnons, chain, method, run, no_limit)
    chosen = census.checked_selection(sectors[0], physical, kind, momentum, lowest)
    request = Request(digits, convention, needs_t=form in solution_writers.FORMATS_WITH_T)
    with common.destination(output) as stream, census.open_listing(sectors, method, request, chosen, run) as listing:
        solution_writers.write_solutions(stream, listing, form)
    if form != "text" or output:
        sys.stderr.writelines(f"bethecert: {note}\n" for note in listing.notes)
    return _status(listing.sources)


def _status(results: Sequence[Count | State]) -> int:
    unfinished = [result for result in results if isinstance(result, Count) and result.status == "incomplete"]
    for result in unfinished:
        print(f"bethecert: ({result.length},{result.magnons}) is incomplete: {result.reason}", file=sys.stderr)
    return common.INCOMPLETE if unfinished else 0


COMMANDS = {"table": table, "count": count, "solve": solve}
