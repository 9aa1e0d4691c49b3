"""`check`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

import bethecert
from bethecert.algebra.chains.conventions import CONVENTIONS
from bethecert.algebra.errors import InputError
from bethecert.cli import common
from bethecert.output.check_report import report_text
from bethecert.output.files import choose_format
from bethecert.results.checks import REJECTED, UNSETTLED


def check(
    length: common.Length,
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Root sets.", show_default="standard input")
    ] = None,
    *,
    which: common.ChainOptions,
    convention: Annotated[
        str | None,
        typer.Option(metavar="C", help=f"One of {', '.join(CONVENTIONS)}.", show_default="as the file says, or lambda"),
    ] = None,
    complete: Annotated[bool, typer.Option("--complete", help="List the solutions that the file lacks.")] = False,
    physical: Annotated[bool, typer.Option("--physical", help="With --complete, only the physical ones.")] = False,
    tolerance: Annotated[str | None, typer.Option(metavar="X", help="Accept roots that are this far off.")] = None,
    layout: Annotated[
        str,
        typer.Option(
            metavar="L",
            help=(
                "rows (a set to a row), pairs (re im re im), column (a root to a row), halves, transposed, two-rows, "
                "wrapped or tuples."
            ),
        ),
    ] = "auto",
    select: Annotated[
        str | None, typer.Option(metavar="NAMES", help="The columns or arrays with the roots, such as u1,u2 or 2-5.")
    ] = None,
    digits: Annotated[
        int | None, typer.Option(metavar="D", help="Of the refined roots.", show_default="at least 16")
    ] = None,
    form: common.TextOrJson = None,
    output: common.Output = None,
    how: common.RunOptions,
) -> int:
    """Judge somebody's roots.

    Exits with 1 if a set is not a solution or has repeated roots, and else with 3 if one is undecided or not judged.

    Example: echo "0.288675 -0.288675" | bethecert check 4
    """
    form, chain = choose_format(form, output), which.chain()
    if file is None and sys.stdin.isatty():
        raise InputError("give a FILE, or pipe the roots in")
    source = sys.stdin.buffer if file in (None, Path("-")) else file
    with common.destination(output, reads=file) as stream:
        report = bethecert.check(
            length, source, chain=chain, convention=convention, complete=complete, physical=physical,
            tolerance=tolerance, layout=layout, select=select, digits=digits, **how.keywords()
        )  # fmt: skip
        stream.writelines([json.dumps(report.to_dict()), "\n"] if form == "json" else report_text(report))
    if REJECTED & set(report.verdicts):
        return common.REFUTED
    return common.INCOMPLETE if UNSETTLED & set(report.verdicts) else 0


COMMANDS = {"check": check}
