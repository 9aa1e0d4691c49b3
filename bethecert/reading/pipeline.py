"""Reading sets of roots, whatever wrote them. docs/check.md lists the forms.

Where a stage can go several ways and leave nothing out, the way under which the sets solve the equations is taken, for
the whole input.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from bethecert.algebra.errors import InputError
from bethecert.reading.decoding import decoded, read_bytes
from bethecert.reading.field_names import EVERYTHING, is_root
from bethecert.reading.fields.rows import Sheet, make_sheet
from bethecert.reading.formats.binary import read_binary
from bethecert.reading.formats.octave import read_octave
from bethecert.reading.formats.own_output import read_export
from bethecert.reading.formats.python_objects import python_tree
from bethecert.reading.formats.solver_files import read_bertini, read_phc, read_two_line
from bethecert.reading.input_limits import check_text, on_line, too_deep
from bethecert.reading.layouts.choice import Chooser, Solves, signature
from bethecert.reading.layouts.rivals import LAYOUTS, Reading, readings
from bethecert.reading.nodes import NAN
from bethecert.reading.root_sets import Line, RootFile, RootSet, Wishes
from bethecert.reading.syntax.documents import Dialect, Document, Statement, json_tree, read_document
from bethecert.reading.syntax.lines import split_lines
from bethecert.reading.typesetting import without_typesetting

_MOST_STEMS = 6
_NO_ROOTS = "no roots were found in the input"
_DIALECT_NOTES = {
    ("tight", True): "'a -bi' is read as one root",
    ("tight", False): "'a -bi' is read as two roots",
    ("minus", True): "'a+-bi' is read as a − bi",
    ("minus", False): "'a+-bi' is read as the two roots a ± bi",
    ("matrix", True): "each line inside a bracket is read as a row",
}


def read_roots(source: Any, wishes: Wishes, solves: Solves) -> RootFile:
    """The sets in a file, a stream or a Python object. Raises InputError if there are none, or in doubt."""
    if wishes.layout not in LAYOUTS:
        raise InputError(f"unknown layout {wishes.layout!r}: choose from {', '.join(LAYOUTS)}")
    chooser = Chooser(wishes, solves)
    try:
        if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
            file = _from_bytes(source if hasattr(source, "read") else Path(source), chooser)
        else:
            file = _from_python(source, chooser)
    except RecursionError:
        raise too_deep() from None
    if not file.sets:
        raise InputError(_NO_ROOTS)
    if all(item.failure not in (None, NAN.reason) for item in file.sets):
        raise InputError(on_line(file.sets[0].line, str(file.sets[0].failure)))
    return file


def parse_selection(select: Any) -> tuple[str | range, ...]:
    """Names, positions and ranges such as 2-5 or 3-, from text with commas or from a list."""
    items = select.split(",") if isinstance(select, str) else select if isinstance(select, list | tuple) else [select]
    found: list[str | range] = []
    for item in (str(item).strip() for item in items if item is not None):
        span = re.fullmatch(r"([0-9]{1,9})(?:(-)([0-9]{0,9}))?", item)
        found.append(range(int(span[1]), int(span[3] or 10**9 if span[2] else span[1]) + 1) if span else item)
        if not found[-1] or (span and int(span[1]) < 1):
            raise InputError(f"cannot select {item!r}: give names, or columns from 1 such as 2-5")
    return tuple(found)


def _from_python(source: Any, chooser: Chooser) -> RootFile:
    tree, solutions = python_tree(source)
    conventions = {solution.convention for solution in solutions}
    if len(conventions) > 1:
        raise InputError("the solutions are in different conventions")
    if len({solution.chain for solution in solutions}) > 1:
        raise InputError("the solutions are of different chains")
    if solutions:
        chooser.wishes = chooser.wishes._replace(layout="rows")
    found = _readings(Document([Statement(tree)]), chooser)
    file = next(found).file() if solutions else chooser.choose(found)
    file.convention = next(iter(conventions), file.convention)
    file.chain = solutions[0].chain if solutions else file.chain
    # In a list of sets, the place in the list serves as the line.
    file.sets = [item._replace(line=at) for at, item in enumerate(file.sets, 1)]
    return file


def _from_bytes(source: Any, chooser: Chooser) -> RootFile:
    content, loader = read_binary(read_bytes(source))
    if isinstance(content, bytes):
        text = decoded(content, source)
        del content  # it may be large
        file = _from_text(text, chooser)
    else:
        file = _choose(Document([Statement(content)]), chooser)
    causes = loader.causes
    sets = [item._replace(failure=causes[item.failure]) if item.failure in causes else item for item in file.sets]
    return replace(file, sets=sets + [RootSet([], None, failure=reason) for reason in loader.unread])


def _from_text(text: str, chooser: Chooser) -> RootFile:
    text = text.replace("\u00a0", " ")
    if exported := read_export(text):
        return exported
    check_text(text)
    if variables := read_octave(text):
        return _choose(Document([Statement(variables)]), chooser)
    if phc := read_phc(text):
        return replace(_choose(phc[0], chooser), length=phc[1])
    if re.match(r'\s*(?:\[\s*)*\{\s*"', text[:1000]) and (tree := json_tree(text)) is not None:
        return _choose(Document([Statement(tree)]), chooser)
    lines = split_lines(without_typesetting(text))
    plain = chooser.wishes.layout == "auto" and not chooser.wishes.select
    if fixed := plain and (read_bertini(lines, chooser.wishes) or read_two_line(lines)):
        return chooser.choose(fixed)
    return _from_lines(lines, chooser)


def _from_lines(lines: list[Line], chooser: Chooser) -> RootFile:
    """Dialects differ in some rows only, so each is tried on just the sets that it changes."""

    def attempt(dialect: Dialect, document: Document | None = None) -> RootFile | InputError:
        try:
            return _choose(document or read_document(lines, dialect), chooser)
        except InputError as error:
            return error

    dialect = Dialect()
    document = read_document(lines, dialect)
    best = attempt(dialect, document)
    for fork in ("minus", "matrix", "tight"):
        if (line := document.forks.get(fork)) is None:
            continue
        at = [item for item in best.sets if item.line == line] if isinstance(best, RootFile) else []
        turned = dialect._replace(**{fork: True})
        other, scores = best, (1.0, 0.0)
        if len(at) != 1 or not _score(RootFile(at), None, chooser):
            other = attempt(turned)
            scores = _score(best, other, chooser), _score(other, best, chooser)
        if fork == "matrix" and _is_ragged(other):
            continue
        if fork == "tight" and scores[0] == scores[1]:
            raise InputError(f"line {line}: 'a -bi' may be one complex root or separate roots: add commas")
        if scores[1] > scores[0]:
            dialect, best = turned, other
        if isinstance(best, RootFile) and (note := _DIALECT_NOTES.get((fork, getattr(dialect, fork)))):
            best.notes.add(note)
    if isinstance(best, InputError):
        raise best
    if "pair" in document.forks and chooser.wishes.layout == "auto" and not _score(best, None, chooser):
        raise InputError(
            f"line {document.forks['pair']}: (a, b) may be two roots or one complex root: write [a, b] or a+bi, or say "
            "--layout tuples or --layout column"
        )
    return best


def _is_ragged(file: RootFile | InputError) -> bool:
    """Whether sets of several sizes start on one line. Then a bracket there holds no matrix."""
    sets = file.sets if isinstance(file, RootFile) else []
    return len({(item.line, item.size) for item in sets}) > len({item.line for item in sets})


def _score(file: RootFile | InputError, other: RootFile | InputError | None, chooser: Chooser) -> float:
    """The share that solves the equations, of the sets that the other reading lacks."""
    if isinstance(file, InputError):
        return 0
    common = set(map(signature, other.sets)) if isinstance(other, RootFile) else set()
    own = [item for item in file.sets if signature(item) not in common]
    return chooser.fit(own, chooser.convention(file.convention)).share


def _choose(document: Document, chooser: Chooser) -> RootFile:
    return chooser.choose(_readings(document, chooser))


def _readings(document: Document, chooser: Chooser) -> Iterator[Reading]:
    """The readings under the likeliest names, then under other names, and then with no header."""
    sheet = _likeliest(document, chooser.wishes)
    wishes = chooser.wishes = chooser.wishes._replace(chain=chooser.wishes.chain or sheet.chain)
    yield from readings(_unpadded(sheet, chooser), wishes)
    if wishes.select:
        return
    for stem in (*sheet.rivals[:_MOST_STEMS], EVERYTHING) if sheet.rivals else ():
        other = make_sheet(document, wishes, stem)
        needs = None if set(other.taken) >= set(sheet.taken) else f"--select {','.join(other.taken)[:200]}"
        defies = stem if needs and sheet.usual_names else None
        yield from (replace(item, needs=needs or item.needs, defies=defies) for item in _as_rivals(other, wishes))
    if document.headless and not any(map(is_root, sheet.taken)):
        yield from _as_rivals(make_sheet(document.headless(), wishes), wishes)


def _likeliest(document: Document, wishes: Wishes) -> Sheet:
    """The sheet under the likeliest names that hold anything."""
    sheet = make_sheet(document, wishes)
    stems = () if wishes.select else sheet.rivals[:_MOST_STEMS] if sheet.rows else (EVERYTHING,)
    for stem in stems if all(row.items and all(cell is NAN for cell in row.items) for row in sheet.rows) else ():
        other = make_sheet(document, wishes, stem)
        if not sheet.rows or any(isinstance(cell, tuple) for row in other.rows for cell in row.items):
            sheet = other
            break
    if not sheet.rows:
        raise InputError(_NO_ROOTS + " under the names that --select gives" * bool(wishes.select))
    return sheet


def _as_rivals(sheet: Sheet, wishes: Wishes) -> Iterator[Reading]:
    try:
        yield from readings(sheet, wishes) if sheet.rows else ()
    except InputError:  # the sheet does not suit the layout that was asked for
        return


def _unpadded(sheet: Sheet, chooser: Chooser) -> Sheet:
    """An array holds sets of several sizes by filling rows up with NaN, to the width of the largest.

    A solver that fails writes NaN too, so what is left of those rows must also solve the equations.
    """
    trimmed = {}
    for at, row in enumerate(sheet.rows):
        if row.items and row.items[-1] is NAN and (size := next(i for i, x in enumerate(row.items) if x is NAN)):
            trimmed[at] = replace(row, items=row.items[:size]) if all(x is NAN for x in row.items[size:]) else row
    if not trimmed or len(trimmed) == len(sheet.rows) or len({len(row.items) for row in sheet.rows}) > 1:
        return sheet
    short = next(readings(Sheet(list(trimmed.values())), chooser.wishes._replace(layout="rows", select=())))
    fit = chooser.fit(short.trial, chooser.convention(sheet.convention))
    if fit.share <= 0.5 or len(fit.sets) < 2:
        return sheet
    rows = [trimmed.get(at, row) for at, row in enumerate(sheet.rows)]
    return replace(sheet, rows=rows, notes=sheet.notes | {"NaN at the end of a row is read as padding"})
