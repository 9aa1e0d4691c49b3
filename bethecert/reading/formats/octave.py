"""The text that Octave's `save` writes by default."""

import re
from math import floor, prod
from typing import Any

import numpy as np

from bethecert.reading.decoding import MAX_BYTES
from bethecert.reading.formats import matlab_values as values
from bethecert.reading.formats.loading import Loader, unreadable
from bethecert.reading.input_limits import check_nesting
from bethecert.reading.nodes import Node, Record

NUMERIC = re.compile(r"(?:float |u?int[0-9]+ )?(?:complex )?(?:scalar|matrix)|null_matrix")
"""The types that are plain arrays of numbers."""

_START = re.compile(r"^# name: (.*)\n# type: (?:global )?(.*)\n", re.MULTILINE)
_STATED = re.compile(r"^# (rows|columns|length): ([0-9]+)$|^# ndims: [0-9]+\n(.*)", re.MULTILINE)


def read_octave(text: str) -> Record | None:
    """The variables, or None if the text is no such file."""
    if not re.match(r"\s*+(?:# Created by Octave.*\s++)?# name: .*\n# type: ", text[:1000]):
        return None
    pieces = _START.split("\n".join(map(str.rstrip, text.split("\n"))) + "\n")
    blocks = list(zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True))[::-1]
    loader, named = Loader(len(text), MAX_BYTES), []
    with loader.reading("a file of Octave"):
        while blocks:
            named.append((blocks[-1][0], _value(blocks[-1][0], blocks, loader, 0)))
    return Record(tuple(name for name, _ in named), [value for _, value in named])


def _value(name: str, blocks: list[tuple[str, str, str]], loader: Loader, depth: int, in_cell: bool = False) -> Node:
    """Takes the next block off the end of `blocks`, and then those of its entries."""
    check_nesting(depth)
    _, kind, body = blocks.pop()
    stated = _STATED.findall(body)
    sizes = {key: int(size) for key, size, _ in stated if key}
    listed = next((tuple(map(int, line.split()[:65])) for key, _, line in stated if not key), None)
    shape = listed or (sizes.get("rows", 1), sizes.get("columns", 1))

    def entries(name: str, count: int, in_cell: bool) -> list[Node]:
        return [_value(name, blocks, loader, depth + 1, in_cell) for _ in range(count)]

    if kind == "cell":
        return values.cell(shape, entries(name, prod(shape), True))
    if kind in ("scalar struct", "struct", "class"):
        names, fields = [], []
        for _ in range(sizes["length"]):
            names.append(blocks.pop()[0] if kind == "struct" else blocks[-1][0])  # there each field is a cell
            fields.append(entries(names[-1], prod(shape), False))
        return unreadable(name, values.OBJECT) if kind == "class" else values.struct(shape, names, fields)
    data = re.sub(r"(?m)^# (?:elements: |base, ).*\n", "", _STATED.sub("", body))
    if kind.endswith("range"):
        return loader.later(lambda: progression(name, list(map(float, data.split())), loader))
    if kind.endswith("string") and not listed:
        rows = [row for row in data.split("\n") if row]
        loader.expect((len(rows),), np.dtype(("U", max(map(len, rows), default=1))))
        return loader.tree(name, rows if rows[1:] else "".join(rows))
    if NUMERIC.fullmatch(kind) or kind.startswith("bool"):

        def read() -> Any:
            return _numbers(kind, data).reshape(shape, order="F" if listed else "C")

        return values.matrix(name, shape, "logical" if kind.startswith("bool") else "number", read, loader, in_cell)
    if kind == "function handle":  # the variables that it captured follow it
        entries(name, sizes.get("length", 0), False)
    return refusal(name, kind)


def progression(name: str, stored: list[float], loader: Loader) -> Node:
    """A range, which is stored as its start, its limit and its step."""
    start, limit, step = stored[:3]
    count = max(0, floor((limit - start) / step + 1e-9) + 1) if step else int(limit)
    return values.matrix(name, (1, count), "number", lambda: start + step * np.arange(count), loader, False)


def refusal(name: str, kind: str) -> Node:
    """What stands for a value of any other type."""
    return unreadable(name, values.SPARSE if "sparse" in kind else f"is of Octave's type {kind[:40]!r}: save a matrix")


def _numbers(kind: str, data: str) -> Any:
    parts = re.findall(r"[^\s(),]+", re.sub(r"\bNA\b", "NaN", data))
    found = np.array(list(map(int if "int" in kind else float, parts)), np.float32 if "float" in kind else None)
    return found.view(np.result_type(found, np.complex64)) if "complex" in kind else found
