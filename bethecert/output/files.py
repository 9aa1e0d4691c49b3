"""Writing a file whole or not at all."""

import io
import os
import re
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TextIO

from bethecert.algebra.errors import BethecertError, IncompleteError, InputError

PathLike = str | os.PathLike[str]

_EXTENSIONS = {".json": "json", ".csv": "csv", ".tex": "latex", ".m": "mathematica", ".wl": "mathematica"}
_DESCRIPTORS = re.compile(r"/dev/fd|/proc/[0-9]+(/task/[0-9]+)?/fd")
_MOST_LINKS = 40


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
def atomic_write(path: PathLike, *, readable: bool = False) -> Iterator[BinaryIO]:
    """A stream whose content replaces `path` when the block ends well, and is thrown away otherwise.

    Enter it before the work starts: an unwritable path raises InputError at once. A device, a pipe or an open
    descriptor such as /dev/stdout is written in place, and keeps what it holds. With `readable`, even its content
    waits until the end of the block, in the file `stream.name`.
    """
    failure: type[BethecertError] = InputError
    try:
        with ExitStack() as stack:
            direct = _in_place(path)
            stream = stack.enter_context(direct or _replacing(Path(os.path.realpath(path))))
            if direct and readable:
                stream = stack.enter_context(_held_back(direct))
            failure = IncompleteError
            yield stream
    except OSError as error:
        action = "write" if failure is InputError else "finish"
        raise failure(f"cannot {action} {os.fspath(path)}: {error.strerror}") from None


def _in_place(path: PathLike) -> BinaryIO | None:
    """A stream onto what `path` names, unless that is an ordinary file or is not there yet."""
    link = os.fspath(path)
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(link)
        folder = os.path.realpath(folder)
        if _DESCRIPTORS.fullmatch(folder) and re.fullmatch("[0-9]{1,9}", name):
            ours = folder in map(os.path.realpath, ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"))
            return _duplicate(int(name)) if ours else open(link, "ab")
        if not os.path.islink(link):
            break
        link = os.path.join(folder, os.readlink(link))
    return open(path, "wb") if os.path.exists(path) and not os.path.isfile(path) else None


def _duplicate(descriptor: int) -> BinaryIO:
    """Opening its path again would start at a position of its own, over what others write through it."""
    import fcntl

    if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
        raise PermissionError(0, "it is open for reading only")
    for earlier in filter(None, (sys.stdout, sys.stderr)):
        with suppress(ValueError):  # it is closed
            earlier.flush()
    return open(os.dup(descriptor), "wb")


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    if target.is_file() and not os.access(target, os.W_OK):
        raise PermissionError(0, "Permission denied")
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    stream = draft.open("xb")
    try:
        with stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _held_back(target: BinaryIO) -> Iterator[BinaryIO]:
    with tempfile.TemporaryDirectory() as folder, Path(folder, "draft").open("w+b") as draft:
        yield draft
        draft.seek(0)
        shutil.copyfileobj(draft, target)


@contextmanager
def atomic_text(path: PathLike) -> Iterator[TextIO]:
    """`atomic_write` for UTF-8 text."""
    with atomic_write(path) as stream:
        text = io.TextIOWrapper(stream, encoding="utf-8", newline="", write_through=True)
        try:
            yield text
        finally:
            text.detach()
