"""The ways in which rows can make up sets. Each step takes rows to rows, or to None if it does not suit them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby, zip_longest
from typing import NamedTuple

from bethecert.reading.nodes import Cell, Failure, Pair, Row, from_parts, is_real
from bethecert.reading.written_numbers import ZERO

Rows = list[Row]
Step = Callable[[Rows], Rows | None]

_NOT_PARTS = Failure("this row is not made of real and imaginary parts")


class Layout(NamedTuple):
    """Steps, the value of --layout that asks for them, and their description."""

    option: str | None
    note: str | None
    steps: tuple[Step, ...]

    def apply(self, rows: Rows | None) -> Rows | None:
        """One row for each set, or None."""
        for step in self.steps:
            rows = step(rows) if rows else None
        return rows


def sound(rows: Rows) -> Rows:
    """Those that have not failed."""
    return [row for row in rows if Failure not in map(type, row.items)]


def _mostly(rows: Rows, test: Callable[[Row], bool]) -> bool:
    """Whether it holds for half of the rows, in a sample of those that have not failed."""
    some = sound(rows[:: 1 + len(rows) // 500])
    return 2 * sum(map(test, some)) >= max(1, len(some))


def _has_parts(row: Row) -> bool:
    if sum(isinstance(cell, tuple) and cell[0].infinite for cell in row.items) > len(row.items) // 2:
        return False
    return len(row.items) % 2 == 0 and not any(isinstance(cell, tuple) and cell[1] is not ZERO for cell in row.items)


def is_one_root(row: Row) -> bool:
    """Whether it is one number, or two that could be its parts."""
    return len(row.items) == 1 or (len(row.items) == 2 and _has_parts(row))


def _fault(row: Row) -> list[Cell]:
    return [next((cell for cell in row.items if isinstance(cell, Failure)), _NOT_PARTS)]


def _paired(rows: Rows, halves: bool = False) -> Rows | None:
    def roots(row: Row) -> list[Cell]:
        middle = len(row.items) // 2
        parts = (row.items[:middle], row.items[middle:]) if halves else (row.items[::2], row.items[1::2])
        return list(map(from_parts, *parts) if _has_parts(row) else _fault(row))

    return [row.holding(roots(row)) for row in rows] if _mostly(rows, _has_parts) else None


def _one_root(rows: Rows) -> Rows | None:
    def root(row: Row) -> list[Cell]:
        return [from_parts(*row.items)] if len(row.items) == 2 else row.items if len(row.items) == 1 else _fault(row)

    return [row.holding(root(row)) for row in rows] if _mostly(rows, is_one_root) else None


def joined(rows: Rows) -> Rows:
    """One row for each block."""
    done = []
    for _, run in groupby(rows, key=lambda row: row.block):
        block = list(run)
        cells, beside = [cell for row in block for cell in row.items], [x for row in block for x in row.beside]
        done.append(replace(block[0], items=cells, keys=None, beside=tuple(beside)))
    return done


def _split(rows: Rows, starts: Callable[[int], bool]) -> Rows:
    """New blocks: one starts at each old one, and at each position that `starts`."""
    block, done = 0, []
    for at, row in enumerate(rows):
        block += at > 0 and (row.block != rows[at - 1].block or starts(at))
        done.append(replace(row, block=block))
    return done


def _until_short(rows: Rows) -> Rows | None:
    width = max(len(row.items) for row in rows)
    ends = any(len(row.items) < width for row in rows[:-1])
    return _split(rows, lambda at: len(rows[at - 1].items) < width) if ends else None


def _every(size: int, rows: Rows) -> Rows:
    return _split(rows, lambda at: at % size == 0)


def by_keys(heads: tuple[str, ...], rows: Rows) -> Rows:
    """A block for each run of rows with the same values in these fields. An empty cell repeats the one above."""
    done: Rows = []
    above, block = ("",) * len(heads), 0
    for row in rows:
        values = tuple((row.keys or {}).get(head) or old for head, old in zip(heads, above, strict=True))
        block += values != above or row.keys is None
        done.append(Row(row.items, row.line, values[0] or row.label, row.bare, beside=row.beside, block=block))
        above = values
    return done


def _sorted_by(head: str, rows: Rows) -> Rows:
    first: dict[str | None, int] = {}
    return sorted(rows, key=lambda row: first.setdefault((row.keys or {}).get(head), len(first)))


def _by_restart(head: str, rows: Rows) -> Rows | None:
    values = [(row.keys or {}).get(head, "") for row in rows]
    return _split(rows, lambda at: values[at] == values[0]) if values.count(values[0]) > 1 else None


def _transposed(most: int, rows: Rows) -> Rows | None:
    done: Rows = []
    for _, run in groupby(rows, key=lambda row: row.block):
        block = list(run)
        if not 1 < len(block) <= most or len({len(row.items) for row in block}) > 1 or _has_asides(block):
            return None
        done += [Row(list(cells), block[0].line) for cells in zip(*(row.items for row in block), strict=True)]
    return done


def _has_asides(rows: Rows) -> bool:
    return any(row.beside for row in rows)


def _two_rows(rows: Rows) -> Rows | None:
    def roots(real: Row, imag: Row | None) -> list[Cell]:
        if imag is None or len(real.items) != len(imag.items):
            return [Failure("this row and the next should be real parts, and as many imaginary parts")]
        return list(map(from_parts, real.items, imag.items))

    if len(rows) < 2 or _has_asides(rows) or not _mostly(rows, lambda row: all(map(is_real, row.items))):
        return None
    return [real.holding(roots(real, imag)) for real, imag in zip_longest(rows[::2], rows[1::2])]


def _tuples(rows: Rows) -> Rows | None:
    if not _mostly(rows, lambda row: all(isinstance(cell, Pair) for cell in row.items)):
        return None
    return [
        replace(row, items=[(part, ZERO) for part in cell] if isinstance(cell, Pair) else [cell])
        for row in rows
        for cell in row.items
    ]


ROWS = Layout("rows", None, ())
COLUMN = Layout("column", "each row is read as one root, and a run of rows as a set", (_one_root, joined))


def layouts(rows: Rows, most: int) -> Iterator[Layout]:
    """Every layout that is worth a try. Of those with the same option, the first is the plain one."""
    transposed = partial(_transposed, most)
    yield ROWS
    yield Layout("pairs", "each row is read as real and imaginary parts in turn", (_paired,))
    yield COLUMN
    yield Layout("halves", "each row is read as real parts, and then imaginary parts", (partial(_paired, halves=True),))
    yield Layout("transposed", "each column is read as a set", (transposed,))
    yield Layout("transposed", "each two columns are read as the parts of a set", (_paired, transposed))
    yield Layout("two-rows", "rows are read as real parts and imaginary parts in turn", (_two_rows,))
    yield Layout("tuples", "each (a, b) is read as a set of two real roots", (_tuples,))
    if any(len(row.items) > 1 for row in rows):
        for steps in ((joined,), (_until_short, joined)):
            yield Layout("wrapped", "a set is read as running on over several rows", steps)
            yield Layout("wrapped", "real and imaginary parts are read as running on over rows", (*steps, _paired))
    for head in list(next((row.keys for row in rows if row.keys), {}))[:6]:
        keyed, shown = partial(by_keys, (head,)), repr(head[:30]) if head else "the first column"
        note = f"each row is read as one root, and rows that agree in {shown} as a set"
        yield Layout("column", note, (_one_root, keyed, joined))
        yield Layout("column", note, (_one_root, partial(_sorted_by, head), keyed, joined))
        note = f"each row is read as one root, and a set starts where {shown} starts again"
        yield Layout("column", note, (_one_root, partial(_by_restart, head), joined))


def fixed_heights(count: int, most: int) -> Iterator[Layout]:
    """Layouts for `count` rows in which nothing marks where a set ends."""
    for size in [size for size in range(2, min(2 * most, count // 2, 64) + 1) if count % size == 0]:
        every = partial(_every, size)
        yield Layout(None, f"every {size} rows are read as a set, with a root in each", (_one_root, every, joined))
        if size <= 4:
            yield Layout(None, f"every {size} rows are read as a set", (every, joined))
