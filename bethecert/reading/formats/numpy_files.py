"""numpy's .npy and .npz. Nothing is ever unpickled."""

import io
import zipfile
from collections.abc import Sequence

import numpy as np

from bethecert.algebra.errors import InputError
from bethecert.reading.formats.loading import SHORT, Loader, unreadable
from bethecert.reading.nodes import Group, Node, Record

MAGIC = b"\x93NUMPY"
PICKLED = "holds pickled objects, which could run code, so it is not opened: save a numeric array, or text"

_HEADER_STEPS, _LONGEST_HEADER = 25, 10_012


def read_npy(content: bytes, loader: Loader) -> Node:
    """The array, or the sets of all the arrays that were saved one after another."""
    if _header(content, 0, loader)[1].hasobject:
        raise InputError(f"the input {PICKLED}")
    return _arrays("", content, loader)


def read_npz(archive: zipfile.ZipFile, loader: Loader) -> Record:
    """The members under their names."""
    members = [member for member in archive.infolist() if member.file_size or not member.is_dir()]
    names = tuple(member.filename.removesuffix(".npy") for member in members)
    return Record(names, [_member(name, archive, member, loader) for name, member in zip(names, members, strict=True)])


def _member(name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo, loader: Loader) -> Node:
    def load() -> Node:
        loader.unpack(member.file_size)
        with archive.open(member) as stream:
            return _arrays(name, stream.read(member.file_size), loader)

    with archive.open(member) as stream:
        head = stream.read(_LONGEST_HEADER)
    if not head.startswith(MAGIC):
        return loader.later(load)
    shape, kind = _header(head, 0, loader)
    if shape or kind.names or kind.hasobject or max(member.file_size, kind.itemsize) > SHORT:
        return loader.later(load, nested=bool(kind.names))
    return load()


def _header(content: bytes, at: int, loader: Loader) -> tuple[tuple[int, ...], np.dtype]:
    stream = io.BytesIO(content[at : at + _LONGEST_HEADER])
    old = np.lib.format.read_magic(stream) == (1, 0)
    shape, _, kind = (np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0)(stream)
    loader.spend(_HEADER_STEPS + stream.tell() // 4, "arrays")
    return shape, kind


def _arrays(name: str, content: bytes, loader: Loader) -> Node:
    stream = io.BytesIO(content)
    trees: list[Node] = []
    while (at := stream.tell()) < len(content) or not trees:
        if not content.startswith(MAGIC, at):
            cause = f"is followed by {len(content) - at:,} bytes that are no array" if at else "is no .npy array"
            trees.append(unreadable(name, cause))
            break
        shape, kind = _header(content, at, loader)
        if kind.hasobject:
            trees.append(unreadable(name, PICKLED))
            break
        loader.expect(shape, kind)
        trees.append(loader.tree(name, np.lib.format.read_array(stream, allow_pickle=False)))
    return trees[0] if len(trees) == 1 else Group([row for tree in trees for row in _sets(tree)])


def _sets(tree: Node) -> Sequence[Node]:
    """A matrix has a set in each row, and a vector or a number is one."""
    if not isinstance(tree, Group):
        return [Group([tree])]
    return tree.items if tree.items and isinstance(tree.items[0], Group | Record) else [tree]
