"""Excel's workbooks as text: a line for each row, tabs between cells, and one sheet after another, hidden or not.

The sheets are streamed from their XML, so that the work is that of the cells that exist, and is counted as it is done.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from bethecert.reading.formats.loading import Loader, library
from bethecert.reading.input_limits import check_count, text_steps
from bethecert.reading.nodes import Failure, Word, failure_of

_LAST_ROW, _FIRST_DATE = 2**20, 367
_PART_STEPS, _ROWS_PER_STEP, _XML_BYTES_PER_STEP = 30, 16, 256
# Formulas that mean the same to Excel and to our grammar. Powers and LOG do not.
_CONSTANT = re.compile(r"(?:[0-9.+*/() -]|(?<=[0-9])E[+-]?[0-9]|(?:SQRT|EXP|LN|A?(?:SIN|COS|TAN)|COT)\(|PI\(\))++")
_COMMENT_MARK = re.compile(r"(?<!\S)(?:[#%!]|//)+")


def read_workbook(archive: zipfile.ZipFile, loader: Loader) -> bytes:
    """The text. The loader keeps what is wrong with each cell that should hold a number and does not."""
    book = _Book(archive, loader)
    return "\n".join(line for path in book.sheets for line in book.lines(path)).encode()


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _string(element: Element) -> str:
    """Plain or rich text, without its phonetic guides."""
    runs = (part for child in element for part in (child if _tag(child) == "r" else [child]))
    return "".join(part.text or "" for part in runs if _tag(part) == "t")


class _Book:
    def __init__(self, archive: zipfile.ZipFile, loader: Loader) -> None:
        self.archive, self.loader = archive, loader
        self.column_of = library("openpyxl.utils").column_index_from_string
        self.count = 0
        paths, parts = {}, {}
        for link in self.elements("xl/_rels/workbook.xml.rels", "Relationship"):
            path = posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/")
            paths[link.get("Id")] = parts[link.attrib["Type"].rpartition("/")[2]] = path
        self.sheets, self.uncomputed = [], False
        for element in self.elements("xl/workbook.xml", "sheet", "calcPr"):
            self.sheets += [paths[value] for key, value in element.items() if key.endswith("}id")]
            self.uncomputed |= element.get("fullCalcOnLoad") in ("1", "true")
        self.strings = list(map(_string, self.elements(parts.get("sharedStrings"), "si")))
        self.dates = self.date_styles(parts.get("styles"))

    def elements(self, path: str | None, *tags: str) -> Iterator[Element]:
        if path is None:
            return
        self.loader.unpack(size := self.archive.getinfo(path).file_size, _XML_BYTES_PER_STEP)
        with self.archive.open(path) as stream:
            content = stream.read(size)
        self.loader.spend(_PART_STEPS + (content.count(b"<") + content.count(b"=")) // 4, "sheets")
        if b"<!DOCTYPE" in content.replace(b"\0", b""):
            raise ValueError("its XML defines entities")
        for _, element in iterparse(io.BytesIO(content)):
            if _tag(element) in tags:
                yield element
                element.clear()

    def date_styles(self, path: str | None) -> set[int]:
        numbers = library("openpyxl.styles.numbers")
        formats, styles = dict(numbers.BUILTIN_FORMATS), []
        for element in self.elements(path, "numFmts", "cellXfs"):
            if _tag(element) == "numFmts":
                formats |= {int(item.attrib["numFmtId"]): item.get("formatCode", "")[:255] for item in element}
            else:
                styles = [int(item.get("numFmtId", 0)) for item in element]
        dates = {key for key in set(styles) if numbers.is_date_format(formats.get(key))}
        return {at for at, key in enumerate(styles) if key in dates}

    def lines(self, path: str) -> Iterator[str]:
        """A chart sheet has no rows."""
        last = written = 0
        started = False
        for row in self.elements(path, "row"):
            last, before = int(float(row.get("r", last + 1))), last
            if not before < last <= _LAST_ROW:
                raise ValueError(f"row {last} is out of order, or beyond Excel's last")
            if not (cells := self.cells(row, last)):
                continue
            self.loader.spend((last - written) // _ROWS_PER_STEP + max(cells) - len(cells), "far cells")
            if last > written + 1:
                yield "\n" * (last - written - 2)
            started = started or any(isinstance(cell, int | float) for cell in cells.values())
            yield self.line(cells, started)
            written = last
        yield "\f"

    def cells(self, row: Element, number: int) -> dict[int, Any]:
        found, column = {}, 0
        for cell in (child for child in row if _tag(child) == "c"):
            place = cell.get("r", "")
            column, before = self.column_of(place.rstrip("0123456789")) if place else column + 1, column
            if column <= before:
                raise ValueError(f"the cells of row {number} are out of order")
            if (value := self.value(cell, place[:12] or f"{column} of row {number}")) != "":
                found[column] = value
        self.count += len(found)
        check_count(self.count, "cells")
        return found

    def value(self, cell: Element, place: str) -> Any:
        """A number, a text or a Failure."""
        kind, parts = cell.get("t", "n"), {_tag(child): child for child in cell}
        stored = parts["v"].text or "" if "v" in parts else ""
        if "is" in parts:
            return _string(parts["is"])
        # A program that computes nothing stores no value, or 0 and a request to compute it.
        if "f" in parts and ((self.uncomputed and stored == "0") or not (stored or (kind == "str" and "v" in parts))):
            return _uncomputed(parts["f"].text or "", place)
        if not stored or kind == "str":
            return stored
        if kind == "s":
            return self.strings[int(stored)]
        if kind == "b":
            return str(stored != "0")
        if kind == "e":
            return "NaN" if stored == "#N/A" else Failure(f"cell {place} holds the error {stored[:20]!r}")
        if kind == "d" or (int(cell.get("s", 0)) in self.dates and float(stored) >= _FIRST_DATE):
            return _Date(f"cell {place} holds a date, not a number")
        return int(stored) if stored.lstrip("-").isdigit() else float(stored)

    def line(self, cells: dict[int, Any], started: bool) -> str:
        """A date above all numbers is part of a title. No text may turn the decimals after it into a comment."""
        last = max((at for at, cell in cells.items() if isinstance(cell, float | Failure)), default=0)
        texts = [""] * max(cells)
        for at, cell in cells.items():
            if isinstance(cell, Failure):
                self.loader.spend(_PART_STEPS // 2, "formulas")
                cell = "date" if isinstance(cell, _Date) and not started else self.stand_in(cell)
            elif isinstance(cell, str):
                self.loader.spend(text_steps(cell), "strings")
                cell = re.sub(r'[\t\r\n"]|(?<=[(/])\*', " ", cell).removeprefix("=")
                cell = _COMMENT_MARK.sub("no_", cell) if at < last and not cell.startswith("#N/A") else cell
            texts[at - 1] = str(cell)
        return "\t".join(texts)

    def stand_in(self, fault: Failure) -> str:
        """Text that fails as an unknown constant. Its decimals keep its row from passing for a header or a remark."""
        word = Word(f"faulty_cell_{len(self.loader.causes)}")
        self.loader.causes[failure_of(word).reason] = "".join(filter(str.isprintable, fault.reason))
        return f"0.000*0.000*{word.text}"


class _Date(Failure):
    __slots__ = ()


def _uncomputed(formula: str, place: str) -> str | Failure:
    if _CONSTANT.fullmatch(formula) and formula.count("(") == formula.count(")"):
        return f"({formula.replace('PI()', 'pi').replace(' ', '').lower()})"
    other = re.search(r"\b[A-Z]{1,3}[0-9]{1,7}\b(?!\()", formula.replace("$", ""))
    source = f" from {other[0]!r}" if other else ""
    return Failure(f"cell {place} is a formula{source} with no stored value: open the workbook in Excel, and save it")
