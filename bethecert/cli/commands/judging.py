"""`certify`, `verify` and `check`: the commands that write evidence or judge it."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import bethecert
from bethecert.algebra.chains.chain import mention
from bethecert.algebra.chains.conventions import CONVENTIONS
from bethecert.algebra.errors import InputError
from bethecert.algebra.family import family_of
from bethecert.cli import common
from bethecert.output.check_report import report_text
from bethecert.output.count_writers import write_counts
from bethecert.output.files import choose_format
from bethecert.results.checks import REJECTED, UNSETTLED
from bethecert.results.tables import cell
from bethecert.results.vocabulary import sector_text

_EVIDENCE = {
    "boxes": "in disjoint boxes, by Krawczyk's test",
    "root_boxes": "in disjoint boxes around their roots, by Krawczyk's test",
    "modular": "modulo a prime, by Hensel's lemma",
}


def certify(
    length: common.Length,
    magnons: common.Magnons,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Compressed if it ends in .gz.")],
    *,
    which: common.ChainOptions,
    method: Annotated[str, typer.Option(metavar="X", help="homotopy or exact.")] = "homotopy",
    form: Annotated[str, typer.Option("--format", metavar="F", help="Of the counts shown: text or json.")] = "text",
    how: common.LongRunOptions,
) -> None:
    """Prove a sector's counts, and write a certificate that anyone can check.

    Example: bethecert certify 8 4 -o n8m4.json.gz
    """
    form = choose_format(form, None)
    counts = bethecert.certify(length, magnons, output, chain=which.chain(), method=method, **how.keywords())
    with common.destination(None) as stream:
        write_counts(stream, counts, form)


def verify(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A certificate from `certify`.")],
    form: common.TextOrJson = None,
    output: common.Output = None,
    jobs: common.Jobs = None,
    quiet: common.Quiet = False,
    no_limit: common.NoLimit = False,
    scheduler: common.Scheduler = None,
) -> int:
    """Check a certificate, with no solver and nothing taken on trust.

    Example: bethecert verify n8m4.json.gz
    """
    from bethecert.api import certificates

    form = choose_format(form, output)
    with common.destination(output, reads=file) as stream:
        outcome = certificates.verify(file, jobs=jobs, progress=not quiet, no_limit=no_limit, scheduler=scheduler)
        sector = sector_text(outcome) + mention(outcome.chain, " of the {chain}")
        if form == "json":
            print(json.dumps(outcome.to_dict()), file=stream)
        elif outcome.counts is None:
            print(f"The certificate for {sector} is refuted: {cell(outcome.failure)}.", file=stream)
        else:
            print(f"The certificate for {sector} is verified.", file=stream)
            stream.write(mention(outcome.chain, "{chain.hamiltonian}\n"))
            dropped = family_of(outcome.chain).labels.DROPPED
            for name, tally in outcome.counts.details.items():
                print(*_evidence_lines(name, tally, dropped), sep="\n", file=stream)
            write_counts(stream, outcome.counts, "text")
    return 0 if outcome else common.REFUTED


def _evidence_lines(system: str, tally: dict[str, Any], others: str) -> list[str]:
    ordinary, physical, dropped = (tally[name] for name in ("ordinary", "physical", "dropped"))
    undecided = tally.get("undecided", 0)
    return [
        f"The {system} system has {ordinary + physical + dropped + undecided} solutions, its Bézout number:",
        f"  {ordinary} ordinary, {_EVIDENCE[tally['by']]}",
        f"  {undecided} of undecided kind, {_EVIDENCE[tally['by']]}"
        if undecided
        else f"  {physical} physical singular and {dropped} {others}, exactly",
    ]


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
