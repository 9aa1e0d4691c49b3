"""The entry point: gathers the commands, and turns errors into one line and an exit status."""

import io
import logging
import os
import pkgutil
import re
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from bethecert._version import VERSION
from bethecert.algebra.errors import BethecertError, InputError
from bethecert.cli import commands
from bethecert.cli.common import BAD_INPUT, INCOMPLETE

_ORDER = "table count solve state compare certify verify check ideal eliminant sum plot bench"
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"bethecert {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find, count and certify the solutions of the Bethe equations of the spin-1/2 Heisenberg chain.

    Exit status: 0 done; 1 refuted or in disagreement; 2 bad input; 3 incomplete.

    Example: bethecert table 8
    """


def build_app() -> typer.Typer:
    """The application, with the COMMANDS of every module in `commands`."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    modules = [import_module(f"{commands.__name__}.{item.name}") for item in pkgutil.iter_modules(commands.__path__)]
    found = {name: module for module in modules for name in module.COMMANDS}
    for name in sorted(found, key=_ORDER.split().index):
        app.command(name, context_settings=getattr(found[name], "CONTEXT", None))(found[name].COMMANDS[name])
    return app


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    try:
        status = build_app()(list(arguments) or ["--help"], prog_name="bethecert", standalone_mode=False)
    except BethecertError as error:
        return _fail(str(error), BAD_INPUT if isinstance(error, InputError) else INCOMPLETE)
    except (KeyboardInterrupt, typer.Abort):
        return _fail("interrupted", _INTERRUPTED)
    except MemoryError:
        return _fail("out of memory", INCOMPLETE)
    except BrokenPipeError:
        return _PIPE_CLOSED
    except OSError as error:
        return _fail(str(error), INCOMPLETE)
    except Exception as error:
        # Usage errors belong to click or to typer's private copy of it, depending on typer's version.
        if not hasattr(error, "format_message"):
            raise
        negative = re.fullmatch(r"-\d", getattr(error, "option_name", ""))
        return _fail("sizes cannot be negative" if negative else error.format_message(), BAD_INPUT)
    if status == _INTERRUPTED:  # typer has caught Ctrl-C itself
        return _fail("interrupted", _INTERRUPTED)
    return status if isinstance(status, int) else 0


def _fail(message: str, status: int) -> int:
    printable = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in message)
    print(f"bethecert: {printable}", file=sys.stderr)
    return status


def main() -> None:
    """The `bethecert` program."""
    # The matrices here are small, and threads inside BLAS would only fight the workers for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    logging.disable(logging.ERROR)  # Dask logs a traceback for each failure that is reported here in one line
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
