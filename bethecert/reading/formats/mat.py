"""MATLAB's files of versions 4 to 7.

SciPy decodes each array. Variables, cells and structs are walked here, since SciPy would load all that is in one, and
trusts the sizes that it states.
"""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from math import prod
from typing import Any, NamedTuple

import numpy as np

from bethecert.reading.formats import matlab_values as values
from bethecert.reading.formats.loading import SHORT, Loader, library, unreadable
from bethecert.reading.input_limits import check_nesting
from bethecert.reading.nodes import Group, Node, Record

_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _CHAR, _SPARSE, _DOUBLE, _SINGLE, _OPAQUE = 1, 2, 4, 5, 6, 7, 17
_LOGICAL, _COMPLEX = 0x200, 0x800
_WIDTHS = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8, 16: 1, 17: 2, 18: 4}
_ARRAY_STEPS, _ENTRY_STEPS = 15, 5


class _Element(NamedTuple):
    """Its type, its data, and those with the tag before them."""

    kind: int
    data: memoryview
    whole: memoryview


class _Head(NamedTuple):
    name: str
    flags: int
    shape: values.Shape
    rest: Iterator[_Element]


def read_version_5(content: bytes, loader: Loader) -> Record:
    """The variables. The one with no name holds the insides of objects, which are reported under their own names."""
    file = _Version5(content[:128], loader)
    named = [file.variable(element) for element in file.elements(memoryview(content)[128:])]
    return Record(tuple(name for name, _ in named if name), [value for name, value in named if name])


class _Version5:
    def __init__(self, header: bytes, loader: Loader) -> None:
        self.header, self.loader = b"MATLAB".ljust(124) + header[124:], loader
        self.order = "<" if header.endswith(b"IM") else ">"
        self.loadmat = library("scipy.io").loadmat

    def elements(self, data: memoryview, whole: bool = True) -> Iterator[_Element]:
        at = 0
        while at < len(data):
            kind, size = struct.unpack_from(self.order + "II", data, at)
            if kind >> 16:  # up to four bytes share a word with their tag
                kind, start, size, end = kind & 0xFFFF, at + 4, min(4, kind >> 16), at + 8
            else:
                start, end = at + 8, at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
            if whole and start + size > len(data):
                raise EOFError("the file is cut short")
            yield _Element(kind, data[start : start + size], data[at:end])
            at = end

    def head(self, element: _Element) -> _Head:
        if element.kind != _MATRIX:
            raise ValueError("something else stands where an array should")
        parts = self.elements(element.data)
        (flags,) = struct.unpack_from(self.order + "I", next(parts).data)
        shape = [1] if flags & 0xFF == _OPAQUE else np.frombuffer(next(parts).data, self.order + "u4", -1)[:65].tolist()
        return _Head(bytes(next(parts).data[:SHORT]).decode("latin-1"), flags, tuple(shape), parts)

    def variable(self, element: _Element) -> tuple[str, Node]:
        if element.kind != _COMPRESSED:
            return (name := self.head(element).name), self.value(name, element, 0)
        start = memoryview(zlib.decompressobj().decompress(element.data, 4 * SHORT))
        first = next(self.elements(start, whole=False))
        head = self.head(first)

        def load() -> Node:
            if head.flags & 0xFF >= _DOUBLE:
                self.loader.converter.expect(prod(head.shape))
            self.loader.inflate(element.data, inflated := bytearray(), 15, None)
            (only,) = self.elements(memoryview(inflated))
            return self.value(head.name, only, 0)

        if len(start) < 4 * SHORT:
            return head.name, load() if prod(head.shape) <= SHORT else self.loader.later(load, _is_nested(head))
        return head.name, _refusal(head.name, head) or self.loader.later(load, _is_nested(head))

    def value(self, name: str, element: _Element, depth: int, in_cell: bool = False) -> Node:
        check_nesting(depth)
        self.loader.spend(_ENTRY_STEPS, "cells and fields")
        if element.kind == _MATRIX and not element.data:
            return Group([])
        head = self.head(element)
        if _is_nested(head):
            return self.loader.later(lambda: self.container(name, head, depth + 1), nested=True)
        kind = "char" if head.flags & 0xFF == _CHAR else "logical" if head.flags & _LOGICAL else "number"
        return _refusal(name, head) or values.matrix(
            name, head.shape, kind, lambda: self.array(element, head), self.loader, in_cell
        )

    def container(self, name: str, head: _Head, depth: int) -> Node:
        if head.flags & 0xFF == _CELL:
            return values.cell(head.shape, [self.value(name, entry, depth, True) for entry in head.rest])
        (width,) = struct.unpack_from(self.order + "I", next(head.rest).data)
        packed = next(head.rest).data
        self.loader.spend(len(packed) // min(64, width or 1), "cells and fields")
        cut = (bytes(packed[at : at + width]) for at in range(0, len(packed), width or 1))
        names = [field.partition(b"\0")[0].decode("latin-1") for field in cut]
        entries = [self.value(names[at % len(names)], entry, depth) for at, entry in enumerate(head.rest)]
        return values.struct(head.shape, names, [entries[at :: len(names)] for at in range(len(names))])

    def array(self, element: _Element, head: _Head) -> Any:
        self.loader.spend(_ARRAY_STEPS, "arrays")
        for _ in range(2 if head.flags & _COMPLEX else 1):
            part = next(head.rest)
            if part.kind not in _WIDTHS or len(part.data) > 4 * _WIDTHS[part.kind] * prod(head.shape):
                raise ValueError("an array does not hold what its head says")
        found = self.loadmat(io.BytesIO(self.header + element.whole), chars_as_strings=False)
        (array,) = (value for value in found.values() if isinstance(value, np.ndarray))
        if head.flags & 0xFF == _CHAR:
            return np.ascontiguousarray(array, "U1").view(np.uint32)
        exact = {_DOUBLE: (np.float64, np.complex128), _SINGLE: (np.float32, np.complex64)}.get(head.flags & 0xFF)
        return array.astype(exact[np.iscomplexobj(array)]) if exact else array  # whole numbers are stored as integers


def _is_nested(head: _Head) -> bool:
    return head.flags & 0xFF in (_CELL, _STRUCT)


def _refusal(name: str, head: _Head) -> Group | None:
    kind = head.flags & 0xFF
    if kind in (_CELL, _STRUCT, _CHAR) or _DOUBLE <= kind <= 15:
        return None
    return unreadable(name, values.SPARSE if kind == _SPARSE else values.OBJECT)


def _head_4(content: bytes, at: int) -> tuple[str, int, values.Shape, int] | None:
    """The name, type, shape and end of the variable that starts here in a file of version 4."""
    for order, machine in ("<0", ">1") if at + 20 < len(content) else ():
        code, rows, columns, imaginary, length = struct.unpack_from(order + "5I", content, at)
        known = re.fullmatch(machine + "0([0-5])([0-2])", f"{code:04}")
        name = content[at + 20 : at + 20 + min(length, SHORT)]
        if known and imaginary < 2 and re.fullmatch(rb"[ -~]+\0+", name):
            size = rows * columns * (8, 4, 4, 2, 2, 1)[int(known[1])] * (1 + imaginary)
            return name.rstrip(b"\0").decode(), int(known[2]), (rows, columns), at + 20 + length + size
    return None


def is_version_4(content: bytes) -> bool:
    """Such a file has no mark, but starts with the head of a variable."""
    return _head_4(content, 0) is not None


def read_version_4(content: bytes, loader: Loader) -> Record:
    """The variables."""
    loadmat, names, found, at = library("scipy.io").loadmat, [], [], 0
    while head := _head_4(content, at):
        name, kind, shape, end = head
        if end > len(content):
            raise EOFError("the file is cut short")

        def read(start: int = at, end: int = end, text: bool = kind == 1) -> Any:
            (array,) = loadmat(io.BytesIO(content[start:end]), chars_as_strings=False).values()
            return np.ascontiguousarray(array, "U1").view(np.uint32) if text else array

        names.append(name)
        value = unreadable(name, values.SPARSE) if kind == 2 else None
        found.append(value or values.matrix(name, shape, "char" if kind else "number", read, loader, False))
        at = end
    loader.ends_at(at, content)
    return Record(tuple(names), found)
