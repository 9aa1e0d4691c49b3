"""Writing a file whole or not at all."""

import io
import os
import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from bethecert.algebra.errors import IncompleteError, InputError

PathLike = str | os.PathLike[str]

_EXTENSIONS = {".json": "json", ".csv": "csv", ".tex": "latex", ".m": "mathematica", ".wl": "mathematica"}


def choose_format(
    given: str | None,
    output: PathLike | None,
    allowed: Sequence[str] = ("text", "json"),
    extensions: Mapping[str, str] = _EXTENSIONS,
) -> str:
    """The format that is given, or else that of the output file's extension, or else the first allowed."""
    chosen = given or (extensions.get(Path(output).suffix.lower()) if output else None) or allowed[0]
    if chosen not in allowed:
        raise InputError(f"this result cannot be written as {chosen!r}: the formats are {', '.join(allowed)}")
    return chosen


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """A stream whose content replaces `path` when the block ends well, and is thrown away otherwise.

    Enter it before the work starts: an unwritable path raises InputError at once. A device or a pipe is
    written in place.
    """
    target = Path(os.path.realpath(path))
    try:
        in_place = os.path.exists(path) and not os.path.isfile(path)
        if target.is_file() and not os.access(target, os.W_OK):
            raise PermissionError(0, "Permission denied")
        draft = Path(path) if in_place else target.with_name(f".{secrets.token_hex(8)}.part")
        stream = draft.open("wb" if in_place else "xb")
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
    try:
        with stream:
            yield stream
            if not in_place:
                stream.flush()
                os.fsync(stream.fileno())
        if not in_place:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as error:
        raise IncompleteError(f"cannot finish {os.fspath(path)}: {error.strerror}") from None
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)


@contextmanager
def atomic_text(path: PathLike) -> Iterator[TextIO]:
    """`atomic_write` for UTF-8 text."""
    with atomic_write(path) as stream:
        text = io.TextIOWrapper(stream, encoding="utf-8", newline="", write_through=True)
        try:
            yield text
        finally:
            text.detach()
