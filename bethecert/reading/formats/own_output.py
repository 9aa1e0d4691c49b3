"""The roots in bethecert's own text, JSON, Mathematica and LaTeX output. Its CSV is an ordinary table."""

import json
import re
from collections.abc import Iterator
from typing import Any

from bethecert.algebra.chains.chain import HEISENBERG, Chain, chain_from_json
from bethecert.algebra.errors import InputError
from bethecert.reading.input_limits import check_count, check_exponents, check_lines
from bethecert.reading.nodes import NAN, Failure, Group, Node, Word, are_numbers, failure_of, from_parts
from bethecert.reading.root_sets import RootFile, RootSet
from bethecert.reading.syntax.list_reader import ListReader
from bethecert.results.vocabulary import CHAIN_VERSION

_FIRST_LINE = re.compile(r"^(#|%|\(\*) bethecert (solutions|check)", re.MULTILINE)
_JSON_START = re.compile(r'(?:[ \t]*+(?:(?:#|//|```).*)?\n)*+(?=\s*+(?:\[\s*+)?\{\s*+")')
_HEAD = 100_000

Written = tuple[list[Any], int | None, str | None]
"""A set's roots as text, its line and its label."""


def read_export(text: str) -> RootFile | None:
    """The file's roots, or None if it is not one of these exports."""
    head = text[:_HEAD]
    if (start := _JSON_START.match(head)) and re.search(r'"format":\s*"bethecert', head + text[-_HEAD:]):
        return _json(text[start.end() :].rstrip().removesuffix("```"))
    first = _FIRST_LINE.search(head)
    if first is None:
        return None
    check_lines(text)
    length = re.search(r'(?:N =|"Length" ->) ([0-9]{1,9})', head[first.start() :])
    convention = re.search(r'(?:^[#%] convention |"Convention" -> ")(\w+)', head, re.MULTILINE)
    file = RootFile(length=int(length[1]) if length else None, convention=convention[1] if convention else None)
    file.chain = HEISENBERG
    if chain := re.search(r'(?:^[#%] chain: |"Chain" -> ")([^"\n]*)', head, re.MULTILINE):
        given = dict(re.findall(r"--(delta|twist|fields) (\S+)", chain[1]))
        file.chain = Chain(**given, open="--open" in chain[1])
    lines = enumerate(text.split("\n"), 1)
    rows = _report(lines) if first[2] == "check" else {"#": _listing, "%": _latex, "(*": _mathematica}[first[1]](lines)
    return _filled(file, rows, text)


def _filled(file: RootFile, rows: Iterator[Written], text: str) -> RootFile:
    kept, count = [], 0
    for row in rows:
        kept.append(row)
        check_count(count := count + max(1, len(row[0])), "roots or more")
    check_exponents(text)
    reader = ListReader()
    for cells, line, label in kept:
        nodes = [_root(cell, reader) for cell in cells]
        roots = [root for node in nodes for root in (node.items if isinstance(node, Group) else [node])]
        if are_numbers(roots):
            file.sets.append(RootSet(roots, line, label))
            continue
        wrong = next(root for root in roots if not isinstance(root, tuple))
        reason = failure_of(wrong).reason if isinstance(wrong, Failure | Word) else "a list stands where a root should"
        file.sets.append(RootSet([], line, label, reason))
    return file


def _root(cell: Any, reader: ListReader) -> Node:
    if isinstance(cell, list) and len(cell) == 2 and all(isinstance(part, str) for part in cell):
        return from_parts(*(reader.cell(part, None) for part in cell))
    return reader.cell(cell, None) if isinstance(cell, str) else NAN


def _words(text: str) -> list[str]:
    return re.sub(r"(?<=\S) ([+±-]) ", r"\1", text).replace(", ", " ").split()


def _listing(lines: Iterator[tuple[int, str]]) -> Iterator[Written]:
    """A row for each solution, or the roots of one state between brackets."""
    for number, line in lines:
        if line.strip() == "[":
            cells: list[str] = []
            for _, more in lines:
                if more.strip() == "]":
                    break
                cells += _words(more.rstrip(", "))
            yield cells, number, None
        elif re.match(r"\s*[0-9].*\|", line) or re.match(r"[^#]*\|.*[0-9]", line):
            head, _, roots = line.rpartition("|")
            yield _words(roots), number, next(iter(head.split()), None)
        elif re.search(r"[0-9]\.[0-9]{3}|^\W*[0-9]", line) and not line.lstrip().startswith("#"):
            yield _words(line), number, None


def _report(lines: Iterator[tuple[int, str]]) -> Iterator[Written]:
    """The refined roots of the accepted sets. The others have none."""
    for number, line in lines:
        if row := re.match(r" *([0-9]+) +\S+ +(?:regular|limit|\w+_singular)(?: +\S+){3}([^(]*)", line):
            yield _words(row[2]), number, row[1]


def _mathematica(lines: Iterator[tuple[int, str]]) -> Iterator[Written]:
    for number, line in lines:
        for roots in re.finditer(r'"Roots" -> \{([^{}]*+)(\}?)', line):
            cells = [cell for cell in roots[1].split(",") if cell.strip()]
            yield cells if roots[2] else [None], number, None


def _latex(lines: Iterator[tuple[int, str]]) -> Iterator[Written]:
    """The roots are in the last cell, and go on in rows that have nothing else. Long ones have a line each."""
    last: Written | None = None
    for number, line in lines:
        if label := re.match(r"\s*\\solution\{([^{}]*)\}", line):
            yield from [last] if last else []
            last = [], number, label[1]
        elif last and (root := re.match(r"\s*\\betheroot\{(.*)", line)):
            last[0].append(root[1].rstrip().removesuffix("}").replace("\\allowbreak ", ""))
        cells = [cell.strip() for cell in line.strip().removesuffix("\\\\").split("&")]
        if len(cells) < 3 or "\\endhead" in line or line.lstrip().startswith("%"):
            continue
        roots = [cell for cell in re.split(r"(?<!\\),", cells[-1]) if cell.strip()]
        if last and not any(cells[:-1]):
            last[0].extend(roots)
            continue
        yield from [last] if last else []
        last = roots, number, cells[0] or None
    yield from [last] if last else []


def _json(text: str) -> RootFile:
    check_count(text.count('"], ["') + text.count('"],["'), "roots")
    try:
        content = json.loads(text, parse_float=str, parse_int=str)
    except ValueError as error:
        raise InputError(f"the input starts like JSON, and is not: {error}") from None
    head = content[0] if isinstance(content, list) else content
    version = str(head.get("version")).removesuffix(".0")
    if version not in map(str, range(CHAIN_VERSION + 1)):
        raise InputError(f"the input has format version {version[:20]}, which is newer than this bethecert")
    holders = list(_holders(content))
    if not holders and "solutions" not in head:
        raise InputError('this JSON holds no roots: it needs "solutions", or objects with "roots"')
    length, convention = (head.get(key, holders[0].get(key) if holders else None) for key in ("length", "convention"))
    file = RootFile(convention=None if convention is None else str(convention))
    file.length = int(float(length)) if re.fullmatch(r"[0-9]{1,9}(?:\.0)?", str(length)) else None
    file.chain = chain_from_json(head["chain"]) if "chain" in head else HEISENBERG
    listed = (item["roots"] for item in holders if item["roots"] is not None or "verdict" not in item)
    return _filled(file, ((roots if isinstance(roots, list) else [None], None, None) for roots in listed), text)


def _holders(content: Any) -> Iterator[dict[str, Any]]:
    """The objects with roots, but not those that a report of `check` adds to the user's."""
    if isinstance(content, dict) and "roots" in content:
        yield content
    elif isinstance(content, dict):
        for key, value in content.items():
            yield from _holders(value) if key != "missing" else ()
    elif isinstance(content, list):
        for item in content:
            yield from _holders(item)
