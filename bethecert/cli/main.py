"""The entry point: turns every error into one line and an exit status.

Python exits with 1 on an error that escapes, and 1 means refuted. So whatever can fail is imported inside `run`.
"""

import io
import logging
import os
import re
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from bethecert.algebra.errors import BethecertError, InputError

_BAD_INPUT, _INCOMPLETE, _INTERRUPTED, _PIPE_CLOSED = 2, 3, 130, 141


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    try:
        from bethecert.cli.application import invoke

        status = invoke(arguments or ["--help"])
    except BethecertError as error:
        return _fail(str(error), _BAD_INPUT if isinstance(error, InputError) else _INCOMPLETE)
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    except MemoryError:
        return _fail("out of memory", _INCOMPLETE)
    except BrokenPipeError:
        return _PIPE_CLOSED
    except OSError as error:
        return _fail(str(error), _INCOMPLETE)
    except BaseException as error:
        # Usage errors belong to click or to typer's private copy of it, depending on typer's version.
        if not hasattr(error, "format_message"):
            return _unexpected(error)
        negative = re.fullmatch(r"-\d", getattr(error, "option_name", ""))
        return _fail("sizes cannot be negative" if negative else error.format_message(), _BAD_INPUT)
    return status if isinstance(status, int) else 0


def _unexpected(error: BaseException) -> int:
    if os.environ.get("BETHECERT_TRACEBACK"):
        with suppress(OSError):
            traceback.print_exception(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    what = traceback.format_exception_only(error)[0].strip()[:300]
    place = f"{Path(frame.filename).name}, line {frame.lineno}"
    return _fail(f"unexpected error in {place}: {what} (BETHECERT_TRACEBACK=1 shows more)", _INCOMPLETE)


def _fail(message: str, status: int) -> int:
    printable = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in message)
    with suppress(OSError, ValueError):
        print(f"bethecert: {printable}", file=sys.stderr)
    return status


def main() -> None:
    """The `bethecert` program."""
    # The matrices here are small, and threads inside BLAS would only fight the workers for the cores.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    logging.disable(logging.ERROR)  # Dask logs a traceback for each failure that is reported here in one line
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    if status == _PIPE_CLOSED:  # or else Python would complain as it flushes
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
