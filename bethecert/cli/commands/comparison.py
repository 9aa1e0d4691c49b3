"""`compare` and `bench`: the commands that run methods side by side."""

import json
from typing import Annotated

import typer

import bethecert
from bethecert.cli import common
from bethecert.output.comparison_report import counts_text, pairing_text, side_by_side_text
from bethecert.output.files import choose_format
from bethecert.results.timings import benchmark_text


def compare(
    length: common.Length,
    magnons: Annotated[int | None, typer.Argument(metavar="[M]", help="Number of roots.", show_default="all")] = None,
    methods: Annotated[
        list[str] | None,
        typer.Option(metavar="X,Y", help="Methods to run.", show_default="all that are feasible"),
    ] = None,
    counts: Annotated[
        bool, typer.Option("--counts", help="Compare the counts alone; without M, for every length up to N.")
    ] = False,
    *,
    which: common.ChainOptions,
    form: common.TextOrJson = None,
    output: common.Output = None,
    how: common.RunOptions,
) -> int:
    """Run several methods side by side, and pair their solutions.

    Example: bethecert compare 6 3
    """
    form, chain = choose_format(form, output), which.chain()
    with common.destination(output) as stream:
        if form == "text" and output is None and not counts:
            from bethecert.api.comparison import stages

            for result in stages(length, magnons, chain, methods, counts, how.keywords()):
                stream.writelines((pairing_text if result.paired else counts_text)(result))
                stream.flush()
        else:
            result = bethecert.compare(length, magnons, chain=chain, methods=methods, counts=counts, **how.keywords())
            if form == "json":
                stream.write(json.dumps(result.to_dict()) + "\n")
            elif counts:
                stream.writelines(side_by_side_text(result))
            else:
                stream.writelines([*counts_text(result), *pairing_text(result)])
    if any(sector.disagreements for sector in result.sectors):
        return common.REFUTED
    return 0 if result.complete else common.INCOMPLETE


def bench(
    sizes: Annotated[str, typer.Option(metavar="N:M,...", help="Sectors. N alone means M = N/2.")] = "8,10,12,14",
    methods: Annotated[str, typer.Option(metavar="X,Y", help="Methods to time.")] = "homotopy",
    peers: Annotated[bool, typer.Option("--peers", help="Also time every other solver that is installed.")] = False,
    peer: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Also time bertini2, phcpack, msolve or singular."),
    ] = None,
    time_limit: Annotated[int, typer.Option(metavar="SECONDS", help="For a peer on one system.")] = 60,
    *,
    which: common.ChainOptions,
    form: common.TextOrJson = None,
    output: common.Output = None,
    how: common.RunOptions,
) -> int:
    """Time methods, and other solvers, on this machine.

    Example: bethecert bench --sizes 8:4,10:5 --methods homotopy,exact
    """
    form = choose_format(form, output)
    with common.destination(output) as stream:
        result = bethecert.bench(
            sizes, methods=methods, peers=peers or peer or False, time_limit=time_limit, chain=which.chain(),
            **how.keywords(),
        )  # fmt: skip
        stream.write(json.dumps(result.to_dict()) + "\n" if form == "json" else benchmark_text(result))
    return common.INCOMPLETE if any(timing.status == "incomplete" for timing in result.timings) else 0
