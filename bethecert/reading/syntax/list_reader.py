"""From text to a tree of numbers, lists and named values."""

import re
from typing import Any

from bethecert.reading.input_limits import check_depth
from bethecert.reading.nodes import Failure, Group, Node, Pair, Record, Word, is_integer, is_real, real_part
from bethecert.reading.spelling import plain_spelling
from bethecert.reading.syntax.grammar import literal, literals, parse
from bethecert.reading.syntax.terms import FLAT, Bracket, Joiner, Term, split_at
from bethecert.reading.written_numbers import Unreadable

_ONE_VALUE = re.compile(r"(?:^| )(?:E|[Ee]nergy|residual|[Dd]elta|Δ)$")
_ONE_INTEGER = re.compile(r"(?i)(?:^| )(?:[klmns]|length|sites|magnons|momentum|index|id)$")
_ROW_ENDS = ("\\\\", "\\cr")


class ListReader:
    """Reads pieces of text in one way, and keeps `notes` on readings that the user should know of."""

    def __init__(self, tight: bool = False) -> None:
        self.joiner = Joiner(tight)
        self.notes: set[str] = set()
        self._offset: int | None = None

    def line(self, text: str, number: int | None) -> Group | Record:
        """A Group or a Record, for text that is spelled plainly and starts on this line."""
        if numbers := literals(text):
            return Group(numbers, number, bare=True)
        check_depth(text, number)
        self._offset = None if number is None else number - 1
        try:
            return self._contents(parse(text))
        except Unreadable as error:
            return Group([Failure(str(error))], number, bare=True)

    def cell(self, text: str, number: int | None) -> Node:
        """What a cell of a table holds: a number as a rule, or a list of them."""
        if found := literal(text):
            return found
        text = plain_spelling(text).strip()
        if "." not in text and text.count(",") <= 2 and not re.search(r"[\[({]", text):
            text = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)
        node = self.line(text + ",", number)
        return node.items[0] if isinstance(node, Group) and len(node.items) == 1 else node

    def _contents(self, bracket: Bracket) -> Group | Record:
        """The rows of a matrix, or the one row of a list."""
        opener, pieces, start = bracket
        line = None if self._offset is None else self._offset + start
        rows = split_at(pieces, (*_ROW_ENDS, ";") if opener[-1:] == "[" else _ROW_ENDS)
        if len(rows) == 1:
            return self._row(pieces, opener, line)
        parsed = [self._row(row, opener, line) for row in rows if row]
        column = [row.items[0] for row in parsed if isinstance(row, Group) and len(row.items) == 1]
        if len(column) == len(parsed):
            return Group(column, line, bare=not opener)
        return parsed[0] if len(parsed) == 1 else Group(parsed, line)

    def _row(self, pieces: list[Any], opener: str, line: int | None) -> Group | Record:
        marks = [piece for piece in pieces if isinstance(piece, str)]
        delimited = bool(marks) or opener == "("
        typeset = any(mark[0] == "&" for mark in marks)
        fields: list[tuple[str, list[Node]]] = [("", [])]
        cell: list[Term] = []
        for piece in (*pieces, ","):
            if isinstance(piece, Term):
                cell.append(self._opened(piece, typeset) if isinstance(piece.value, Bracket) else piece)
                continue
            for term in self.joiner.cell(cell, delimited, bool(opener)) if len(cell) > 1 else cell:
                fields[-1][1].extend(term.value if isinstance(term.value, list) else [term.value])
            if getattr(piece, "type", "") == "NAME":
                items, words = fields[-1][1], [piece.rstrip(":=-><").strip()]
                while len(words) <= len(cell) and items and isinstance(last := items[-1], Word):
                    words.append(last.text)
                    items.pop()
                fields.append((" ".join(reversed(words)), []))
            cell = []
        if len(fields) == 1:
            return Group(fields[0][1], line, bare=not opener, upright="matrix" in opener)
        return _record(fields, line)

    def _opened(self, term: Term, typeset: bool) -> Term:
        """Parentheses around one number only group it, and around two real numbers they make a complex one."""
        opener, pieces, start = term.value
        if opener == FLAT:
            term.value = Group(pieces, None if self._offset is None else self._offset + start)
            return term
        term.value = node = self._contents(term.value)
        if not isinstance(node, Group) or not node.items:
            return term
        if len(opener) > 1 and len(node.items) == 1 and isinstance(inner := node.items[0], Group | Record):
            term.value = inner  # array([...])
            if isinstance(inner, Group):
                inner.upright |= node.upright
        elif opener == "(" or (opener == "{" and typeset):
            if not all(isinstance(item, tuple | Failure) for item in node.items) or isinstance(pieces[-1], str):
                return term
            if len(node.items) == 1 or (len(pieces) <= 2 and pieces[-1].sign == "±"):
                symbolic = any(getattr(piece, "shape", "") == "symbol" for piece in pieces)
                term.value, term.shape = node.items, "symbol" if symbolic else "("
            elif len(node.items) == 2 and all(map(is_real, node.items)):
                term.value, term.shape = [Pair((real_part(node.items[0]), real_part(node.items[1])))], "("
            elif len(node.items) == 2 and not any(isinstance(item, tuple) and not is_real(item) for item in node.items):
                term.value = [item for item in node.items if isinstance(item, Failure)]
            if isinstance(term.value, list) and isinstance(term.value[0], Failure):
                term.value = term.value[0]
        return term


def _counts(name: str, item: Node) -> bool:
    """Whether it is a count, and not the first of several roots: k = 0, 1.2 may be a list of momenta."""
    return isinstance(item, tuple) and is_integer(item) and (name.isupper() or len(name) > 1 or item[0].value != 0)


def _record(fields: list[tuple[str, list[Node]]], line: int | None) -> Record:
    """A name covers all up to the next name, unless it is of such a thing as the energy, which is one number."""
    loose, named = fields[0][1], []
    for name, items in fields[1:]:
        if len(items) > 1 and (_ONE_VALUE.search(name) or (_ONE_INTEGER.search(name) and _counts(name, items[0]))):
            loose += items[1:]
            del items[1:]
        named.append((name, items))
    filled = [(name, items) for name, items in (("", loose), *named) if items]
    values = [items[0] if len(items) == 1 else Group(items, line, bare=True) for _, items in filled]
    return Record(tuple(name for name, _ in filled), values, line)
