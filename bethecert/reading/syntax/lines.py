"""From text to logical lines: comments go, and what a program wrapped for the screen is joined again."""

import re
from collections.abc import Iterator
from itertools import accumulate

from bethecert.algebra.errors import InputError
from bethecert.reading.input_limits import check_depth
from bethecert.reading.root_sets import Line

COMMENT = "\0"
"""Starts a line that was a comment alone. It is kept, since it may be a header."""
PAGE = COMMENT + "\f"
"""Stands for a form feed, which ends each sheet of a workbook. No header holds past it."""

_COMMENT = re.compile(r"(?:^|\s)(?:#(?!N/A|[A-Z/0]{3,5}[!?])|%(?![0-9]+ =|(?:i|pi|e)\b(?! [a-z]{2}))|//|!)")
_PROMPT = re.compile(r"\s*+(?:\(%o[0-9]+\)|\[[0-9]+,?\](?= +[+-]?[0-9])|[*•] |- (?=\[[^±/]*$))")
_LABEL = re.compile(
    r"\s*+(?:([0-9]{1,9}(?:\*{1,2}(?=[\s,;&±+-])(?!\s*[iI]\b)|\)|\.(?= +[^\s+-]| -[0-9])|:(?![0-9]{2}:)))"
    r"|\(([0-9]{1,4})\)(?=\s))"
)
_BRACKET = re.compile(r"[][(){}]")
_SPACER = re.compile(r"[\[⎢] {2,}[\]⎥]|(?: +\[,[0-9]+\])+")  # SymPy's empty rows, and R's column numbers
_BROKEN = re.compile(r"(?:(?<![\\ ])\\|(?<=[,;+*-] )\\|(?<=[ ,;])\.\.\.)$")
_COLUMNS = re.compile(r"\s*Columns? ([0-9]+)(?: (?:through|and|to) [0-9]+)?:?\s*")
_SCALE = re.compile(r"\s*(1\.0+e[+-][0-9]+) \*\s*")
_UNSCALED = re.compile(r"(?<![\w.])[0-9]+\.[0-9]+(?![0-9e])")


def split_lines(text: str) -> list[Line]:
    """The numbered lines, without their comments. Of a run of empty lines, one is kept."""
    if "↪" in text or "╲╱" in text or (" >\n" in text and "\n> " in text):
        raise InputError("this is SymPy's two-dimensional printout, cut to fit a screen: use print, not pprint")
    text = _without_blocks(_without_blocks(text, "(*", "*)"), "/*", "*/")
    lines: list[Line] = []
    for number, line in enumerate(text.split("\n"), 1):
        if line == "\f":
            lines.append((number, PAGE))
        if (comment := _COMMENT.search(line)) and not line.count('"', 0, comment.start()) % 2:
            line = line[: comment.start()] if line[: comment.start()].strip() else COMMENT + line[comment.end() :]
        if line.startswith("```") or not line.strip():
            line = ""
        if (line or (lines and lines[-1][1])) and not _SPACER.fullmatch(line):
            lines.append((number, line))
    if "\\\n" in text or "...\n" in text:
        lines = list(_continued(lines))
    return _unwrapped(lines) if "Column" in text or " *\n" in text else lines


def _without_blocks(text: str, opener: str, closer: str) -> str:
    kept, position = [], 0
    while (start := text.find(opener, position)) >= 0:
        end = text.find(closer, start + 2)
        if end < 0 and opener == "/*":
            break
        if end < 0:
            raise InputError(f"line {text.count(chr(10), 0, start) + 1}: a comment that starts with (* never ends")
        kept += [text[position:start], ("\n" + COMMENT) * text.count("\n", start, end)]
        position = end + 2
    return re.sub(f"{COMMENT}(?=.)", "", "".join([*kept, text[position:]])) if kept else text


def _continued(lines: list[Line]) -> Iterator[Line]:
    """Mathematica and Maple end a broken line with a backslash, and MATLAB with three dots."""
    pending: list[Line] = []
    for number, text in lines:
        mark = _BROKEN.search(text[-5:]) if text[:1] != COMMENT else None
        if mark and (mark[0] == "\\" or pending or text.count("[") > text.count("]")):
            pending.append((number, text[: -len(mark[0])]))
        else:
            yield pending[0][0] if pending else number, "".join(piece for _, piece in pending) + text
            pending = []
    if pending:
        yield pending[0][0], "".join(piece for _, piece in pending)


def _unwrapped(lines: list[Line]) -> list[Line]:
    """MATLAB and Octave show a wide matrix in slices under "Columns 1 through 7", perhaps with a common factor."""
    done: list[tuple[int, list[str]]] = []
    first = at = None  # where the matrix starts in `done`, and the row that the next line goes on
    scale = ""
    for number, text in lines:
        if factor := _SCALE.fullmatch(text):
            scale = "e" + factor[1].partition("e")[2]
        elif columns := _COLUMNS.fullmatch(text):
            first, at = (len(done), None) if columns[1] == "1" or first is None else (first, first)
        elif text and not re.match(r"\s*(?:[-0-9]|NaN|Inf)", text):
            first, at, scale = None, None, ""
            done.append((number, [text]))
        elif text or first is None:
            text = _UNSCALED.sub(rf"\g<0>{scale}", text) if scale else text
            if at is not None and at < len(done):
                done[at][1].append(text)
                at += 1
            else:
                done.append((number, [text]))
    return [(number, "   ".join(pieces)) for number, pieces in done]


def unlabelled(text: str) -> tuple[str | None, str]:
    """A label such as 3*, 3) or 3:, and the rest of the line, without a bullet or the prompt of Maxima or R."""
    if prompt := _PROMPT.match(text):
        return None, text[prompt.end() :]
    label = _LABEL.match(text)
    return (label[1] or label[2], text[label.end() :]) if label else (None, text)


def _depth(text: str) -> int:
    if text[:1] == COMMENT or not _BRACKET.search(text):
        return 0
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def statements(lines: list[Line]) -> Iterator[Line]:
    """The lines, joined where a bracket stays open. A line that was cut short stays alone, and so fails alone."""
    steps = [_depth(unlabelled(text)[1] if ")" in text[:16] else text) for _, text in lines]
    if not any(steps):
        yield from lines
        return
    depths = list(accumulate(steps, initial=0))
    lowest = list(accumulate(reversed(depths), min))[::-1]
    at = 0
    while at < len(lines):
        (number, text), end = lines[at], at + 1
        if steps[at] > 0 and lowest[end] > depths[at]:
            check_depth(text, number)
            if len(lines) == 1 or (text.rstrip()[-1] in ",([{" and any(later for _, later in lines[end : end + 2])):
                raise InputError(f"line {number}: a bracket opens here and never closes")
        elif steps[at] > 0:
            while depths[end] > depths[at]:
                end += 1
            pieces = [text]
            for (before, _), (after, piece) in zip(lines[at:end], lines[at + 1 : end], strict=False):
                pieces += ["\n" * (after - before), "" if piece[:1] == COMMENT else piece]
            text = "".join(pieces)
        yield number, text
        at = end
