"""`state`."""

from typing import Annotated

import typer

import bethecert
from bethecert.algebra.errors import InputError
from bethecert.api.arguments import DEFAULT_DIGITS
from bethecert.cli import common
from bethecert.output import solution_writers
from bethecert.output.files import choose_format
from bethecert.output.listing import listing_of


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


COMMANDS = {"state": state}
CONTEXT = {"allow_extra_args": True, "ignore_unknown_options": True}
