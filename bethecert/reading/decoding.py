"""From bytes to text: the one place that deals with encodings and line ends."""

import codecs
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Any

from bethecert.algebra.errors import InputError, LimitError

MAX_BYTES = 256 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(source: Path | IO[Any], limit: int | None = MAX_BYTES) -> str:
    """The text of a file or of an open stream, with "\\n" for every kind of line end."""
    return decoded(read_bytes(source, limit), source)


def _name(source: Path | IO[Any]) -> Path | str:
    return source if isinstance(source, Path) else "the input"


def read_bytes(source: Path | IO[Any], limit: int | None = MAX_BYTES) -> bytes:
    """The content of a file or of an open stream."""
    name = _name(source)
    try:
        with source.open("rb") if isinstance(source, Path) else nullcontext(source) as stream:
            content = stream.read(-1 if limit is None else limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from None
    content = content.encode(errors="replace") if isinstance(content, str) else content
    if limit is not None and len(content) > limit:
        raise LimitError(f"{name} is larger than the limit of {limit >> 20} MiB: split it")
    return content


def decoded(content: bytes, source: Path | IO[Any]) -> str:
    """The text that was read from `source`."""
    name = _name(source)
    try:
        text = _decode(content)
    except UnicodeError as error:
        raise InputError(f"{name} is not text in a known encoding ({error}): save it as UTF-8") from None
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{name} is a binary file, not text")
    return text.rstrip("\0\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    sample = content[:4096]
    for zeros, encoding in ((sample[1::2], "utf-16-le"), (sample[::2], "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros):
            return content.decode(encoding)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Code pages agree on digits and on ASCII signs, and Windows ones on ± and the dash. Any other letter
        # can only spoil a title, or cause an error that names its line.
        return content.decode("cp1252", errors="replace")
