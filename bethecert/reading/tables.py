"""Root files with a fixed shape: tables with a header, the published two-line format, and Bertini's files."""

import csv
import re
from collections.abc import Iterator
from itertools import groupby

from bethecert.algebra.errors import InputError
from bethecert.reading.numbers import UNSIGNED, ZERO, Complex, Unreadable, parse_real
from bethecert.reading.rows import Nested, parse_row, tidy
from bethecert.reading.sets import Line, RootFile, RootSet, on_line

_REAL = re.compile(rf"[+-]?(?:{UNSIGNED});?")
_NAME = r"(?:λ|lambda|lam|root|part|[luxpz])"
_PART = re.compile(rf"(re|im)(?:al|aginary|ag)?{_NAME}?([0-9]*)|{_NAME}([0-9]*)(re|im)(?:al|aginary|ag)?")
_WHOLE = re.compile(rf"{_NAME}[0-9]+|roots")
_GROUPING = ("solution", "set", "state", "id")
_HEADER_LINES = 30


def read_two_line(lines: list[Line]) -> RootFile | None:
    """A label and the real parts on one line, and the signed imaginary parts on the next."""
    rows = [(number, tidy(text).split()) for number, text in lines if text.strip()]
    while rows and re.match(r"[^\W\d]", " ".join(rows[0][1])):
        rows.pop(0)

    def paired(first: list[str], second: list[str]) -> bool:
        labelled = len(first) == len(second) + 1 and re.fullmatch(r"[0-9]+\*{0,2}", first[0])
        return bool(labelled and all(_REAL.fullmatch(word) for word in first[1:] + second))

    if len(rows) < 2 or not paired(rows[0][1], rows[1][1]) or not all(word[0] in "+-" for word in rows[1][1]):
        return None
    found = RootFile()
    for (number, first), (_, second) in zip(rows[::2], [*rows[1::2], (0, [])], strict=False):
        with on_line(number):
            if not paired(first, second):
                raise Unreadable(
                    "this line and the next should be a label with real parts, and as many imaginary parts"
                )
            roots = [(parse_real(a), parse_real(b)) for a, b in zip(first[1:], second, strict=True)]
        found.sets.append(RootSet(roots, number, first[0]))
    return found


def read_bertini(lines: list[Line]) -> RootFile | None:
    """The number of solutions, and then a block of "re im" lines for each, perhaps under its path's number."""
    grouped = groupby(lines, key=lambda line: bool(line[1].strip()))
    blocks = [[(number, text.split()) for number, text in block] for filled, block in grouped if filled]
    rows = [row for block in blocks for row in block]
    if not rows or not re.fullmatch("[0-9]{1,9}", " ".join(rows[0][1])) or len(blocks[0]) > 1:
        return None
    if len(rows) < 2 or not all(len(words) <= 2 and all(map(_REAL.fullmatch, words)) for _, words in rows):
        return None
    found = RootFile()
    for block in blocks[1:]:
        numbered = len(block[0][1]) == 1
        with on_line(block[0][0]):
            if not block[numbered:] or any(len(words) != 2 for _, words in block[numbered:]):
                raise Unreadable("in a Bertini file, each line of a solution has a real and an imaginary part")
            roots = [(parse_real(words[0]), parse_real(words[1].rstrip(";"))) for _, words in block[numbered:]]
        found.sets.append(RootSet(roots, block[0][0], block[0][1][0] if numbered else None))
    if int(rows[0][1][0]) != len(found.sets):
        raise InputError(
            f"line {rows[0][0]}: this Bertini file announces {rows[0][1][0]} solutions, and holds {len(found.sets)}"
        )
    return found


def read_table(lines: list[Line]) -> RootFile | None:
    """Columns that a header names, such as Re1, Im1, ... or root1, root2, .... Other columns are passed over."""
    filled = [(number, text) for number, text in lines if text.strip(' \t,;"')]
    for start, (number, text) in enumerate(filled[:_HEADER_LINES]):
        if re.search(r"[0-9]\.[0-9]|=|->", text):
            continue
        delimiter = max("\t;,|", key=text.count) if re.search("[\t;,|]", text) else " "
        with on_line(number):
            names = [re.sub(r"[\W_]", "", cell).lower() for cell in _cells(text, delimiter)]
            columns = _root_columns(names)
        if columns or {"magnons", "convention"} <= set(names):
            return _rows([line for line in filled[start + 1 :] if line[1] != text], delimiter, names, columns)
    return None


def _cells(text: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([text.strip(" ")], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []


def _root_columns(names: list[str]) -> list[tuple[int, ...]]:
    """The column of each root, or the two columns of its parts."""
    parts: dict[str, dict[str, list[int]]] = {}
    for column, name in enumerate(names):
        if match := _PART.fullmatch(name):
            parts.setdefault(match[2] or match[3] or "", {"re": [], "im": []})[match[1] or match[4]].append(column)
    if not any(sides["re"] and sides["im"] for sides in parts.values()):
        whole = [(column,) for column, name in enumerate(names) if _WHOLE.fullmatch(name)]
        return list(whole) if any(name[-1].isdigit() for name in names if _WHOLE.fullmatch(name)) else []
    if any(len(sides["re"]) != len(sides["im"]) for sides in parts.values()):
        raise Unreadable("the header does not give each real part an imaginary one")
    return [pair for sides in parts.values() for pair in zip(sides["re"], sides["im"], strict=True)]


def _rows(lines: list[Line], delimiter: str, names: list[str], columns: list[tuple[int, ...]]) -> RootFile:
    found = RootFile()
    grouping = next((name for name in _GROUPING if name in names), None) if len(columns) == 1 else None
    for number, text in _whole_rows(lines):
        cells = _cells(text, delimiter)
        with on_line(number):
            if any(cell.strip() for cell in cells[len(names) :]) or not cells:
                raise Unreadable(f"this row does not fit the header's {len(names)} columns")
            if not re.search(r"[0-9]|\b[iI]\b", text) or _is_remark(cells):
                found.notes.add(f"line {number} is passed over as text")
                continue
            cells += [""] * (len(names) - len(cells))
            roots = [root for group in columns for root in _root([cells[column].strip() for column in group])]
        named = dict(zip(names, cells, strict=False))
        label = named[grouping].strip() if grouping else None
        if grouping and found.sets and found.sets[-1].label == label:
            found.sets[-1].roots.extend(roots)
        elif roots or not columns:
            found.sets.append(RootSet(roots, number, label))
        if re.fullmatch("[0-9]{1,9}", named.get("length", "").strip()):
            found.length = int(named["length"])
        found.convention = named.get("convention", "").strip() or found.convention
    return found


def _whole_rows(lines: list[Line]) -> Iterator[Line]:
    """The lines, joined where a quoted cell has a line break."""
    pending: list[Line] = []
    quotes = 0
    for line in lines:
        pending.append(line)
        quotes += line[1].count('"')
        if quotes % 2 == 0:
            yield pending[0][0], " ".join(text for _, text in pending)
            pending = []
    if pending:
        raise InputError(f"line {pending[0][0]}: a quotation mark opens here and never closes")


def _is_remark(cells: list[str]) -> bool:
    """A footer or a subtitle: words, and no decimal fraction."""
    return bool(re.match(r"\s*[^\W\d]{2}", cells[0])) and not re.search(r"[0-9][.,][0-9]", " ".join(cells))


def _root(cells: list[str]) -> list[Complex]:
    texts = [re.sub(r"(?<=[0-9]),(?=[0-9])", ".", tidy(cell)) if "." not in cell else tidy(cell) for cell in cells]
    if not any(texts):
        return []
    if len(texts) == 2:
        real, imag = (parse_real(text) if text else ZERO for text in texts)
        return [(real, imag)]
    items = parse_row(texts[0] + ",", set()).items
    if any(isinstance(item, Nested) for item in items):
        raise Unreadable("a list stands where a root should")
    return [item for item in items if not isinstance(item, Nested)]
