"""A text of no fixed format as a document: its statements as trees, in each way that the text can be read."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from bethecert.algebra.errors import InputError
from bethecert.reading.nodes import NAN, Group, Node, Pair, Record, Word
from bethecert.reading.root_sets import Line
from bethecert.reading.spelling import plain_spelling
from bethecert.reading.syntax.headers import Header, with_tables
from bethecert.reading.syntax.lines import COMMENT, statements, unlabelled
from bethecert.reading.syntax.list_reader import ListReader

_PYTHON_SUM = re.compile(r"(?<=[0-9.])\+-(?=[0-9.][0-9.eE+-]{0,60}+ ?\*?[ijI])")
_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_FULL_STOP = re.compile(r"(?<=[^0-9.])\.$|(?<=[0-9]{2})\.$")
_LONG_JSON = 100_000


class Statement(NamedTuple):
    """A tree, or None for a gap. If it has a `text`, it may yet turn out to be a title or a remark."""

    node: Node | None
    line: int | None = None
    text: str | None = None


class Dialect(NamedTuple):
    """One way to read what is ambiguous in the text itself.

    tight: `a -bi` is one root. minus: `a+-bi` is a − bi, and not a ± bi. matrix: a line break inside a bracket
    starts a row.
    """

    tight: bool = False
    minus: bool = False
    matrix: bool = False


@dataclass
class Document:
    """Statements, the reader for any text that is left in them, and the fields of Dialect that made a difference.

    If a line was taken for a header, `headless` reads the text again with none.
    """

    statements: list[Statement]
    reader: ListReader = field(default_factory=ListReader)
    forks: dict[str, int] = field(default_factory=dict)
    headless: "Callable[[], Document] | None" = None


def read_document(written: list[Line], dialect: Dialect, headless: bool = False) -> Document:
    """The lines as a document. `forks` gives the first line at which each other dialect would differ."""
    document, lines = Document([], ListReader(dialect.tight)), written
    if dialect.minus:
        lines = [(number, _PYTHON_SUM.sub("-", text)) for number, text in lines]
    elif fork := next((number for number, text in lines if "+-" in text and _PYTHON_SUM.search(text)), None):
        document.forks["minus"] = fork
    for free, run in groupby(lines if headless else with_tables(lines), key=lambda item: type(item) is tuple):
        if free:
            document.statements += _free(list(run), dialect, document)  # type: ignore[arg-type]
            continue
        for item in run:
            if isinstance(item, Header):
                document.headless = lambda: read_document(written, dialect, headless=True)
                if all(map(str.isdigit, item.names)):
                    document.reader.notes.add("a first row that counts 0, 1, ... is read as a header")
            document.statements.append(Statement(item if isinstance(item, Group | Record) else None))
    return document


def _free(lines: list[Line], dialect: Dialect, document: Document) -> Iterator[Statement]:
    reader = document.reader
    for number, text in statements(_with_decimal_points(lines, reader.notes)):
        if not text.strip(' \t,;"&') or text[0] == COMMENT:
            if text[:1] != COMMENT or re.search(r"\w", text):
                yield Statement(None, number, "" if text[:1] == COMMENT else None)
            continue
        if (len(text) > _LONG_JSON or text.startswith('{"')) and (tree := json_tree(text)) is not None:
            yield Statement(tree, number)
            continue
        label, text = unlabelled(text)
        if "\n" in text and text.count("[") == 1 and not re.search(r"[,;(] *\n|[{]", text):
            document.forks.setdefault("matrix", number)
            text = text.replace("\n", ";\n") if dialect.matrix else text
        plain = plain_spelling(text).strip()
        node = reader.line(_FULL_STOP.sub("", plain) if plain[-1:] == "." else plain, number)
        if reader.joiner.wavered:
            document.forks.setdefault("tight", number)
        node.label = label
        if isinstance(node, Group) and re.fullmatch(r"\[ +[^ ,]+\]", plain):  # padded, as in a printed column vector
            node.upright = True
        if isinstance(node, Group) and len(node.items) == 1 and isinstance(node.items[0], Pair) and ", " in plain:
            document.forks.setdefault("pair", number)
        yield Statement(node, number, plain)


def _with_decimal_points(lines: list[Line], notes: set[str]) -> list[Line]:
    """Commas are decimal commas if no row has a decimal point, and something else separates the numbers."""
    rows = [(number, text) for number, text in lines if re.match(r"\W*[0-9]", text) and text[0] != COMMENT]
    commas = [(number, text) for number, text in rows if _COMMA.search(text) and "." not in unlabelled(text)[1]]
    if not commas or any(re.search(r"[0-9]\.[0-9]{2}(?![0-9]*\.)", text) for _, text in rows):
        return lines
    telling = next((number for number, text in commas if re.search(r"(?<![0-9])0,[0-9]{2}|,[0-9]{4}", text)), None)
    if any(re.search(r"[0-9],[0-9]++(?:[eE][+-]?[0-9]+)?[ij]?,[0-9+-]", text) for _, text in commas):
        if telling and not any("/" in text for _, text in commas):
            raise InputError(
                f"line {telling}: a comma may be a decimal comma or a separator: use decimal points, or semicolons "
                "between numbers"
            )
        return lines
    spaced = any(re.search(r"[0-9ijI][ ;\t]+[^ ;\t]|[ ;\t][±+-]", text.strip()) for _, text in commas)
    if not telling and (not spaced or any(re.search(r"[(\[{/]", text) for _, text in commas)):
        return lines
    notes.add("commas between digits are read as decimal commas")
    return [(number, _COMMA.sub(".", text)) for number, text in lines]


def json_tree(text: str) -> Node | None:
    """The tree of a JSON array or object, or None if the text is none. Numbers stay text."""
    if not re.match(r"\s*[\[{]", text):
        return None
    try:
        content = json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_Object)
    except ValueError:
        return None
    return _tree(content)


class _Object(list[tuple[str, Any]]):
    pass


def _tree(content: Any) -> Node:
    if isinstance(content, str):
        return content
    if isinstance(content, _Object):
        return Record(tuple(name for name, _ in content), [_tree(value) for _, value in content])
    if isinstance(content, list):
        return Group([item if isinstance(item, str) else _tree(item) for item in content])
    return NAN if content is None else Word(str(content).lower())
