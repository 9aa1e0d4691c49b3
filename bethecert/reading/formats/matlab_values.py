"""What the values of MATLAB and Octave mean as trees, whichever format stored them.

Shapes are MATLAB's own, and the entries of cells and struct arrays come column by column, as all the formats keep them.
"""

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

import numpy as np

from bethecert.reading.formats.loading import SHORT, Loader, unreadable
from bethecert.reading.nodes import Deferred, Group, Node, Record, Word, are_numbers

Shape = tuple[int, ...]

SPARSE, OBJECT = "is a sparse matrix: save full(...) of it", "is an object or a function, not an array of numbers"
"""Why a value is not read."""


def matrix(name: str, shape: Shape, kind: str, read: Callable[[], Any], loader: Loader, in_cell: bool) -> Node:
    """An array of the `kind` "number", "logical" or "char", of which `read` gives the entries or character codes.

    A row is a list, and a matrix with one entry is that entry. In a cell, a column is a list too.
    """
    size = prod(shape)
    if not size:
        return "" if kind == "char" else Group([])

    def load() -> Node:
        if kind == "logical":
            return Word(str(bool(np.any(read())))) if size == 1 else unreadable(name, "holds truth values, not numbers")
        if kind == "char":
            loader.expect(shape[:1], np.dtype(("U", size // shape[0])))
            rows = ["".join(map(chr, row)).strip("\0 ") for row in np.reshape(read(), (shape[0], -1)).tolist()]
            return loader.tree(name, rows if rows[1:] else rows[0])
        loader.expect(shape, np.dtype(float))
        array = np.asarray(read())
        flat = size == shape[-1] or (in_cell and size == shape[0])
        return loader.tree(name, array.reshape(() if size == 1 else -1 if flat else shape))

    return load() if size == 1 or (kind == "char" and shape[0] == 1 and size <= SHORT) else loader.later(load)


def cell(shape: Shape, entries: Sequence[Node]) -> Group:
    """Each entry is a set, even a lone number. But a table of lone numbers is read as the matrix that it shows."""
    entries = _by_rows(shape, entries)
    lone = [not isinstance(entry, Group | Record | Deferred) for entry in entries]
    if len(shape) == 2 and min(shape) > 1 and all(lone):
        return Group([Group(entries[at : at + shape[1]]) for at in range(0, len(entries), shape[1])])
    if are_numbers(entries):  # a list for each, or they would be a column vector
        return Group([Group([Group([entry])]) for entry in entries])
    return Group([Group([entry]) if alone else entry for entry, alone in zip(entries, lone, strict=True)])


def struct(shape: Shape, names: Sequence[str], fields: Sequence[Sequence[Node]]) -> Node:
    """A struct, or a list of them. `fields` has all the entries under each name."""
    if not names or not prod(shape):
        return Record((), [])
    heads = tuple(names)
    records = _by_rows(shape, [Record(heads, list(values)) for values in zip(*fields, strict=True)])
    return records[0] if len(records) == 1 else Group(records)


def _by_rows(shape: Shape, entries: Sequence[Node]) -> list[Node]:
    if len(entries) != prod(shape):
        raise ValueError("a cell or a struct has not as many entries as its size says")
    return [entries[int(at)] for at in np.arange(len(entries)).reshape(shape, order="F").flat] if entries else []
