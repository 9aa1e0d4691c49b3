"""The roots in bethecert's own text, JSON, Mathematica and LaTeX output. Its CSV is an ordinary table."""

import json
import re
from typing import Any

from bethecert.algebra.errors import InputError
from bethecert.reading.numbers import Complex, Unreadable, parse_real
from bethecert.reading.rows import Nested, parse_row, tidy
from bethecert.reading.sets import RootFile, RootSet, on_line
from bethecert.results import FORMAT_VERSION

_FIRST_LINE = re.compile(r"^(#|%|\(\*) bethecert (solutions|check)", re.MULTILINE)


def read_export(text: str) -> RootFile | None:
    """The file's roots, or None if it is not one of these exports."""
    if start := re.match(r'(?:[ \t]*+(?:(?:#|//).*)?\n)*+(?=\s*(\[\s*)?\{\s*")', text):
        return _json(text[start.end() :])
    first = _FIRST_LINE.search(text)
    if first is None:
        return None
    length = re.search(r'(?:N =|"Length" ->) ([0-9]{1,9})', text)
    convention = re.search(r'(?:^[#%] convention |"Convention" -> ")(\w+)', text, re.MULTILINE)
    found = RootFile(length=int(length[1]) if length else None, convention=convention[1] if convention else None)
    if state := re.search(r"^\[\n([^\[\]]*)\]", text, re.MULTILINE):
        found.sets.append(_row(state[1], text.count("\n", 0, state.start()) + 1, None))
        return found
    for number, line in enumerate(text[first.start() :].split("\n"), text.count("\n", 0, first.start()) + 1):
        if first[2] == "check":
            if row := re.match(r" *([0-9]+) +\S+ +(?:regular|\w+_singular)(?: +\S+){3}(.*)", line):
                found.sets.append(_row(row[2], number, row[1]))
        elif first[1] == "(*" and (roots := re.search(r'"Roots" -> \{([^{}]*)\}', line)):
            found.sets.append(_row(roots[1], number, None))
        elif first[1] == "#" and line.strip(" \t|") and not line.startswith("#"):
            head, bar, cells = line.partition("|")
            found.sets.append(_row(cells if bar else line, number, head.split()[0] if bar and head.strip() else None))
        elif first[1] == "%" and (row := re.fullmatch(r"([0-9]+\**)? ?(?:&[^&]*){3}&([^&]*)\\\\", line.strip())):
            more = _row(re.sub(r"\$\{|\}\$", "", row[2]), number, row[1])
            if row[1] or not found.sets:
                found.sets.append(more)
            else:
                found.sets[-1].roots.extend(more.roots)
    return found


def _row(text: str, number: int, label: str | None) -> RootSet:
    with on_line(number):
        items = parse_row(tidy(text), set()).items
        roots = [item for item in items if not isinstance(item, Nested)]
        if len(roots) < len(items):
            raise Unreadable("a list stands where a root should")
        return RootSet(roots, number, label)


def _json(text: str) -> RootFile:
    try:
        content = json.loads(text, parse_float=str, parse_int=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the input starts like JSON, and is not: {error}") from None
    head = content if isinstance(content, dict) else {}
    version = str(head.get("version")).removesuffix(".0")
    if str(head.get("format")).startswith("bethecert") and version not in map(str, range(FORMAT_VERSION + 1)):
        raise InputError(f"the input has format version {version[:20]}, which is newer than this bethecert")
    items = head.get("solutions", head.get("results", [head])) if head else content
    if not isinstance(items, list) or not all(isinstance(item, dict) and "roots" in item for item in items):
        raise InputError('this JSON holds no roots: it needs "solutions", or objects with "roots"')
    length, convention = (head.get(key, items[0].get(key) if items else None) for key in ("length", "convention"))
    found = RootFile(convention=None if convention is None else str(convention))
    found.length = int(str(length)) if re.fullmatch("[0-9]{1,9}", str(length)) else None
    for index, item in enumerate(items, 1):
        try:
            if item["roots"] is not None:
                found.sets.append(RootSet([_json_root(root) for root in _listed(item["roots"])], None))
        except Unreadable as error:
            raise InputError(f"solution {index}: {error}") from None
    return found


def _listed(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise Unreadable("the roots are not a list")
    return value


def _json_root(root: Any) -> Complex:
    if isinstance(root, list) and len(root) == 2 and all(isinstance(part, str) for part in root):
        return parse_real(root[0]), parse_real(root[1])
    items = parse_row(tidy(root), set()).items if isinstance(root, str) else []
    if len(items) != 1 or isinstance(items[0], Nested):
        raise Unreadable("a root is neither a number nor a pair [re, im]")
    return items[0]
