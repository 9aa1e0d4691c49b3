"""What the readers of all formats share: arrays that load only if they are wanted, and one account of the work."""

import importlib
import re
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from math import prod
from typing import Any

import numpy as np

from bethecert.algebra.errors import BethecertError, InputError, LimitError
from bethecert.reading.formats.python_objects import Converter
from bethecert.reading.input_limits import BYTES_PER_STEP, FREE_STEPS, STEPS_PER_BYTE
from bethecert.reading.nodes import Deferred, Failure, Group, Node, leaves

SHORT = 1024
"""A string of up to so many bytes is loaded at once, as a lone number is, since it may name the chain."""

_FILLED = re.compile(rb"[^\0]")
_NUMERAL = re.compile(r"(?i)\d|\b(?:i|pi|inf\w*)\b")


def library(name: str) -> Any:
    """A module of the `files` extra."""
    try:
        return importlib.import_module(name)
    except ImportError:
        advice = 'in the bethecert folder, pip install ".[files]"'
        raise InputError(f"this kind of file needs {name.split('.')[0]}: {advice}") from None


def unreadable(name: str, cause: str) -> Group:
    """A row that stands for an array, and gets the verdict `not_judged` if that array's name is taken."""
    return Group([Failure(f"{name[:80]!r} {cause}" if name else f"the array {cause}")])


class Loader:
    """Loads the parts of one file of `size` bytes, which may unpack to `room` bytes.

    Work is counted in steps, of which a number takes one, each time that a link or a cell leads to it.
    `unread` has a reason for each part that has no name and is not read. Where a file is turned into text, `causes`
    has what to say in place of each failure of a stand-in.
    """

    def __init__(self, size: int, room: int) -> None:
        self.size, self.room = size, room
        self.steps = self.unpacked = 0
        self.kind = ""
        self.unread: list[str] = []
        self.causes: dict[str | None, str] = {}
        self.converter = Converter()

    @contextmanager
    def reading(self, kind: str) -> Iterator[None]:
        """Within it, an error of a library means a damaged file of this kind."""
        self.kind = kind
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except BethecertError:
            raise
        except Exception as error:  # these libraries raise errors of every class
            raise InputError(f"the input starts like {kind}, and cannot be read: {str(error)[:200]!r}") from None

    def spend(self, steps: int, what: str) -> None:
        """Refuse work that is out of all proportion to the file."""
        self.steps += steps
        if self.steps > (most := FREE_STEPS + STEPS_PER_BYTE * self.size):
            raise LimitError(
                f"the input unpacks to too much work, at its {what}: {self.steps:,} steps or more, and the limit for "
                f"a file of {self.size:,} bytes is {most:,}. Save the roots alone, uncompressed"
            )

    def unpack(self, size: int, per_step: int | None = BYTES_PER_STEP) -> None:
        """Account for so many unpacked bytes. Those that will only be skipped over take no steps."""
        self.unpacked += size
        if self.unpacked > self.room:
            raise LimitError(f"the input unpacks to more than the limit of {self.room >> 20} MiB: split it")
        self.spend(size // per_step if per_step else 0, "packed data")

    def inflate(self, packed: memoryview, into: bytearray, window: int, per_step: int | None) -> int:
        """Unpack one zlib or gzip stream, in time that does not depend on what follows it. Gives its length."""
        stream, at, size = zlib.decompressobj(window), 0, 64
        while not stream.eof:
            if not (piece := packed[at : at + size]):
                raise EOFError("the file is cut short")
            self.unpack(len(found := stream.decompress(piece)), per_step)
            into += found
            at, size = at + len(piece), min(2 * size, 2**13)
        return at - len(stream.unused_data)

    def gunzipped(self, content: bytes) -> bytes:
        """All the members of a gzip file."""
        whole, at, view = bytearray(), 0, memoryview(content)
        while member := _FILLED.search(content, at):
            at = member.start() + self.inflate(view[member.start() :], whole, 31, BYTES_PER_STEP)
        return bytes(whole)

    def ends_at(self, end: int, content: bytes) -> None:
        """Note any bytes past the end of the data, but for padding."""
        if _FILLED.search(content, min(end, len(content))):
            self.unread.append(f"{len(content) - end:,} bytes after the end of the data are not read")

    def later(self, load: Callable[[], Node], nested: bool = False) -> Deferred:
        """A tree that is loaded once, if at all."""

        @cache
        def loaded() -> Node:
            with self.reading(self.kind):
                tree = load()
            return tree.load() if isinstance(tree, Deferred) else tree

        return Deferred(loaded, nested)

    def expect(self, shape: tuple[int, ...], kind: np.dtype) -> None:
        """Account for an array before it is loaded. Its rows count even if they are empty."""
        if min(shape, default=0) < 0:
            raise ValueError("an array has a negative size")
        count = max(prod(shape[:depth]) for depth in range(len(shape) + 1)) * _entries(kind)
        self.converter.expect(count)
        self.spend(count, "arrays")

    def tree(self, name: str, array: Any) -> Node:
        """The tree of an array that was expected."""
        array = np.asarray(array)
        if array.dtype.kind in "mM" or (array.dtype.kind == "V" and not array.dtype.names):
            return unreadable(name, "holds dates or raw bytes, not numbers")
        if array.dtype.kind == "b" and array.ndim:
            return unreadable(name, "holds truth values, not numbers")
        before = self.converter.text_steps
        tree = self.converter.tree(array)
        self.spend(self.converter.text_steps - before, "strings")
        if array.ndim and {isinstance(x, str) and not _NUMERAL.search(x) for x in leaves(tree)} == {True}:
            return unreadable(name, "holds words, not numbers")
        return tree


def _entries(kind: np.dtype) -> int:
    if kind.subdtype:
        return prod(max(1, size) for size in kind.shape) * _entries(kind.base)
    fields = sum(_entries(kind[name]) for name in kind.names or ())
    return max(1, fields, kind.itemsize // (4 * BYTES_PER_STEP if kind.kind == "U" else BYTES_PER_STEP))
