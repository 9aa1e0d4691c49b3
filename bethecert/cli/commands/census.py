"""`table`, `count`, `solve`, `state` and `plot`: the commands that find solutions and show them."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import bethecert
from bethecert.algebra.errors import InputError
from bethecert.api import census
from bethecert.api.arguments import DEFAULT_DIGITS, make_run
from bethecert.cli import common
from bethecert.describing.request import Request
from bethecert.output import count_writers, solution_writers
from bethecert.output.files import choose_format
from bethecert.output.listing import listing_of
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


def state(
    context: typer.Context,
    length: common.Length,
    tableau: Annotated[str | None, typer.Option(metavar="WORD", help="N letters 1 and 2, such as 112212.")] = None,
    ground: Annotated[bool, typer.Option("--ground", help="The ground state.")] = False,
    quantum_numbers: Annotated[
        str | None, typer.Option(metavar="I...", help="Such as -3/2 1/2 for real roots, or 2:0 1:-1 for strings.")
    ] = None,
    *,
    which: common.ChainOptions,
    digits: common.Digits = DEFAULT_DIGITS,
    convention: common.Convention = "lambda",
    form: common.RootsFormat = None,
    output: common.Output = None,
    how: common.LongRunOptions,
) -> None:
    """One solution of a long chain, in a proved box.

    Example: bethecert state 24 --ground
    """
    # Further quantum numbers arrive as extra arguments, since a negative one looks like an option.
    for extra in context.args:
        if quantum_numbers is None or extra.startswith("--"):
            raise InputError(f"unexpected argument {extra!r}")
    numbers = None if quantum_numbers is None else " ".join([quantum_numbers, *context.args])
    form, chain = choose_format(form, output, solution_writers.FORMATS), which.chain()
    with common.destination(output) as stream:
        result = bethecert.state(
            length, chain=chain, tableau=tableau, ground=ground, quantum_numbers=numbers, digits=digits,
            convention=convention, **how.keywords()
        )  # fmt: skip
        solution_writers.write_solutions(stream, listing_of(result), form)


def plot(
    picture: Annotated[str, typer.Argument(metavar="PICTURE", help="roots, spectrum, singular or scaling.")],
    length: Annotated[int | None, typer.Argument(metavar="[N]", help="Number of sites, or the greatest.")] = None,
    magnons: Annotated[int | None, typer.Argument(metavar="[M]", help="Number of roots.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help=".png, .svg or .pdf.", show_default="PICTURE.png"),
    ] = None,
    data: Annotated[
        Path | None,
        typer.Option("--data", metavar="FILE", help="Plot this JSON from solve, state, table or bench."),
    ] = None,
    tableau: Annotated[str | None, typer.Option(metavar="WORD", help="The roots of this state.")] = None,
    ground: Annotated[bool, typer.Option("--ground", help="The roots of the ground state.")] = False,
    quantum_numbers: Annotated[str | None, typer.Option(metavar="I,...", help="The roots of this real state.")] = None,
    *,
    which: common.ChainOptions,
    how: common.RunOptions,
) -> None:
    """Draw roots, the spectrum, the share of singular solutions, or timings.

    roots N M draws a sector in the complex plane, and roots N with --tableau or --ground one state. spectrum N
    draws energy against momentum, by spin. singular N draws the share of unphysical singular solutions up to
    N, and scaling N the times of `bench`.

    Example: bethecert plot roots 10 5 -o roots.pdf
    """
    target = output or Path(f"{picture}.png")
    bethecert.plot(
        picture, length, magnons, data=data, tableau=tableau, ground=ground, quantum_numbers=quantum_numbers,
        chain=which.chain(), output=target, **how.keywords()
    )  # fmt: skip
    if not how.quiet:
        print(f"Wrote {target}", file=sys.stderr)
