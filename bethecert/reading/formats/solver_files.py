"""The fixed formats of PHCpack, of Bertini, and of the published tables of roots."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, zip_longest

from bethecert.algebra.errors import InputError
from bethecert.reading.fields.rows import Sheet
from bethecert.reading.layouts.arrangements import ROWS
from bethecert.reading.layouts.rivals import Reading
from bethecert.reading.nodes import Cell, Failure, Group, Node, Record, Row, Word, failure_of, from_parts, is_real
from bethecert.reading.root_sets import Line, Wishes
from bethecert.reading.spelling import plain_spelling
from bethecert.reading.syntax.documents import Document, Statement
from bethecert.reading.syntax.grammar import literal
from bethecert.reading.syntax.lines import COMMENT
from bethecert.reading.syntax.list_reader import ListReader
from bethecert.reading.written_numbers import Complex

_PHC_MARK = "the solution for t"
_PHC_LINE = re.compile(r"\s*(\S+) *: *(\S+) +(\S+)\s*")
_PHC_TITLE = re.compile(r"The (\w+) system of the Heisenberg chain with N = ([0-9]{1,9})")
_WORD = re.compile(r"[+-]?(?:[0-9.]|(?i:inf|nan))\S*")

Unknowns = list[tuple[str, Cell]]


def _number(real: str, imag: str, reader: ListReader) -> Cell:
    found = from_parts(*(reader.cell(part.rstrip(";"), None) for part in (real, imag)))
    return failure_of(found) if isinstance(found, Word) else found


def read_phc(text: str) -> tuple[Document, int | None] | None:
    """PHCpack's solutions, and the N that our own title gives. Start solutions and unrefined copies are left out."""
    if _PHC_MARK not in text:
        return None
    document, title = Document([]), _PHC_TITLE.search(text)
    found = list(_phc_solutions(text, document.reader, title is not None and title[1] == "singular"))
    last = max((at for at, (refined, _) in enumerate(found) if refined), default=-1)
    document.statements = [Statement(node) for at, (refined, node) in enumerate(found) if refined or at > last]
    counts = re.findall(r"THE SOLUTIONS :\s+([0-9]{1,9}) +[0-9]+\s+=+\s+solution", text)
    if sum(map(int, counts)) > len(document.statements):
        cut = Failure(f"PHCpack announces {sum(map(int, counts))} solutions, and the file ends before the last")
        document.statements.append(Statement(Group([cut], text.count("\n") + 1)))
    return document, int(title[2]) if title else None


def _phc_solutions(text: str, reader: ListReader, singular: bool) -> Iterator[tuple[bool, Record | Group]]:
    """Each solution, and whether it stands in a final list, as against the log of a path."""
    starts, refined, label, first, time = False, True, None, 0, None
    fields: Unknowns | None = None
    for number, line in enumerate([*text.split("\n"), ""], 1):
        pair = _PHC_LINE.fullmatch(line)
        if fields is not None and pair:
            fields.append((pair[1], _number(pair[2], pair[3], reader)))
        elif fields is not None and (line.strip() or number > text.count("\n") + 1):
            error = re.match(r"\s*== err : *(\S+)", line)
            if not starts:
                found = _phc_solution(fields, literal(error[1]) if error else None, time, singular)
                yield refined, replace(found, line=first, label=label)
            fields, label, first = None, None, 0
        elif "SOLUTIONS" in line:
            starts = "START" in line
        elif head := re.match(r"\s*(?:(solution) ([0-9]+) :|== ([0-9]+) =)", line):
            refined, label, first = bool(head[1]), head[2] or head[3], number
        elif pair and pair[1] == "t":
            time, first = _number(pair[2], pair[3], reader), first or number
        elif _PHC_MARK in line:
            fields = []


def _phc_solution(fields: Unknowns, error: Complex | None, time: Cell | None, singular: bool) -> Record | Group:
    if not error or not fields:
        return Group([Failure("this solution of PHCpack is cut short")])
    if isinstance(time, tuple) and 0 < time[0].value < 0.999:
        return Group([Failure(f"PHCpack gave this path up at t = {float(time[0].value):.3g}")])
    named: dict[str, Node] = dict(fields)
    if "q0" in named:  # a small error in a coefficient can be a large one in the roots, so it must be known
        radius = abs(error[0].value)
        for name, value in fields:
            if isinstance(value, tuple):
                named[name] = value[0]._replace(radius=radius), value[1]._replace(radius=radius)
        named |= {"c": ""} if singular else {}
    return Record(tuple(named), list(named.values()))


def read_bertini(lines: list[Line], wishes: Wishes) -> Iterator[Reading] | None:
    """The number of solutions, and then a block of "re im" lines for each, perhaps under its path's number."""
    lines = [line for line in lines if line[1][:1] != COMMENT]
    if len(lines) < 3 or not re.fullmatch(r"\s*[0-9]{1,9}\s*", lines[0][1]) or lines[1][1]:
        return None
    if not all(len(words := text.split()) <= 2 and all(map(_WORD.fullmatch, words)) for _, text in lines):
        return None
    rows, reader = [], ListReader()
    for filled, run in groupby(lines[2:], key=lambda line: bool(line[1])):
        block = [(number, text.split()) for number, text in run]
        if filled and block[0][1] != ["-1"]:
            numbered = len(block[0][1]) == 1
            short = Failure("in a Bertini file, each line of a solution has a real and an imaginary part")
            cells = [_number(words[0], words[1], reader) if len(words) == 2 else short for _, words in block[numbered:]]
            rows.append(Row(cells or [short], block[0][0], block[0][1][0] if numbered else None))
    if not any(isinstance(cell, tuple) for row in rows for cell in row.items):
        return None
    if (count := int(lines[0][1])) != len(rows):
        if count in (wishes.length, len(rows[0].items)):
            return None
        raise InputError(f"line {lines[0][0]}: this Bertini file announces {count} solutions, and holds {len(rows)}")
    return _unknowns(rows, wishes)


def _unknowns(rows: list[Row], wishes: Wishes) -> Iterator[Reading]:
    """Bertini names no unknowns. They are the roots, or else those of our exports, which start with q0, q1, ...."""
    yield Reading(Sheet(rows), ROWS)
    width = len(rows[0].items)
    for degree in range(1, min(wishes.most, width) + 1):
        for kind, name in (("Q", "Q"), ("q", "Q/(u²+1)")):
            if width in (degree, wishes.length - (kind == "q")) and degree + 2 * (kind == "q") <= wishes.most:
                cut = [replace(row, items=row.items[:degree], polynomial=kind) for row in rows]
                note = f"the first {degree} unknowns are read as the coefficients of {name}"
                yield Reading(Sheet(cut), ROWS, (note,))


def read_two_line(lines: list[Line]) -> Iterator[Reading] | None:
    """A label and the real parts on one line, and the signed imaginary parts on the next."""
    filled = [line for line in lines if line[1][:1] not in ("", COMMENT)]
    start = next((at for at, (_, text) in enumerate(filled) if not re.match(r"\s*[^\W\d]", text)), len(filled))
    first, second = ([*plain_spelling(text[:100_000]).split()] for _, text in [*filled[start:], (0, ""), (0, "")][:2])
    if not second or not _are_parts(first, second) or not all(word[0] in "+-" for word in second):
        return None
    if not all(is_real(literal(word)) for word in first[1:] + second):
        return None
    rows, reader = [], ListReader()
    words = [(number, plain_spelling(text).split()) for number, text in filled[start:]]
    at = 0
    while at < len(words):
        (number, first), second = words[at], words[at + 1][1] if at + 1 < len(words) else []
        if _are_parts(first, second):
            rows.append(Row([_number(a, b, reader) for a, b in zip_longest(first[1:], second)], number, first[0]))
        elif re.search(r"[0-9]\.[0-9]|^[0-9+-]", " ".join(first)):
            reason = "this line and the next should be a label with real parts, and as many imaginary parts"
            rows.append(Row([Failure(reason)], number))
        else:
            reader.notes.add(f"line {number} is passed over as text")
        at += 2 if second and (_are_parts(first, second) or second[0][0] in "+-") else 1
    notes = reader.notes | {f"line {number} is passed over as text" for number, _ in filled[:start]}
    if any(re.search(r"[0-9]\.[0-9]{3}.*[0-9]\.[0-9]{3}", text[:1000]) for _, text in filled[:start]):
        return None
    return iter([Reading(Sheet(rows, notes), ROWS)])


def _are_parts(first: list[str], second: list[str]) -> bool:
    return len(first) == len(second) + 1 > 1 and bool(re.fullmatch(r"[0-9]+\*{0,2}", first[0]))
