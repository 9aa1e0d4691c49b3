"""Columns with no name that hold no roots. Each needs a reason of its own: that the rest solves is none."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

from bethecert.reading.layouts.arrangements import Rows, Step, is_one_root, sound
from bethecert.reading.nodes import NAN, Cell, Failure, Row, is_integer, is_real, is_whole, real_part
from bethecert.reading.written_numbers import ZERO

_MOST_COUNTERS, _MOST_ASIDES = 4, 2


class Margin(NamedTuple):
    """Steps that leave columns out, and their notes. If that has no reason, `option` is what would ask for it."""

    steps: tuple[Step, ...] = ()
    notes: tuple[str, ...] = ()
    option: str | None = None


def margins(rows: Rows, length: int) -> Iterator[Margin]:
    """None at first, then counters, and then columns that may be an energy or a momentum as well."""
    counted, sizes = {0: Margin()}, {0: set(range(_MOST_ASIDES + 1))}
    for count, spare in _counters(rows, length):
        sizes[count] = spare
        note = f"the first {count} columns are read as labels" if count > 1 else "the first column is read as a label"
        counted[count] = Margin((partial(without_labels, count),), (note,))
    yield from (margin for count, margin in counted.items() if 0 in sizes[count])
    if _ends_in_counter(rows):
        yield Margin((partial(_set_aside, 0, 1, kept=False),), ("the last column counts the sets or their roots",))
    widths = {len(row.items) for row in sound(rows) or rows}
    width = max(widths)
    for (count, margin), left, right in product(counted.items(), range(_MOST_ASIDES + 1), range(_MOST_ASIDES + 1)):
        if left + right in sizes[count] - {0} and count + left + right < width:
            places = [f"column {count + 1 + at}" for at in range(left)] + ["the last but one", "the last"][2 - right :]
            note = f"{' and '.join(places)}{' column' * bool(right)} {'hold' if places[1:] else 'holds'}"
            steps: tuple[Step, ...] = (*margin.steps, partial(_set_aside, left, right))
            yield Margin(steps, (*margin.notes, f"{note} each set's energy or momentum"))
            if not right or len(widths) == 1:  # --select counts from the left
                last = str(width - right) if right else ""
                steps = (*margin.steps, partial(_set_aside, left, right, kept=False))
                yield Margin(steps, option=f"--select {count + left + 1}-{last}")


def counts_rows(rows: Rows) -> bool:
    """Whether the first column numbers the rows, from 0 or 1. Beside integers alone, it may well be a root."""
    if not (own := _with_integer_columns(rows, 1)) or all(_is_integer(cell) for row in own for cell in row.items):
        return False
    if len(rows) == 1:
        return rows[0].bare and is_whole(rows[0].items[0]) and rows[0].items[0][0].value == 1
    firsts = [(at, row.items[0]) for at, row in enumerate(rows) if row.items and not _is_numbered(row)]
    steps = [cell[0].value - at for at, cell in firsts if isinstance(cell, tuple)]
    return len(set(steps)) == 1 and steps[0] in (0, 1) and any(real_part(row.items[0]).value for row in own)


def _ends_in_counter(rows: Rows) -> bool:
    """Whether the last column numbers the rows from 0 or 1, or gives the number of cells before it."""
    if len(rows) < 2 or not all(row.items and is_whole(row.items[-1]) for row in rows):
        return False
    values = [real_part(row.items[-1]).value for row in rows]
    numbered = {value - at for at, value in enumerate(values)} in ({0}, {1})
    return numbered or values == [len(row.items) - 1 for row in rows]


def _is_integer(cell: Cell) -> bool:
    """In a complex array, a counter has an imaginary part of zero."""
    return is_integer((cell[0], ZERO) if type(cell) is tuple and not cell[1].value and not cell[1].infinite else cell)


def _with_integer_columns(rows: Rows, count: int) -> Rows:
    """The rows that have no label yet, if each starts with so many integers and goes on."""
    own = [row for row in rows if not _is_numbered(row) and (len(row.items) > 1 or tuple in map(type, row.items))]
    return own if all(len(row.items) > count and all(map(_is_integer, row.items[:count])) for row in own) else []


def _counters(rows: Rows, length: int) -> Iterator[tuple[int, set[int]]]:
    """How many columns at the left may count something: the sets, the roots of a set, or the sites.

    A column with no pattern must be M. So each count comes with the numbers of further columns that may be no roots.
    """
    magnons: list[int] = []
    for column in range(_MOST_COUNTERS):
        if not (own := _with_integer_columns(rows, column + 1)):
            return
        cells = [row.items[column] for row in own]
        values = [real_part(cell).value for cell in cells]
        if not any(values):  # a root, unless a counter follows
            continue
        steps, whole = list(pairwise(values)), all(map(is_whole, cells)) and (len(own) > 1 or own[0].bare)
        nested = len(set(values)) > 1 and all(b - a in (0, 1) or b == min(values) <= 1 for a, b in steps)
        if not whole and any(b - a != 1 for a, b in steps):  # 0.0 and 1.0 may be roots: it takes a pattern
            nested = nested and min(Counter(values).values()) > 1 and _hold_one_root(own, column)
        rising = (bool(steps) and all(a < b for a, b in steps)) or set(values) == {1}
        sized = whole or (len(own) > 1 and all(real_part(row.items[0]).value == length for row in own))
        if min(values) < 0 or not (nested or sized):
            return
        magnons += [column] * (not (nested or (whole and rising) or set(values) == {length}))
        spares = range(_MOST_ASIDES + 1)
        yield column + 1, {spare for spare in spares if all(_is_size(own, at, column + 1 + spare) for at in magnons)}


def groups_rows(rows: Rows) -> bool:
    """Whether some field numbers runs of rows, as in 1, 1, 2, 2. Then a row with one root is only part of a set."""
    for head in next((row.keys for row in rows if row.keys), {}):
        texts = [row.keys.get(head, "") for row in rows if row.keys]
        values = [int(text) for text in texts if text.isdecimal() and len(text) < 10]
        if len(texts) == len(values) > len(set(values)) > 1 and values == sorted(values):
            return True
    return False


def _hold_one_root(rows: Rows, column: int) -> bool:
    """Whether each row could be one root, once this column and the integers right after it are gone."""
    start = column + 1
    while _with_integer_columns(rows, start + 1):
        start += 1
    return all(is_one_root(row.holding(row.items[start:])) for row in rows)


def _is_size(rows: Rows, column: int, others: int) -> bool:
    """Whether it gives the number of roots, each in one cell or in two, if so many cells of a row are `others`."""
    return all(len(row.items) - others in (size := real_part(row.items[column]).value, 2 * size) for row in rows)


def _is_numbered(row: Row) -> bool:
    return row.bare and row.label is not None and row.label[0].isdigit()


def without_labels(count: int, rows: Rows) -> Rows:
    """The rows without so many integers at the left, which become their label and keys."""

    def cut(row: Row) -> Row:
        size = count - _is_numbered(row)
        if not all(map(_is_integer, row.items[:size])):
            return row
        keys = {f"column {at}": str(real_part(cell).value) for at, cell in enumerate(row.items[:size], 1)}
        label = row.label or next(iter(keys.values()), None)
        return replace(row, items=row.items[size:], label=label, keys=(row.keys or {}) | keys)

    return list(map(cut, rows))


def _set_aside(left: int, right: int, rows: Rows, kept: bool = True) -> Rows:
    """The rows with so many cells at each end moved `beside` them, or else dropped."""

    def cut(row: Row) -> Row:
        end = len(row.items) - right
        outer = [cell for cell in (*row.items[:left], *row.items[end:]) if cell is not NAN and kept]
        if end <= left or not all(is_real(cell) or (type(cell) is tuple and not cell[1].value) for cell in outer):
            return row.holding([Failure("this row lacks the energy or momentum that the others have")])
        return replace(row, items=row.items[left:end], beside=row.beside + tuple(map(real_part, outer)))

    return list(map(cut, rows))
