"""Picking the roots out of named values, which leaves a tree of plain lists."""

import re
from dataclasses import replace

from bethecert.reading import field_names as names
from bethecert.reading.fields.stated_chain import StatedChain
from bethecert.reading.nodes import (
    NAN,
    Deferred,
    Failure,
    Group,
    Node,
    Record,
    Word,
    are_numbers,
    from_parts,
    is_integer,
    is_real,
    leaves,
    real_part,
)
from bethecert.reading.root_sets import Wishes
from bethecert.reading.syntax.grammar import literal
from bethecert.reading.syntax.list_reader import ListReader
from bethecert.reading.written_numbers import ZERO

_LISTED = re.compile(r"\[(?![^\[\]]*(?:\+/-|±) *[0-9.]+e-[0-9]+\])|(?<![a-z}^_])\{")

Places = tuple[int | None, ...]
"""Where in a record a root is, or its two parts."""
Parsed = list[tuple[Places, Node]]


class Picker:
    """Takes the fields that the user selects, or those with one `stem`, or else the likeliest.

    It learns the `rivals` of what it takes, the names that it `left`, and the N, chain and convention that are stated.
    """

    def __init__(self, reader: ListReader, wishes: Wishes, stem: str | None = None) -> None:
        self.reader, self.wishes, self.stem = reader, wishes, stem
        self.rivals: dict[str, None] = {}
        self.taken: dict[str, None] = {}
        self.left: dict[str, None] = {}
        self.length: int | None = None
        self.convention: str | None = None
        self.stated = StatedChain()
        self._seen: set[tuple[str, ...]] = set()

    def plain(self, node: Node, line: int | None = None) -> Node | None:
        """The node with no Record and no text in it, or None if it holds nothing that could be a root."""
        if isinstance(node, Deferred):
            node = node.load()
        if isinstance(node, str):
            node = self.reader.cell(node, line)
        if isinstance(node, Record):
            return self._record(node, node.line or line)
        if not isinstance(node, Group) or are_numbers(node.items):
            return node
        items: list[Node] = []
        for item in node.items:
            if isinstance(item, str) and (number := literal(item)):
                items.append(number)
                continue
            found = self.plain(item, node.line or line)
            if isinstance(item, str) and isinstance(found, Group) and found.bare and "±" in item:
                items += found.items
            elif found is not None:
                items.append(found)
        return Group(items, node.line, node.label, node.bare, node.upright, beside=node.beside) if items else None

    def _record(self, record: Record, line: int | None) -> Node | None:
        self._learn(record)
        heads, values = record.names, record.values
        if (found := names.coefficients(heads)) is not None and not self.wishes.select:
            items = [self.plain(values[at], line) or NAN for at in found]
            return Group(items, line, record.label, polynomial="q" if "c" in heads else "Q")
        roots = self._selected(record)
        parsed = [(root, node) for root in roots if (node := self._root(record, root, line)) is not None]
        parsed = _without_words(parsed, record)
        used = {at for root, _ in parsed for at in root}
        if heads not in self._seen and any(isinstance(x, tuple) for _, node in parsed for x in leaves(node)):
            self._seen.add(heads)
            chosen = {at for root in roots for at in root} if record.table else used
            for at, head in enumerate(heads):
                (self.taken if at in chosen else self.left)[head] = None
        if not parsed:
            return _empty(record, line) if record.table else None
        tree = self._joined(record, parsed, used, line)
        nameless = (self.plain(values[at], line) for at, head in enumerate(heads) if not head and at not in used)
        beside = () if self.wishes.select else [x for node in nameless for x in leaves(node) if _needs_reason(x)]
        if not beside:
            return tree
        if not all(map(is_real, beside)):
            return Group([Failure("a complex number with no name stands beside the roots: name or remove it")], line)
        tree = tree if isinstance(tree, Group) else Group([tree], line)
        return replace(tree, beside=tree.beside + tuple(map(real_part, beside)))

    def _joined(self, record: Record, parsed: Parsed, used: set[int | None], line: int | None) -> Node:
        """One tree of the fields that hold roots."""
        heads, values = record.names, record.values
        keys = {head: _key(values[at]) for at, head in enumerate(heads) if at not in used} if len(parsed) == 1 else None
        label = record.label or next((_key(v) for h, v in zip(heads, values, strict=True) if _labels(h, v)), None)
        if len(parsed) == 1 and isinstance(node := parsed[0][1], Group):
            head = heads[parsed[0][0][-1] or 0]
            upright = node.upright or (head == "roots" and any(isinstance(item, Group) for item in node.items))
            return replace(node, label=node.label or label or (None if record.table else head), upright=upright)
        if len(parsed) == 1 and len(parsed[0][0]) == len(heads) == 2 and not record.table:
            return parsed[0][1]  # {"re": ..., "im": ...}
        items: list[Node] = []
        for root, node in parsed:
            if isinstance(node, Group) and node.bare and (record.table or len(node.items) != 2 or _mirrored(node)):
                items += node.items
            else:
                items.append(
                    replace(node, label=node.label or heads[root[-1] or 0]) if isinstance(node, Group) else node
                )
        single = len(items) == 1 and not (record.table and names.analysed(heads[parsed[0][0][-1] or 0]).number)
        return Group(items, line, label, upright=single, keys=keys if single else None)

    def _selected(self, record: Record) -> tuple[Places, ...]:
        heads = record.names
        if record.table and {"magnons", "convention", "hamiltonian"} <= set(heads) and "re1" not in heads:
            return ()  # our own CSV for M = 0, whose momentum is no root
        listed = tuple(_is_listed(value) for value in record.values)
        if self.wishes.select:
            at = [at for at, head in enumerate(heads) if self.wishes.selects(head, at + 1 if record.table else None)]
            inner = [] if at else [at for at, value in enumerate(record.values) if not heads[at] or _has_names(value)]
            return names.paired([names.analysed(heads[place]) for place in at or inner], at or inner)
        selection = names.select(heads, listed, self.wishes.convention, self.stem)
        self.rivals.update(dict.fromkeys(selection.rivals))
        return selection.roots

    def _root(self, record: Record, root: Places, line: int | None) -> Node | None:
        cells = [None if at is None else record.values[at] for at in root]
        if all(cell is None or cell == "" for cell in cells):
            return None
        inner = self
        if len(root) == 1 and self.wishes.select and self.wishes.selects(record.names[root[0] or 0], None):
            inner = Picker(self.reader, self.wishes._replace(select=()))
            inner.stated = self.stated
        nodes = [(ZERO, ZERO) if cell is None or cell == "" else inner.plain(cell, line) for cell in cells]
        return nodes[0] if len(nodes) == 1 else _zipped(*nodes)

    def _learn(self, record: Record) -> None:
        self.stated.learn(record)
        for head, value in zip(record.names, record.values, strict=True):
            if head in ("length", "Length") and isinstance(value, str) and re.fullmatch("[0-9]{1,9}", value):
                self.length = int(value)
            elif head in ("convention", "Convention") and isinstance(value, str | Word):
                self.convention = _key(value) or self.convention


def _is_listed(value: Node) -> bool:
    if isinstance(value, str):
        return ("[" in value or "{" in value) and bool(_LISTED.search(value))
    return isinstance(value, Record | Deferred) or (isinstance(value, Group) and not (value.bare and _mirrored(value)))


def _mirrored(group: Group) -> bool:
    """Whether it may come from one ±."""
    if len(group.items) != 2 or not are_numbers(group.items):
        return False
    (a, b), (c, d) = ((real.value, imag.value) for real, imag in group.items)
    return (c, d) in ((-a, -b), (a, -b)) and (a, b) != (c, d)


def _has_names(value: Node) -> bool:
    value = value.load() if isinstance(value, Deferred) and value.nested else value
    items = value.items if isinstance(value, Group) else []
    return isinstance(value, Record) or any(_has_names(item) for item in items if not isinstance(item, tuple | str))


def _zipped(real: Node | None, imag: Node | None) -> Node:
    """Numbers from their parts, or lists of numbers from lists of parts."""
    if not (isinstance(real, Group) or isinstance(imag, Group)):
        return from_parts(real, imag)
    if not (isinstance(real, Group) and isinstance(imag, Group)) or len(real.items) != len(imag.items):
        return Group([Failure("the real and the imaginary parts differ in number")])
    return replace(real, items=list(map(_zipped, real.items, imag.items)))


def _key(value: Node) -> str:
    if isinstance(value, tuple):
        number = value[0].value
        return str(number) if is_integer(value) else f"{number.numerator:x}/{number.denominator:x}"
    if isinstance(value, Group) and value.bare:
        return " ".join(map(_key, value.items[:8]))
    return value if isinstance(value, str) else value.text if isinstance(value, Word) else ""


def _labels(head: str, value: Node) -> bool:
    return (head in ("", "label", "no") or names.is_key(head)) and (isinstance(value, str | Word) or is_integer(value))


def _empty(record: Record, line: int | None) -> Group:
    """A row of a table with no root in it: the vacuum if it says so, and else a failure."""
    vacuum = any(h in ("magnons", "M") and v == "0" for h, v in zip(record.names, record.values, strict=True))
    return Group([] if vacuum else [NAN], line, record.label)


def _needs_reason(node: Node) -> bool:
    """Whether it is a number, and no index."""
    return isinstance(node, tuple) and not (is_integer(node) and node[0].value >= 0)


def _without_words(parsed: Parsed, record: Record) -> Parsed:
    """Under names that we do not know, drop words and lists of words."""
    if len(parsed) < 2 or all(isinstance(node, tuple) for _, node in parsed):
        return parsed

    def is_text(root: Places, node: Node) -> bool:
        head, value = record.names[root[-1] or 0], record.values[root[-1] or 0]
        if names.analysed(head).number or names.is_root(head) or isinstance(node, tuple) or node is NAN:
            return False
        if isinstance(value, str):
            return not re.search(r"[0-9][.,][0-9]|^[\[({+-]", value)
        return all(isinstance(item, Word) for item in leaves(node))

    return [(root, node) for root, node in parsed if not is_text(root, node)] or parsed
