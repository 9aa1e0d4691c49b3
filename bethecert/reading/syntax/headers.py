"""Tables: finding a header, and cutting the lines under it into named cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from bethecert.algebra.errors import InputError
from bethecert.reading.field_names import analysed, is_key, is_other, is_root, select
from bethecert.reading.nodes import Failure, Group, Record
from bethecert.reading.root_sets import Line
from bethecert.reading.spelling import plain_spelling
from bethecert.reading.syntax.lines import COMMENT, PAGE

_DECIMAL = re.compile(r"[0-9]\.[0-9]|(?<![\w.])\.[0-9]|(?<![0-9,])0,[0-9]{3}")
_NOT_A_NAME = re.compile(r"=|->|^[+±-]|^\W*(?:nan|inf|sqrt|frac|pi|none)(?![a-z])|/[0-9]|^[0-9]+[.ij*]", re.IGNORECASE)
_PLURALS = ("roots", "rapidities", "momenta")
_LOOK_AHEAD = 4


class Header(NamedTuple):
    """The names of the columns, and what separates the cells under them."""

    names: tuple[str, ...]
    delimiter: str


def with_tables(lines: list[Line]) -> Iterator[Line | Record | Group | Header]:
    """The lines, with each header as a Header and each row under it as a Record. Remarks stay lines."""
    header, at, first = None, 0, True
    while at < len(lines):
        number, text = lines[at]
        at += 1
        if text == PAGE:
            header, first = None, True
        elif text and not _DECIMAL.search(text) and (found := _header(text, lines[at : at + _LOOK_AHEAD], first)):
            header = found
            yield header
        elif header is None or text[:1] == COMMENT or (text.count('"') % 2 == 0 and _is_remark(text, header)):
            yield number, text
        else:
            pieces, quotes = [text], text.count('"')
            while quotes % 2:
                if at == len(lines):
                    raise InputError(f"line {number}: a quotation mark opens here and never closes")
                pieces.append(lines[at][1].lstrip(COMMENT))
                quotes, at = quotes + lines[at][1].count('"'), at + 1
            yield _row(_cells(" ".join(pieces), header.delimiter, header.names), header.names, number)
        first = first and (text[:1] == COMMENT or not _DECIMAL.search(text))


def _row(cells: list[str], heads: tuple[str, ...], number: int) -> Record | Group:
    """The cells under their names."""
    if any(cells[len(heads) :]) or not cells:
        return Group([Failure(f"this row does not fit the header's {len(heads)} columns")], number)
    if "..." in heads:
        return Group([Failure("the printout leaves numbers out at '...'")], number)
    return Record(heads, [*cells[: len(heads)], *[""] * (len(heads) - len(cells))], number, table=True)


def _delimiter(text: str) -> str:
    bare = re.sub(r'"[^"]*"|\[[^\[\]]*\]|\([^()]*\)|\{[^{}]*\}', "", text[:2000])
    return next((mark for mark in "&|\t;," if mark in bare.strip(" ")), " ")


def _cells(text: str, delimiter: str, heads: tuple[str, ...] = ()) -> list[str]:
    if delimiter in "&|":
        text = plain_spelling(text).strip().removesuffix("\\\\")
        text = text[1:].removesuffix("|") if text.startswith("|") else text
    elif delimiter == " ":  # the signs between a number's parts bind it together
        text = re.sub(r"(?<=\S) ([+±-]) +(?=\S)", r"\1", text.replace("\t", " "))
        text = re.sub(r"\b(Re|Im) (?=[λ\\]|lambda|[uxz](?![a-z]))|(?<=[a-z]) (?=part\b)", r"\1_", text)
    try:
        cells = next(csv.reader([text.strip(" ")], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:  # a cell is very long
        cells = text.replace('"', "").split(delimiter)
    if (len(cells) > len(heads) or delimiter == " ") and re.search(r"[(\[{]", text):
        cells = _rejoined(cells, delimiter)
    if heads and len(cells) > len(heads) and analysed(heads[-1]).stem in _PLURALS:
        cells[len(heads) - 1 :] = ["[" + ", ".join(cells[len(heads) - 1 :]) + "]"]
    return [cell.strip() for cell in cells]


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """A delimiter inside brackets ends no cell."""
    joined: list[list[str]] = []
    depth = 0
    for cell in cells:
        if depth <= 0:
            joined.append([])
            depth = 0
        joined[-1].append(cell)
        depth += sum(map(cell.count, "([{")) - sum(map(cell.count, ")]}"))
    return [delimiter.join(pieces) for pieces in joined]


def _header(text: str, following: list[Line], first: bool) -> Header | None:
    """The header that this line is, if its names are telling and the lines below it suit them."""
    comment, text = text[0] == COMMENT, text.lstrip(COMMENT + "#%")
    if re.match(r"\s*[\[{(]", text) or len(text) > 100_000:
        return None
    if comment and following and following[0][1][:1] == COMMENT and re.search(r"\w", following[0][1]):
        return None
    own = _delimiter(text)
    heads = _cells(re.sub(r"^\s*[Cc]olumns:", "", text), own)
    while heads and not heads[-1]:
        heads.pop()
    counted = [head for head in heads if head.isdigit()]
    if not heads or any(map(_NOT_A_NAME.search, heads)):
        return None
    if {"magnons", "convention"} <= set(heads):
        return Header(tuple(heads), own)
    below = [line for _, line in following if line[:1] != COMMENT and re.search("[0-9]|[iI]/|nan", line)]
    if not below or _is_statement(below[0]):
        return None
    delimiter = own if own != " " and own in below[0] else _delimiter(below[0])
    widths = [_width(_cells(line, delimiter), len(heads)) for line in below]
    width = max(widths, key=widths.count)
    indexed = re.match(r'\s*"?[0-9]+"?[\s,;]', below[0]) and (not counted or text[0] == " ")
    if width == len(heads) + 1 and indexed and heads[0]:
        heads.insert(0, "")  # pandas and R give the index no name
    if counted:
        wide_enough = width == len(heads) or (width < len(heads) and not heads[0])
        suits = wide_enough and _counts_columns(heads, first) and bool(_DECIMAL.search(" ".join(below)))
    else:
        suits = _is_telling(heads, width, " " not in (own, delimiter) and not comment, below[0])
    return Header(tuple(heads), delimiter) if suits else None


def _width(cells: list[str], least: int) -> int:
    """Empty cells at the end count only as far as the header reaches."""
    return max(min(least, len(cells)), max((at for at, cell in enumerate(cells, 1) if cell), default=0))


def _is_telling(heads: list[str], width: int, delimited: bool, below: str) -> bool:
    """Whether these words head columns, as against a title that happens to have as many."""
    evident = select(tuple(heads), (False,) * len(heads), None, None).evident
    if evident and (delimited or width == len(heads)):
        return True
    unknown = [head for head in heads if head and not (is_root(head) or is_other(head) or is_key(head))]
    stems = Counter(analysed(head).stem for head in unknown if re.fullmatch(r"\S+[0-9]\W?", head))
    unknown = [head for head in unknown if stems[analysed(head).stem] < 2]
    if all(is_other(head) for head in heads if head):
        return False
    if not unknown:
        return width == len(heads) or (width > len(heads) > 1 and heads[-1].lower() in _PLURALS)
    if any(re.search(r"[a-z] [0-9]|[0-9] [a-z]", head) for head in unknown):
        return False
    if "roots" in map(str.lower, heads) and not re.search(r"[\[{(]|±|pm|,.*[&;\t|]", below):
        return False
    return width == len(heads) and len(heads) - len(unknown) > (not delimited)


def _is_statement(text: str) -> bool:
    """Whether it is a list, or has a name or a label before it, and so is no row of a table."""
    unclosed = '"' not in text and sum(map(text.count, "([{")) != sum(map(text.count, ")]}"))
    whole = re.fullmatch(r"\s*(?:\[[^\[\]]*,[^\[\]]*\]|[\[{]{2}.*|\{[^{}]*\})[\s,;]*", text)
    return bool(unclosed or whole or re.match(r"[\w \[\]]{1,40}(?:=|:(?![0-9])|\) )", text))


def _counts_columns(heads: list[str], first: bool) -> bool:
    """pandas names columns 0, 1, 2, .... That could be data, unless it is the `first` row or an index is beside it."""
    counted = [head for head in heads if head.isdigit()]
    if "..." in heads:
        return True
    start = int(counted[0] == "1" and not heads[0].isdigit())
    ordered = counted == [str(at + start) for at in range(len(counted))]
    return ordered and (not heads[0] or (first and len(heads) > 1))


def _is_remark(text: str, header: Header) -> bool:
    """Whether it is not the cells of a row, but a rule, a footer, a subtitle or a statement."""
    if header.delimiter == " " or header.delimiter not in text:
        if _is_statement(text) or re.search(r"[^\W\d]{2} +[^\W\d]{2}", text):
            return True
        if re.match(r"\s*[^\W\d]{2}", text) and len(_cells(text, header.delimiter)) != len(header.names):
            return True
    if _DECIMAL.search(text):
        return False
    if not re.search(r"[0-9]|(?i:\b(?:i|na|nan|inf|pi)\b)", text):
        return True
    filled = sum(map(bool, _cells(text, header.delimiter)))
    worded = re.match(r'\s*["\\]?[^\W\d]{2}|\[[0-9]+ rows', text)
    return bool(worded) and (filled < len(header.names) or header.delimiter == " ") and "magnons" not in header.names
