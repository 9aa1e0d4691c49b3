"""`bench`."""

import json
from typing import Annotated

import typer

import bethecert
from bethecert.cli import common
from bethecert.output.bench_report import benchmark_text
from bethecert.output.files import choose_format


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
        stream.write(json.dumps(result.to_dict()) + "\n" if form == "json" else benchmark_text(result.to_dict()))
    return common.INCOMPLETE if any(timing.status == "incomplete" for timing in result.timings) else 0


COMMANDS = {"bench": bench}
