"""`compare`."""

import json
from typing import Annotated

import typer

import bethecert
from bethecert.cli import common
from bethecert.output.comparisons import comparison_text
from bethecert.output.files import choose_format


def compare(
    length: common.Length,
    magnons: Annotated[int | None, typer.Argument(metavar="[M]", help="Number of roots.", show_default="all")] = None,
    methods: Annotated[
        list[str] | None,
        typer.Option(metavar="X,Y", help="Methods to run.", show_default="all that are feasible"),
    ] = None,
    form: common.TextOrJson = None,
    output: common.Output = None,
    jobs: common.Jobs = None,
    seed: common.Seed = 0,
    quiet: common.Quiet = False,
    no_limit: common.NoLimit = False,
) -> int:
    """Run several methods side by side, and pair their solutions.

    Example: bethecert compare 6 3
    """
    form = choose_format(form, output)
    with common.destination(output) as stream:
        result = bethecert.compare(
            length, magnons, methods=methods, jobs=jobs, seed=seed, progress=not quiet, no_limit=no_limit
        )
        stream.writelines([json.dumps(result.to_dict()), "\n"] if form == "json" else comparison_text(result.to_dict()))
    if any(sector.disagreements for sector in result.sectors):
        return common.REFUTED
    return 0 if result.complete else common.INCOMPLETE


COMMANDS = {"compare": compare}
