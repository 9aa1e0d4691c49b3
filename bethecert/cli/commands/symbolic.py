"""`ideal`, `eliminant` and `sum`."""

import json
import sys
from typing import Annotated

import typer

import bethecert
from bethecert.algebra.chains.chain import HEISENBERG, mention
from bethecert.algebra.chains.sector import Sector
from bethecert.api.ideals import SYSTEMS
from bethecert.cli import common
from bethecert.output.files import choose_format
from bethecert.results.polynomial_systems import EXTENSIONS, FORMATS
from bethecert.results.vocabulary import json_head


def ideal(
    length: common.Length,
    magnons: common.Magnons,
    system: Annotated[str, typer.Option(metavar="S", help=f"One of {', '.join(SYSTEMS)}.")] = "wronskian",
    form: Annotated[
        str | None,
        typer.Option("--format", metavar="F", help=f"One of {', '.join(FORMATS)}.", show_default="by extension"),
    ] = None,
    eliminate: Annotated[bool, typer.Option("--eliminate", help="Remove P and c, and keep Q alone.")] = False,
    keep_t0: Annotated[bool, typer.Option("--keep-t0", help="Keep T_0 in the tq system.")] = False,
    *,
    which: common.ChainOptions,
    output: common.Output = None,
    no_limit: common.NoLimit = False,
) -> None:
    """Write a polynomial system for another program.

    Example: bethecert ideal 8 4 --system tq --format singular
    """
    form = choose_format(form, output, FORMATS, EXTENSIONS)
    chain = which.chain()
    with common.destination(output) as stream:
        result = bethecert.ideal(
            length, magnons, chain=chain, system=system, eliminate=eliminate, keep_t0=keep_t0, no_limit=no_limit
        )
        stream.write(result.export(form))


def eliminant(
    length: common.Length,
    magnons: common.Magnons,
    of: Annotated[str, typer.Option(metavar="X", help="energy, or a coefficient such as q0 or t2.")] = "energy",
    *,
    which: common.ChainOptions,
    form: common.TextOrJson = None,
    output: common.Output = None,
    how: common.RunOptions,
) -> None:
    """The exact polynomial whose zeros are the physical energies, factored.

    Example: bethecert eliminant 6 3
    """
    form, chain = choose_format(form, output), which.chain() or HEISENBERG
    with common.destination(output) as stream:
        result = bethecert.eliminant(length, magnons, of=of, chain=chain, **how.keywords())
        if form == "json":
            print(json.dumps(result.to_dict()), file=stream)
            return
        name = result.variable
        meaning = f"the energy of {chain.hamiltonian}"
        if name != "E":
            variable = Sector(length, magnons, chain).model.variable.replace("lambda", "λ")
            meaning = f"the coefficient of {variable}^{name[1:]} in {name[0].upper()}({variable})"
            meaning += mention(chain, ", on the {chain}")
        print(f"# N = {length}, M = {magnons}: one zero for each physical state. {name} is {meaning}", file=stream)
        print(result, file=stream)


def sum(
    length: common.Length,
    magnons: common.Magnons,
    expression: Annotated[str, typer.Argument(metavar="EXPRESSION", help="In E, q0, q1, ..., t0, t1, ..., N and M.")],
    *,
    which: common.ChainOptions,
    form: common.TextOrJson = None,
    output: common.Output = None,
    how: common.RunOptions,
) -> None:
    """The exact sum of a rational expression over the physical states.

    E is the eigenvalue of H = sum_n (S_n . S_{n+1} - 1/4), or of the chain that the options name, and qj and tj are
    the coefficients of λ^j in Q and T. Put -- before an expression that starts with a minus sign.

    Example: bethecert sum 8 4 "1/E"
    """
    from flint import fmpq

    form, chain = choose_format(form, output), which.chain() or HEISENBERG
    with common.destination(output) as stream:
        result = bethecert.sum(length, magnons, expression, chain=chain, **how.keywords())
        text = str(fmpq(result.numerator, result.denominator))  # Python refuses to print very long integers
        head = json_head("bethecert-sum", chain) | {"hamiltonian": chain.hamiltonian}
        content = head | {"length": length, "magnons": magnons, "expression": expression, "sum": text}
        print(json.dumps(content) if form == "json" else text, file=stream)
    if form == "text" and not how.quiet:
        print(f"E is the energy of {chain.hamiltonian}.", file=sys.stderr)
