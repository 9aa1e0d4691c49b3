"""The readings of a sheet: the one that its form suggests, and then its rivals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice
from typing import cast

from bethecert.algebra.errors import InputError
from bethecert.reading import field_names as names
from bethecert.reading.fields.rows import Sheet
from bethecert.reading.input_limits import on_line
from bethecert.reading.layouts import arrangements
from bethecert.reading.layouts.arrangements import COLUMN, ROWS, Layout
from bethecert.reading.layouts.margins import counts_rows, groups_rows, margins, without_labels
from bethecert.reading.nodes import Cell, Failure, Pair, Row, is_integer, real_part
from bethecert.reading.root_sets import RootFile, RootSet, Wishes
from bethecert.reading.written_numbers import ZERO, Complex, Real

LAYOUTS = ("auto", "rows", "pairs", "halves", "column", "transposed", "two-rows", "wrapped", "tuples")

_BY_ROW = ("rows", "pairs", "halves", "column")
_WINDOW = 200


@dataclass
class Reading:
    """A sheet under a layout. `doubt` says why the form alone does not justify it.

    One that leaves out numbers for no reason of their own is never taken: it `needs` an option, and can only earn a
    hint. If it `defies` a usual name of roots by taking the fields with another stem, that is the stem.
    """

    sheet: Sheet
    layout: Layout
    notes: tuple[str, ...] = ()
    needs: str | None = None
    doubt: str | None = None
    window: int | None = None
    defies: str | None = None

    @cached_property
    def trial(self) -> list[RootSet]:
        """The sets in the first `window` rows, which are enough to try a rival on."""
        rows = self.layout.apply(self.sheet.rows[: self.window]) or []
        return list(map(_root_set, rows[:-1] if len(self.sheet.rows) > (self.window or 1e99) and rows[1:] else rows))

    def file(self) -> RootFile:
        """All of its sets."""
        whole = self.window is None or len(self.sheet.rows) <= self.window
        sets = self.trial if whole else list(map(_root_set, self.layout.apply(self.sheet.rows) or self.sheet.rows))
        notes = {*self.sheet.notes, *self.notes, *filter(None, [self.layout.note])}
        if self.layout.option != "tuples" and any(type(row.items[0]) is Pair for row in self.sheet.rows if row.items):
            notes.add("(a, b) is read as a + bi")
        return RootFile(sets, self.sheet.length, self.sheet.convention, notes, self.sheet.chain)


def _root_set(row: Row) -> RootSet:
    for cell in row.items:
        if isinstance(cell, Failure):
            return RootSet([], row.line, row.label, cell.reason)
    roots = _with_exact_integers(cast("list[Complex]", row.items))
    if row.polynomial:
        return RootSet([], row.line, row.label, coefficients=roots, paired=row.polynomial == "q")
    return RootSet(roots, row.line, row.label, beside=row.beside)


def _with_exact_integers(roots: list[Complex]) -> list[Complex]:
    """Beside closed forms, and with no decimal in sight, an integer is exact too."""
    if any(part.place for root in roots for part in root):
        return roots
    if not any(part.place is None and part is not ZERO and not part.infinite for root in roots for part in root):
        return roots

    def exact(part: Real) -> Real:
        return part if part.place is None or part.bits else part._replace(place=None, significant=0)

    return [(exact(real), exact(imag)) for real, imag in roots]


def readings(sheet: Sheet, wishes: Wishes) -> Iterator[Reading]:
    """The usual reading, and then the rivals that the wishes allow."""
    sheet = _without_count(_selected(sheet, wishes), wishes)
    numbered = not (wishes.select or sheet.usual_names) and counts_rows(sheet.rows)
    numbered = numbered and not any(row.polynomial for row in sheet.rows)
    cut = partial(without_labels, 1)
    base = replace(sheet, rows=cut(sheet.rows)) if numbered else sheet
    note = ("the first column counts the rows, and is not read as a root",) * numbered
    yield replace(usual := _usual(base, wishes), notes=note)
    if len(usual.sheet.rows) < len(sheet.rows):  # a key says which rows are a set
        return
    if any(row.polynomial for row in sheet.rows):
        yield from _other_polynomials(sheet)
        return
    window = max(_WINDOW, 4 * wishes.most)
    rows = sheet.rows[:window]
    heights = list(arrangements.fixed_heights(len(sheet.rows), wishes.most)) if rows[0].block == rows[-1].block else []
    for steps, notes, option in islice(margins(rows, wishes.length), 1 if wishes.select or sheet.usual_names else None):
        if option and sheet.taken:  # --select counts the columns of a table otherwise, and takes their names
            continue
        left = Layout(None, None, steps).apply(rows) or []
        # Under other layouts, a column that is left out could be a whole set.
        by_row = option is not None or any(row.beside for row in left)
        one_label = 1 < len(left) <= wishes.length // 2 and {row.label for row in left} in ({"0"}, {"1"})
        grouped = wishes.layout == "auto" and (groups_rows(left) or (one_label and not left[0].beside))
        for layout in (*arrangements.layouts(left, wishes.most), *heights):
            if wishes.layout in ("auto", layout.option) and (layout.option in _BY_ROW or not by_row):
                reading = Reading(sheet, layout._replace(steps=steps + layout.steps), notes, option, window=window)
                if not grouped or any(item.size > 1 for item in reading.trial):
                    yield reading


def _other_polynomials(sheet: Sheet) -> Iterator[Reading]:
    """With P and c eliminated, the unknowns do not tell Q from q. They may also just be roots."""
    for kind, note in (("q", "coefficients of Q/(u²+1)"), (None, "roots")):
        rows = [replace(row, polynomial=kind) for row in sheet.rows]
        yield Reading(replace(sheet, rows=rows), ROWS, (f"q0, q1, ... are read as {note}",))


def _selected(sheet: Sheet, wishes: Wishes) -> Sheet:
    if not wishes.select or sheet.taken:
        return sheet
    if not all(isinstance(item, range) for item in wishes.select):
        raise InputError("nothing in the input has a name that --select gives")

    def cells(row: Row) -> list[Cell]:
        taken = [cell for at, cell in enumerate(row.items, 1) if wishes.selects("", at)]
        return taken or [Failure("this row has none of the selected columns")]

    return replace(sheet, rows=[replace(row, items=cells(row)) for row in sheet.rows])


def _without_count(sheet: Sheet, wishes: Wishes) -> Sheet:
    """Drop a first line that gives N, or the number of rows, above rows of decimals."""
    first, *rest = sheet.rows[:2]
    if not rest or not first.bare or first.label or not 0 < len(first.items) <= 3:
        return sheet
    if all(map(is_integer, rest[0].items)) or not all(is_integer(cell) and cell[0].place == 0 for cell in first.items):
        return sheet
    if (number := real_part(first.items[0]).value) not in (wishes.length, len(sheet.rows) - 1) or number < 2:
        return sheet
    return replace(sheet, rows=sheet.rows[1:], notes=sheet.notes | {f"line {first.line} is read as a header"})


def _usual(sheet: Sheet, wishes: Wishes) -> Reading:
    """The reading that the user asks for, or that the form of the rows suggests."""
    rows = sheet.rows
    heads = next((row.keys for row in rows if row.keys), {})
    if keys := [head for head in heads if names.is_key(head)]:
        keys += [head for head in heads if head in ("M", "magnons")]
        grouped = arrangements.joined(arrangements.by_keys(tuple(keys), rows))
        if len(grouped) < len(rows) or (wishes.layout == "auto" and names.analysed(keys[0]).stem != "id"):
            note = f"rows that agree in {keys[0]!r} are a set"
            return Reading(replace(sheet, rows=grouped), ROWS._replace(note=note))
    if wishes.layout != "auto":
        for layout in arrangements.layouts(rows, 2 * len(rows)):
            if layout.option == wishes.layout and (asked := Reading(sheet, layout._replace(note=None))).trial:
                return asked
        if sheet.taken:
            return Reading(sheet, ROWS)
        raise InputError(on_line(rows[0].line, f"the rows do not suit --layout {wishes.layout}"))
    sound = arrangements.sound(rows)
    single = all(len(row.items) == 1 for row in sound)
    if not sound or not all(map(arrangements.is_one_root, sound)) or sound[0].polynomial:
        return Reading(sheet, ROWS)
    if single and all(type(row.items[0]) is Pair and row.bare for row in sound) and len(rows) == 1:
        return Reading(sheet, ROWS)
    each_named = sheet.usual_names and len(sheet.taken) == len(rows) > 1 and rows[0].label == sheet.taken[0]
    if single and each_named and not names.analysed(sheet.taken[0]).stem.endswith("s"):
        return Reading(sheet, COLUMN)  # u1 = [a] and u2 = [b] are the columns of one row
    # A lone root is real on the paper's chain, and pandas counts the rows of a vector from 0.
    upright = (any if single else all)(row.upright for row in sound)
    if single and rows[0].line and not (sheet.usual_names and rows[0].keys is None):
        upright = upright or rows[0].label == "0" or not all(map(_is_on_axis, sound))
    column = Reading(sheet, COLUMN)
    if upright and (len(rows) > 1 or not single) and all(item.size <= wishes.most for item in column.trial):
        return column
    if single and len(sound) > 1 and (upright or all(row.bare and row.label is None for row in sound)):
        doubt = "each line has one root, so the lines may be separate solutions or the roots of one"
        return Reading(sheet, ROWS, doubt=on_line(rows[0].line, f"{doubt}: say --layout rows or --layout column"))
    return Reading(sheet, ROWS)


def _is_on_axis(row: Row) -> bool:
    return isinstance(root := row.items[0], tuple) and not root[1].value
