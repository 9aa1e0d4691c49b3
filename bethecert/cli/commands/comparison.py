"""`compare`."""

import json
from typing import Annotated

import typer

import bethecert
from bethecert.cli import common
from bethecert.output.comparison_report import counts_text, pairing_text, side_by_side_text
from bethecert.output.files import choose_format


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
                stream.writelines((pairing_text if result.paired else counts_text)(result.to_dict()))
                stream.flush()
        else:
            result = bethecert.compare(length, magnons, chain=chain, methods=methods, counts=counts, **how.keywords())
            report = result.to_dict()
            if form == "json":
                stream.write(json.dumps(report) + "\n")
            else:
                stream.writelines(
                    side_by_side_text(report) if counts else [*counts_text(report), *pairing_text(report)]
                )
    if any(sector.disagreements for sector in result.sectors):
        return common.REFUTED
    return 0 if result.complete else common.INCOMPLETE


COMMANDS = {"compare": compare}
