"""Python's numbers, lists, arrays and data frames as trees. A number counts as rounded as it prints."""

from functools import cache
from math import prod
from typing import Any, cast

import numpy as np

from bethecert.algebra.errors import InputError
from bethecert.reading.input_limits import check_count, check_digits, check_nesting, exponent_digits, text_steps
from bethecert.reading.nodes import NAN, Deferred, Failure, Group, Node, Record, Word, from_parts
from bethecert.reading.written_numbers import INFINITY, ZERO, Real, decimal
from bethecert.results import Solution
from bethecert.results.solutions import complex_text

_LARGE = 1000
"""A named array with more entries is converted only if its name is taken."""


class Converter:
    """Counts the numbers and the `text_steps` as it goes, and collects the `solutions` of ours that it meets."""

    def __init__(self) -> None:
        self.count = self.text_steps = 0
        self._digits = self._letters = 0
        self.solutions: list[Solution] = []

    def expect(self, count: int) -> None:
        """Refuse so many more numbers, if they would pass the limit."""
        check_count(self.count + count)

    def tree(self, item: Any, depth: int = 0) -> Node:
        """The tree. What is neither a list nor a binary float stays text."""
        check_nesting(depth)
        if isinstance(item, float | complex | np.inexact):
            self.count += 1
            if isinstance(item, np.longdouble | np.clongdouble):
                self._weigh(str(item))
            return _number(item)
        if item is None or item is np.ma.masked or isinstance(item, bool | np.bool_):
            self.count += 1
            return Word(str(item)) if isinstance(item, bool | np.bool_) else NAN
        if isinstance(item, Solution):
            self.solutions.append(item)
            self.count += len(item.roots_text) or 1
            return Group(list(map(complex_text, item.roots_text)))
        if isinstance(item, np.ndarray | np.void):
            return self._array(item, depth)
        if hasattr(item, "columns") and hasattr(item, "shape"):
            return self._frame(item, depth)
        if isinstance(item, dict):
            values = [self._later(value, depth + 1) if _is_large(value) else value for value in item.values()]
            return Record(tuple(map(str, item)), self._items(values, depth))
        if isinstance(item, Deferred):
            return item
        if hasattr(item, "nnz"):
            return Group([Failure("a sparse matrix is not read: make it dense")])
        if hasattr(item, "to_numpy"):
            return self._array(item.to_numpy(), depth)
        if hasattr(item, "tolist") and not isinstance(item, np.generic):  # a matrix of SymPy, mpmath or FLINT
            return Group(self._items(item.tolist(), depth), upright=True)
        if hasattr(item, "__iter__") and not isinstance(item, str | bytes):
            return Group(self._items(item, depth))
        self.count += 1
        if hasattr(item, "_mpf_") or hasattr(item, "_mpc_"):
            item = _as_far_as_known(item)
        try:
            text = item.decode(errors="replace") if isinstance(item, bytes) else str(item).replace("<NA>", "NaN")
        except ValueError:
            return Failure("an integer is too long to be a root")
        self._weigh(text)
        return text

    def _weigh(self, text: str) -> None:
        """Text may hold many numbers, or stand for very long ones."""
        steps = text_steps(text)
        self.text_steps += steps
        self.count += steps // 8
        self._letters += len(text)
        if len(text) > 4 and (digits := exponent_digits(text)):
            self._digits += digits
            check_digits(self._digits, self._letters)

    def _later(self, array: Any, depth: int) -> Deferred:
        return Deferred(cache(lambda: self.tree(array, depth)))

    def _items(self, items: Any, depth: int) -> list[Node]:
        if isinstance(items, range):
            self.expect(abs(items.stop - items.start) // abs(items.step))
        found = []
        for item in items:
            found.append(self.tree(item, depth + 1))
            self.expect(0)
        self.count += not found
        return found

    def _array(self, array: Any, depth: int) -> Node:
        self.expect(_entries(array))
        if array.ndim == 0 and array.dtype.names:
            values = [self.tree(array[name], depth + 1) for name in array.dtype.names]
            return from_parts(*values) if array.dtype.names == ("r", "i") else Record(array.dtype.names, values)
        if array.ndim == 0:
            return self.tree(array[()], depth)
        array = np.asarray(array) if isinstance(array, np.matrix) else array
        if array.ndim == 1 and array.dtype in (np.float64, np.complex128) and type(array) is np.ndarray:
            self.count += array.size
            return Group(list(map(_number, array.tolist())))
        return Group(self._items(array, depth), upright=array.ndim == 2 and array.shape[1] == 1)

    def _frame(self, frame: Any, depth: int) -> Group:
        """A missing value is an empty cell, as it is in the frame's CSV file."""
        self.expect(frame.shape[0] * frame.shape[1])
        if any(name is not None for name in getattr(getattr(frame, "index", None), "names", ())):
            frame = frame.reset_index(allow_duplicates=True)
        named = list(frame.items()) if hasattr(frame, "items") else [(name, frame[name]) for name in frame.columns]
        heads = tuple(" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name, _ in named)
        columns = [cast("Group", self.tree(column.to_numpy(), depth)).items for _, column in named]
        rows = ([("" if cell is NAN or cell == "NaN" else cell) for cell in row] for row in zip(*columns, strict=True))
        return Group([Record(heads, row, table=True) for row in rows], bare=True)


def _is_large(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.size > _LARGE and value.dtype.kind in "biufc"


def _entries(array: Any) -> int:
    """An empty row counts as one."""
    return array.size or max(prod(array.shape[:depth]) for depth in range(array.ndim + 1))


def _size(item: Any, known: dict[int, int], depth: int = 0) -> int:
    """About how many numbers there are. A list that occurs many times counts each time, but is walked once."""
    check_nesting(depth)
    if isinstance(item, np.ndarray) and not (item.dtype.hasobject and 0 < item.size <= _LARGE):
        return _entries(item)
    if not isinstance(item, list | tuple | dict | np.ndarray | str):
        return 1
    if isinstance(item, str) and len(item) < _LARGE // 10:
        return 1
    if id(item) not in known:
        if isinstance(item, str):
            known[id(item)] = text_steps(item) // 8
        else:
            inner = item.flat if isinstance(item, np.ndarray) else item
            inner = [value for value in item.values() if not _is_large(value)] if isinstance(item, dict) else inner
            known[id(item)] = max(1, sum(_size(one, known, depth + 1) for one in inner))
    return known[id(item)]


def _as_far_as_known(value: Any) -> str:
    """mpmath prints to its context's precision, even a number that was made with less."""
    bits = max(part[3] for part in getattr(value, "_mpc_", None) or [value._mpf_])
    context = getattr(value, "context", None)
    known = context and 64 < bits < context.prec - 16
    text = value.context.nstr(value, bits * 3 // 10, strip_zeros=False) if known else str(value)
    return text.replace("+inf", "inf")


def _number(value: Any) -> Node:
    if value != value:
        return NAN
    bits = 53 if isinstance(value, float | complex) else int(np.finfo(value.dtype).nmant) + 1
    if isinstance(value, complex | np.complexfloating):
        return _real(value.real, bits), _real(value.imag, bits)
    return _real(value, bits), ZERO


def _real(value: Any, bits: int) -> Real:
    text = str(abs(value))
    if text == "inf":
        return INFINITY.scaled(-1) if value < 0 else INFINITY
    return decimal(text, value < 0, bits)


def python_tree(source: Any) -> tuple[Node, list[Solution]]:
    """The tree of what a caller passes, and the Solutions in it."""
    if not (isinstance(source, Solution) or hasattr(source, "__iter__") or hasattr(source, "tolist")):
        raise InputError("check takes a path, a stream, or sets of roots such as [[0.29, -0.29]]")
    converter = Converter()
    converter.expect(_size(source, {}))
    tree = converter.tree(source)
    if isinstance(source, np.ndarray) and isinstance(tree, Group):  # its rows are sets, even of one root
        tree.upright = False
    return tree, converter.solutions
