"""HDF5, with the dialects of MATLAB's version 7.3 and of Octave. No other file is ever opened."""

import io
import re
import weakref
from math import prod
from typing import Any

import numpy as np

from bethecert.reading.formats import matlab_values as values, octave
from bethecert.reading.formats.loading import SHORT, Loader, library, unreadable
from bethecert.reading.input_limits import check_nesting
from bethecert.reading.nodes import Group, Node, Record

_MARK = b"\x89HDF\r\n\x1a\n"
_MATLAB_NUMERIC = re.compile("double|single|u?int[0-9]+|canonical empty")
_OBJECT_STEPS, _CHUNK_STEPS, _REPEAT_STEPS, _MOST_HOPS = 60, 4, 7, 16
_CHUNK_BYTES_PER_STEP = 1024
_ELSEWHERE = "is kept in another file, which is not opened"

Above = tuple[Any, ...]
"""The objects through which another was reached."""


def start_of(content: bytes) -> int | None:
    """Where the superblock is, if this is HDF5."""
    return next((at for at in (0, *(512 << power for power in range(20))) if content.startswith(_MARK, at)), None)


def read_hdf5(content: bytes, loader: Loader) -> Node:
    """The root group. The file stays open for as long as a part of it may be loaded."""
    reader = _Reader(content, loader)
    start = start_of(content) or 0
    version = content[start + 8]
    width, at = (content[start + 13], start + 24 + 4 * version) if version < 2 else (content[start + 9], start + 12)
    base, _, end = (int.from_bytes(content[at + k * width : at + (k + 1) * width], "little") for k in range(3))
    loader.ends_at(start + end - base, content)
    return reader.group(reader.file, (reader.file["/"].id,))


class _Reader:
    def __init__(self, content: bytes, loader: Loader) -> None:
        self.h5py, self.loader, self.size = library("h5py"), loader, len(content)
        self.file = self.h5py.File(io.BytesIO(content), "r")
        self.seen: set[Any] = set()
        weakref.finalize(self, self.file.close)

    def follow(self, group: Any, name: str) -> Any:
        """The object under a name, or why there is none. Soft links go a step at a time, lest they leave the file."""
        path, hops = [name], 0
        while path:
            self.loader.spend(_OBJECT_STEPS, "groups and links")
            step = path.pop()
            link = group.get(step, getlink=True) if isinstance(group, self.h5py.Group) else None
            if link is None or hops > _MOST_HOPS:
                return "is a link that leads nowhere"
            if isinstance(link, self.h5py.ExternalLink):
                return _ELSEWHERE
            if isinstance(link, self.h5py.SoftLink):
                path += [piece for piece in reversed(link.path.split("/")) if piece not in ("", ".")]
                group, hops = self.file["/"] if link.path.startswith("/") else group, hops + 1
            else:
                group = group[step]
        return group

    def members(self, group: Any) -> dict[str, Any]:
        """In the order of their names, without named types and MATLAB's stores for the entries of cells and objects."""
        names = [name for name in group if name not in ("#refs#", "#subsystem#")]
        names.sort(key=lambda name: re.sub("[0-9]+", lambda digits: digits[0].zfill(12), name))
        found = {name: self.follow(group, name) for name in names}
        return {name: item for name, item in found.items() if not isinstance(item, self.h5py.Datatype)}

    def group(self, group: Any, above: Above) -> Record:
        """Its members, and those of its attributes that are arrays of floats."""
        named = [(name, self.value(name, item, above)) for name, item in self.members(group).items()]
        for name in group.attrs:
            self.loader.spend(_OBJECT_STEPS // 4, "attributes")
            attribute = group.attrs.get_id(name)
            if attribute.shape and attribute.dtype.kind in "fc":

                def load(name: str = name, attribute: Any = attribute) -> Node:
                    self.loader.expect(attribute.shape, attribute.dtype)
                    return self.loader.tree(name, group.attrs[name])

                named.append((name, self.loader.later(load)))
        return Record(tuple(name for name, _ in named), [value for _, value in named])

    def value(self, name: str, item: Any, above: Above, in_cell: bool = False) -> Node:
        if isinstance(item, str):
            return unreadable(name, item)
        if item.id in above:
            return unreadable(name, "is a link to something that holds it")
        check_nesting(len(above := (*above, item.id)))
        if isinstance(item, self.h5py.Dataset) and (item.is_virtual or item.external or item.shape is None):
            return unreadable(name, "has no value" if item.shape is None else _ELSEWHERE)
        if "MATLAB_class" in item.attrs:
            return self.matlab(name, item, above, in_cell)
        if "OCTAVE_NEW_FORMAT" in item.attrs:
            return self.octave(name, item, above, in_cell)
        if not isinstance(item, self.h5py.Dataset):
            return self.loader.later(lambda: self.group(item, above), nested=True)
        if self.h5py.check_ref_dtype(item.dtype):
            return self.loader.later(lambda: Group(self.referred(name, item, above, False)), nested=True)
        array = self.loader.later(lambda: self.loader.tree(name, self.entries(item)), nested=bool(item.dtype.names))
        return array.load() if not item.shape and item.dtype.itemsize <= SHORT else array

    def referred(self, name: str, item: Any, above: Above, in_cell: bool) -> list[Node]:
        """What an array of references leads to."""
        self.loader.spend(_OBJECT_STEPS * item.size, "cells and links")
        targets = (
            self.file[link] if link and type(link) is self.h5py.Reference else "is a link to no whole array"
            for link in np.ravel(self.read(item))
        )
        return [self.value(name, target, above, in_cell) for target in targets]

    def matlab(self, name: str, item: Any, above: Above, in_cell: bool) -> Node:
        kind = _text(item.attrs["MATLAB_class"])
        if "MATLAB_sparse" in item.attrs:
            return unreadable(name, values.SPARSE)
        if kind not in ("cell", "struct", "char", "logical") and not _MATLAB_NUMERIC.fullmatch(kind):
            return unreadable(name, values.OBJECT)
        if np.any(item.attrs.get("MATLAB_empty", 0)):  # its data are its dimensions
            return "" if kind == "char" else Record((), []) if kind == "struct" else Group([])
        if kind == "struct":
            return self.loader.later(lambda: self.matlab_struct(item, above), nested=True)
        if kind == "cell":
            return self.loader.later(
                lambda: values.cell(item.shape[::-1], self.referred(name, item, above, True)), nested=True
            )
        return self.matrix(name, item, kind if kind in ("char", "logical") else "number", in_cell)

    def matlab_struct(self, group: Any, above: Above) -> Node:
        """In an array of structs, each field is an array of references with no class of its own."""
        fields = self.members(group)
        items = list(fields.values())
        if items and all(isinstance(item, self.h5py.Dataset) and "MATLAB_class" not in item.attrs for item in items):
            columns = [self.referred(name, item, above, False) for name, item in fields.items()]
            return values.struct(items[0].shape[::-1], list(fields), columns)
        return Record(tuple(fields), [self.value(name, item, above) for name, item in fields.items()])

    def octave(self, name: str, group: Any, above: Above, in_cell: bool) -> Node:
        kind, item = self.octave_parts(group)
        text = kind.endswith("string")
        if "OCTAVE_EMPTY_MATRIX" in group.attrs:  # its data are its dimensions
            return "" if text else Group([])
        if kind == "cell":
            return self.loader.later(lambda: values.cell(*self.octave_cell(name, item, above, True)), nested=True)
        if kind == "scalar struct":
            return self.loader.later(lambda: self.group(item, above), nested=True)
        if kind == "struct":
            return self.loader.later(lambda: self.octave_structs(item, above), nested=True)
        if kind.endswith("range") and item.shape == () and item.dtype.itemsize <= SHORT:
            return self.loader.later(lambda: octave.progression(name, self.read(item).tolist(), self.loader))
        if not (text or kind.startswith("bool") or octave.NUMERIC.fullmatch(kind)):
            return octave.refusal(name, kind)
        return self.matrix(name, item, "char" if text else "logical" if kind.startswith("bool") else "number", in_cell)

    def octave_parts(self, group: Any) -> tuple[str, Any]:
        return _text(self.entries(self.follow(group, "type"))), self.follow(group, "value")

    def octave_cell(self, name: str, group: Any, above: Above, in_cell: bool) -> tuple[values.Shape, list[Node]]:
        if isinstance(group, self.h5py.Dataset):  # the dimensions of an empty one
            return (0, 0), []
        members = self.members(group)
        shape = tuple(self.entries(members.pop("dims")).tolist()[:65][::-1])
        return shape, [self.value(name, entry, above, in_cell) for entry in members.values()]

    def octave_structs(self, group: Any, above: Above) -> Node:
        fields = self.members(group)
        cells = [self.octave_cell(name, self.octave_parts(item)[1], above, False) for name, item in fields.items()]
        return values.struct(cells[0][0] if cells else (), list(fields), [entries for _, entries in cells])

    def matrix(self, name: str, item: Any, kind: str, in_cell: bool) -> Node:
        """Both programs store by columns."""
        if item.dtype.itemsize > 32 or item.dtype.hasobject:
            return unreadable(name, values.OBJECT)
        shape = (1, 1, *item.shape[::-1])[-max(2, item.ndim) :]

        def read() -> Any:
            array = np.transpose(self.read(item))
            return array.view(np.uint8) if kind == "char" and array.dtype == np.int8 else array

        return values.matrix(name, shape, kind, read, self.loader, in_cell)

    def entries(self, item: Any) -> Any:
        self.loader.expect(item.shape, item.dtype)
        return self.read(item)

    def read(self, item: Any) -> Any:
        """The entries of a dataset that was expected."""
        if item.is_virtual or item.external:
            raise ValueError(f"an array {_ELSEWHERE}")
        self.loader.spend(_REPEAT_STEPS * item.size * (item.id in self.seen), "links to the same array")
        self.seen.add(item.id)
        if item.chunks:
            self.weigh_chunks(item)
        if item.dtype.hasobject and not self.h5py.check_ref_dtype(item.dtype) and item.shape:
            return self.read_ragged(item)
        array = np.asarray(item[()])
        if array.dtype.names != ("real", "imag") or array.dtype[0].kind not in "fiu":
            return array
        joined = array["real"].astype(np.complex64 if array.dtype[0] == np.float32 else np.complex128)
        joined.imag = array["imag"]
        return joined

    def weigh_chunks(self, item: Any) -> None:
        """A chunk is unpacked whole, however little of it the array uses, and whatever size it claims."""
        count = prod(-(-size // chunk) for size, chunk in zip(item.shape, item.chunks, strict=True))
        self.loader.spend(_CHUNK_STEPS * count, "chunks")
        self.loader.unpack(count * prod(item.chunks) * item.dtype.itemsize, _CHUNK_BYTES_PER_STEP)
        pipeline = item.id.get_create_plist()
        filters = [pipeline.get_filter(at)[0] for at in range(pipeline.get_nfilters())]
        if len(set(filters)) < len(filters):
            raise ValueError("an array is compressed twice over")
        if self.h5py.h5z.FILTER_DEFLATE not in filters:
            return
        skipped, chunks = 1 << filters.index(self.h5py.h5z.FILTER_DEFLATE), []  # type: int, list[Any]
        item.id.chunk_iter(chunks.append)
        for chunk in chunks:
            if not chunk.filter_mask & skipped:
                packed = memoryview(item.id.read_direct_chunk(chunk.chunk_offset)[1])
                self.loader.inflate(packed, bytearray(), 15, _CHUNK_BYTES_PER_STEP)

    def read_ragged(self, item: Any) -> Any:
        """Entries of varying length may all be one long entry, so they are weighed a few at a time."""
        array, step = np.empty(item.shape, item.dtype), max(1, 2**25 // self.size)
        for row in np.ndindex(item.shape[:-1]):
            for at in range(0, item.shape[-1], step):
                place = (*row, slice(at, at + step))
                array[place] = block = item[place]
                self.loader.spend(_CHUNK_STEPS + _length(block), "strings and ragged arrays")
        return array


def _length(value: Any) -> int:
    if isinstance(value, bytes | str):
        return len(value) // 32
    if isinstance(value, tuple) or (isinstance(value, np.ndarray) and value.dtype.hasobject):
        return sum(map(_length, value if isinstance(value, tuple) else value.ravel().tolist()))
    return np.size(value)


def _text(value: Any) -> str:
    value = np.ravel(value)[0]
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
