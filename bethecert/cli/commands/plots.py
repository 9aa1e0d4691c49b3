"""`plot`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import bethecert
from bethecert.cli import common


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


COMMANDS = {"plot": plot}
