"""Reading a file of root sets, whatever wrote it. docs/check.md lists the forms."""

import re
from collections.abc import Iterator

from bethecert.algebra.errors import InputError
from bethecert.reading.exports import read_export
from bethecert.reading.numbers import ZERO, Ambiguous, Complex, Unreadable
from bethecert.reading.rows import Nested, parse_row, tidy
from bethecert.reading.sets import Line, RootFile, RootSet, on_line
from bethecert.reading.tables import read_bertini, read_table, read_two_line

LAYOUTS = ("auto", "rows", "pairs", "column")

_LABEL = re.compile(r"\s*([0-9]{1,9}(?:\*{1,2}(?![\^iI])|[:)]|\.(?= +\S)))")
_NAMED = re.compile(r"\s*[^\W\d][\w \[\]()]{0,40}(?::=|[=:])")
_LONG_DECIMAL = re.compile(r"[0-9][.,][0-9]{3,}(?![.,]?[0-9])")


def read_roots(text: str, layout: str = "auto") -> RootFile:
    """The sets in `text`. Raises InputError, naming the line, if something is unreadable or ambiguous."""
    if layout not in LAYOUTS:
        raise InputError(f"unknown layout {layout!r}: choose from {', '.join(LAYOUTS)}")
    text = re.sub(r"^```\w*$", "", text, flags=re.MULTILINE)  # Markdown's fences
    exported, lines = read_export(text), []
    if exported is None:
        lines = list(_without_comments(text))
    found = exported or read_table(lines)
    found = found or (read_bertini(lines) or read_two_line(lines) if layout == "auto" else None)
    found = found or _read_free(lines, layout)
    if not found.sets:
        raise InputError("no roots were found in the input")
    if exported:
        return found
    if layout == "column":
        found.sets = _stacked(found.sets, lines)
    elif layout == "auto" and _may_be_a_column(found, lines):
        raise InputError(
            f"line {found.sets[0].line}: each line has one root, so the lines may be separate solutions or the roots "
            "of one: say --layout rows or --layout column"
        )
    return found


def _without_comments(text: str) -> Iterator[Line]:
    """The lines, but for those that hold a comment alone."""
    inside = False
    for number, line in enumerate(text.split("\n"), 1):
        kept = []
        for piece in re.split(r"(\(\*|\*\))", line):
            if piece in ("(*", "*)") and inside == (piece == "*)"):
                inside = not inside
            elif not inside:
                kept.append(piece)
        content = re.split(r"(?:^|\s)(?:#|%|//|!)", "".join(kept), maxsplit=1)[0]
        if content.strip() or not line.strip():
            yield number, content
    if inside:
        raise InputError("a comment that starts with (* never ends")


def _may_be_a_column(found: RootFile, lines: list[Line]) -> bool:
    texts = dict(lines)
    single = all(len(item.roots) == 1 and item.label is None for item in found.sets)
    bare = all(not re.search(r"[\[{]", texts.get(item.line or 0, "")) for item in found.sets)
    return single and bare and len(found.sets) > 1 and found.length is None


def _stacked(sets: list[RootSet], lines: list[Line]) -> list[RootSet]:
    """One set for each run of lines, with empty lines between the runs."""
    breaks = {number for number, text in lines if not text.strip(" \t,;")}
    stacked: list[RootSet] = []
    previous = 0
    for item in sets:
        if not stacked or not breaks.isdisjoint(range(previous, item.line or 0)):
            stacked.append(RootSet([], item.line))
        stacked[-1].roots.extend(item.roots)
        previous = item.line or 0
    return stacked


def _records(lines: list[Line]) -> Iterator[Line]:
    """The lines, joined where a bracket stays open."""
    pending: list[Line] = []
    depth = 0
    for number, text in lines:
        if pending or text.strip(' \t,;"&'):
            pending.append((number, text))
            depth += sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))
            if depth <= 0:
                yield pending[0][0], "\n".join(text for _, text in pending)
                pending, depth = [], 0
    if pending:
        raise InputError(f"line {pending[0][0]}: a bracket opens here and never closes")


def _read_free(lines: list[Line], layout: str) -> RootFile:
    found = RootFile()
    for number, text in _records(lines):
        label = _LABEL.match(text)
        text = tidy(re.sub(r"\$|\\\\\s*$", "", text[label.end() :] if label else text))
        with on_line(number):
            tree = _tree_or_title(_with_decimal_points(text, found.notes), bool(found.sets), found.notes)
            if tree is None:
                found.notes.add(f"line {number} is passed over as text")
            else:
                found.sets += [RootSet(roots, number, label and label[1]) for roots in _sets(tree, found.notes)]
    found.sets = _without_numbering(found.sets, found.notes)
    if layout in ("pairs", "column"):
        found.sets = [_from_parts(item, layout) for item in found.sets]
    return found


def _with_decimal_points(text: str, notes: set[str]) -> str:
    """Commas are decimal commas if a row has no point and no bracket, and something else separates numbers."""
    inner = len(re.findall(r"(?<=[0-9]),(?=[0-9])", text))
    if not inner or re.search(r"[.(\[{]", text) or re.match(r"\s*[^\W\d]{2}", text):
        return text
    if re.search(r"[0-9ijI][ ;\t]+[^ ;\t]|[ ;\t][±+-]", text.strip()) and inner == text.count(","):
        notes.add("commas between digits are read as decimal commas")
        return text.replace(",", ".")
    if re.search(r"(?<![0-9])0,[0-9]{2}", text):
        raise Ambiguous(
            "a comma may be a decimal comma or a separator: use decimal points, or semicolons between numbers"
        )
    return text


def _tree_or_title(text: str, after_data: bool, notes: set[str]) -> Nested | None:
    """The row's numbers, or None for a title. A line with numbers of its own is never taken for one."""
    named = _NAMED.match(text)
    try:
        tree = parse_row(text[named.end() :] if named else text, notes)
    except Ambiguous:
        raise
    except Unreadable:
        decimals = len(_LONG_DECIMAL.findall(text))
        worded = re.match(r"\W*[^\W\d]", text) or not re.search(r"[0-9\[]", text) or re.search(r"[^\W\d]{4}", text)
        if not worded or decimals > (0 if after_data and not named else 1):
            raise
        return None
    single = len(tree.items) == 1 and not isinstance(tree.items[0], Nested)
    return None if not tree.items or (named and single) else tree


def _sets(tree: Nested, notes: set[str], in_list: bool = False) -> Iterator[list[Complex]]:
    inner = [item for item in tree.items if isinstance(item, Nested)]
    if not inner:
        yield [item for item in tree.items if not isinstance(item, Nested)]
        return
    if len(inner) < len(tree.items):
        raise Unreadable("a list mixes numbers and lists")
    pairs = [item.items for item in inner if len(item.items) == 2 and all(_is_real(part) for part in item.items)]
    if len(pairs) == len(inner) and in_list and len(inner) > 1:
        notes.add("each innermost [a, b] is read as two real roots; write a+bi, or use JSON, for a complex root")
    for item in inner:
        yield from _sets(item, notes, True)


def _is_real(item: Complex | Nested) -> bool:
    return not isinstance(item, Nested) and item[1] is ZERO


def _without_numbering(sets: list[RootSet], notes: set[str]) -> list[RootSet]:
    """Drop a first column that counts the rows."""

    def counts_from(start: int) -> bool:
        firsts = [(at, item.roots[0]) for at, item in enumerate(sets, start) if not item.label and len(item.roots) > 1]
        whole = all(real.value == at and real.place == 0 and imag is ZERO for at, (real, imag) in firsts)
        return whole and len(firsts) == sum(not item.label for item in sets) > 0

    if len(sets) < 2 or not (counts_from(1) or counts_from(0)):
        return sets
    notes.add("the first column counts the rows, and is not read as a root")
    return [item if item.label else RootSet(item.roots[1:], item.line, str(item.roots[0][0].value)) for item in sets]


def _from_parts(item: RootSet, layout: str) -> RootSet:
    """A row of real and imaginary parts in turn. In a column, a row may also be one complex number."""
    if layout == "column" and len(item.roots) == 1:
        return item
    if len(item.roots) % 2 or not all(map(_is_real, item.roots)) or (layout == "column" and len(item.roots) > 2):
        raise InputError(f"line {item.line}: with --layout {layout}, this line should be real and imaginary parts")
    return item._replace(roots=[(a[0], b[0]) for a, b in zip(item.roots[::2], item.roots[1::2], strict=True)])
