"""Options and helpers that the commands share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, TextIO

import typer

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.conventions import CONVENTIONS
from bethecert.algebra.errors import InputError
from bethecert.methods import METHODS
from bethecert.output.files import atomic_text

REFUTED, BAD_INPUT, INCOMPLETE = 1, 2, 3

Length = Annotated[int, typer.Argument(metavar="N", help="Number of sites.", show_default=False)]
Magnons = Annotated[int, typer.Argument(metavar="M", help="Number of roots, or of spins down.", show_default=False)]
Method = Annotated[str, typer.Option("--method", metavar="X", help=f"One of {', '.join(METHODS)}.")]
Digits = Annotated[int, typer.Option("--digits", metavar="D", help="Significant digits of each number.")]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")
]
Jobs = Annotated[int | None, typer.Option("--jobs", "-j", help="Worker processes.", show_default="all cores")]
Seed = Annotated[int, typer.Option("--seed", help="Seed of the solver's random choices.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]
NoLimit = Annotated[bool, typer.Option("--no-limit", help="Go on past the size limit.")]
Physical = Annotated[bool, typer.Option("--physical", help="Seek only the physical solutions.")]
MaxBits = Annotated[
    int | None, typer.Option("--max-bits", help="Highest precision for tracking paths.", show_default="848")
]
RunDir = Annotated[
    Path | None, typer.Option("--run-dir", metavar="DIR", help="Keep finished work here, and resume from it.")
]
Scheduler = Annotated[str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")]
Convention = Annotated[
    str, typer.Option("--convention", metavar="C", help=f"Variable of the roots: {', '.join(CONVENTIONS)}.")
]
Delta = Annotated[
    str | None, typer.Option("--delta", metavar="D", help="XXZ anisotropy, such as 0.3 or 1/2.", show_default="1")
]
Twist = Annotated[
    str | None, typer.Option("--twist", metavar="PHI", help="Twist of a ring, such as 0.7 or 2pi/3.", show_default="0")
]
Open = Annotated[bool, typer.Option("--open", help="An open chain, not a ring.")]
Fields = Annotated[
    str | None, typer.Option("--fields", metavar="H1,HN", help="Fields on the two ends of an open chain.")
]
RootsFormat = Annotated[
    str | None,
    typer.Option("--format", metavar="F", help="text, json, csv, mathematica or latex.", show_default="by extension"),
]
TextOrJson = Annotated[
    str | None, typer.Option("--format", metavar="F", help="text or json.", show_default="by extension")
]


def chain_of(delta: str | None, twist: str | None, is_open: bool, fields: str | None) -> Chain | None:
    """The chain that these four options name, or None if none of them is given."""
    if (delta, twist, is_open, fields) == (None, None, False, None):
        return None
    return Chain(
        "1" if delta is None else delta, "0" if twist is None else twist, is_open or fields is not None, fields
    )


@contextmanager
def destination(output: Path | None, reads: Path | None = None) -> Iterator[TextIO]:
    """Standard output, or a file that appears whole. Enter it before the work starts."""
    if output is None:
        yield sys.stdout
        sys.stdout.flush()
        return
    if reads is not None and reads.is_file() and output.exists() and output.samefile(reads):
        raise InputError(f"{output} is the input, and writing to it would destroy it")
    with atomic_text(output) as text:
        yield text
