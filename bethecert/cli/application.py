"""The typer application, which gathers the commands."""

import pkgutil
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from bethecert._version import VERSION
from bethecert.cli import commands


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"bethecert {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find, count and certify the solutions of the Bethe equations of spin-1/2 chains.

    The default is the Heisenberg (XXX) ring. A command's --delta, --twist, --open and --fields name an XXZ chain, a
    twisted ring, or open ends with fields.

    Exit status: 0 done; 1 refuted or in disagreement; 2 bad input; 3 incomplete; 130 interrupted; 141 standard output
    closed by its reader.

    Example: bethecert table 8
    """


def invoke(arguments: Sequence[str], order: Sequence[str]) -> object:
    """Run a command line on the COMMANDS of every module in `commands`, which the help lists in this order.

    Errors come out as they were raised. Typer's own driver would report an EOFError as Ctrl-C, and exit with
    status 1 on a closed pipe.
    """
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    modules = [import_module(f"{commands.__name__}.{item.name}") for item in pkgutil.iter_modules(commands.__path__)]
    found = {name: module for module in modules for name in module.COMMANDS}
    for name in sorted(found, key=order.index):
        app.command(name, context_settings=getattr(found[name], "CONTEXT", None))(found[name].COMMANDS[name])
    program = typer.main.get_command(app)
    try:
        with program.make_context("bethecert", list(arguments)) as context:
            return program.invoke(context)
    except typer.Exit as stop:
        return stop.exit_code
