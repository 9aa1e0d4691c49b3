"""The typer application, which gathers the commands."""

from collections.abc import Callable, Sequence
from dataclasses import is_dataclass
from inspect import Signature, signature
from typing import Annotated, Any

import typer

from bethecert._version import VERSION
from bethecert.cli.commands import COMMANDS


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


def _expanded(command: Callable[..., object]) -> Callable[..., object]:
    """The command as typer needs it: in place of each parameter that is a dataclass, that class's fields."""
    own = signature(command).parameters
    groups = {name: signature(own[name].annotation).parameters for name in own if is_dataclass(own[name].annotation)}
    flat = [item for name in own for item in groups.get(name, {name: own[name]}).values()]

    def call(**given: Any) -> object:
        for name, fields in groups.items():
            given[name] = own[name].annotation(**{field: given.pop(field) for field in fields})
        return command(**given)

    call.__doc__, call.__annotations__ = command.__doc__, {item.name: item.annotation for item in flat}
    vars(call)["__signature__"] = Signature([item.replace(kind=item.KEYWORD_ONLY) for item in flat])
    return call


def invoke(arguments: Sequence[str]) -> object:
    """Run a command line.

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
    for command in COMMANDS:
        takes_extras = "context" in signature(command).parameters  # it reads the arguments that typer does not know
        settings = {"allow_extra_args": takes_extras, "ignore_unknown_options": takes_extras}
        app.command(command.__name__, context_settings=settings)(_expanded(command))
    program = typer.main.get_command(app)
    try:
        with program.make_context("bethecert", list(arguments)) as context:
            return program.invoke(context)
    except typer.Exit as stop:
        return stop.exit_code
