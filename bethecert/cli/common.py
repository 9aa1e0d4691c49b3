"""Options and helpers that the commands share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TextIO

import typer

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.conventions import CONVENTIONS
from bethecert.algebra.errors import InputError
from bethecert.methods import METHODS
from bethecert.output.files import atomic_text

REFUTED, INCOMPLETE = 1, 3

Length = Annotated[int, typer.Argument(metavar="N", help="Number of sites.", show_default=False)]
Magnons = Annotated[int, typer.Argument(metavar="M", help="Number of roots, or of spins down.", show_default=False)]
Method = Annotated[str, typer.Option("--method", metavar="X", help=f"One of {', '.join(METHODS)}.")]
Digits = Annotated[int, typer.Option("--digits", metavar="D", help="Significant digits of each number.")]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")
]
Jobs = Annotated[int | None, typer.Option("--jobs", "-j", help="Worker processes.", show_default="all cores")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]
NoLimit = Annotated[bool, typer.Option("--no-limit", help="Go on past the size limit.")]
Physical = Annotated[bool, typer.Option("--physical", help="Seek only the physical solutions.")]
Scheduler = Annotated[str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")]
Convention = Annotated[
    str, typer.Option("--convention", metavar="C", help=f"Variable of the roots: {', '.join(CONVENTIONS)}.")
]
RootsFormat = Annotated[
    str | None,
    typer.Option("--format", metavar="F", help="text, json, csv, mathematica or latex.", show_default="by extension"),
]
TextOrJson = Annotated[
    str | None, typer.Option("--format", metavar="F", help="text or json.", show_default="by extension")
]


@dataclass
class ChainOptions:
    """The options that name a chain. A command's parameter of a dataclass stands for an option for each field."""

    delta: Annotated[
        str | None, typer.Option(metavar="D", help="XXZ anisotropy, such as 0.3 or 1/2.", show_default="1")
    ] = None
    twist: Annotated[
        str | None, typer.Option(metavar="PHI", help="Twist of a ring, such as 0.7 or 2pi/3.", show_default="0")
    ] = None
    is_open: Annotated[bool, typer.Option("--open", help="An open chain, not a ring.")] = False
    fields: Annotated[str | None, typer.Option(metavar="H1,HN", help="Fields on the two ends of an open chain.")] = None

    def chain(self) -> Chain | None:
        """The chain, or None if no option is given."""
        if self == ChainOptions():
            return None
        delta, twist = "1" if self.delta is None else self.delta, "0" if self.twist is None else self.twist
        return Chain(delta, twist, self.is_open or self.fields is not None, self.fields)


@dataclass
class RunOptions:
    """The options that say how work is run."""

    jobs: Jobs = None
    seed: Annotated[int, typer.Option("--seed", help="Seed of the solver's random choices.")] = 0
    quiet: Quiet = False
    no_limit: NoLimit = False

    def keywords(self) -> dict[str, Any]:
        """As the public functions take them."""
        return {name: value for name, value in vars(self).items() if name != "quiet"} | {"progress": not self.quiet}


@dataclass
class LongRunOptions(RunOptions):
    """With those for work that may take hours."""

    max_bits: Annotated[int | None, typer.Option(help="Highest precision for tracking paths.", show_default="848")] = (
        None
    )
    run_dir: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep finished work here, and resume from it.")
    ] = None
    scheduler: Scheduler = None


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
