"""Taking the typesetting out of LaTeX, whose spans, widths and colours are numbers but no roots."""

import re
from collections.abc import Iterator

# The arguments of each command: [ and ( are optional, { is dropped, and the content of = is kept.
_COMMANDS = {
    "": "tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge bf it sf tt em bfseries itshape "
    "boldmath selectfont textstyle scriptstyle strut mathstrut hfill hfil noindent raggedright raggedleft relax "
    "arraybackslash morecmidrules endfirsthead endfoot endlastfoot nonumber notag smallskip medskip bigskip",
    "[": "toprule midrule bottomrule addlinespace footnotemark hdashline bigstrut",
    "{": "cline cdashline hhline Xhline phantom hphantom vphantom hspace vspace label noalign sisetup tnote tag "
    "textsuperscript ref eqref",
    "[{": "color cellcolor rowcolor columncolor arrayrulecolor caption captionsetup footnote tablefootnote cite "
    "documentclass usepackage SetCell",
    "[({": "cmidrule",
    "{{": "setlength addtolength fontsize setcounter",
    "[{{": "rule",
    "[{{{": "specialrule definecolor rowcolors",
    "{[{": "newcommand renewcommand newcolumntype",
    "=": "mathrm mathit mathbf mathsf mathtt text textrm textbf textit textsf texttt textnormal operatorname mbox hbox "
    "emph underline boldsymbol bm pmb ensuremath fbox boxed llap rlap clap mathllap mathrlap mathclap",
    "[[=": "num numprint tablenum complexnum numlist makebox framebox makecell thead shortstack smash",
    "[={": "SI qty",
    "[{=": "textcolor colorbox parbox rotatebox adjustbox",
    "{[[=": "scalebox raisebox",
    "{{=": "resizebox fcolorbox multicolumn",
    "[{[{[=": "multirow",
}
_ENVIRONMENTS = {
    "[{": "tabular array longtable tblr minipage subtable alignat alignedat NiceTabular",
    "{[{": "tabular* tabularx tabulary xltabular",
}
_ARGUMENTS = {name: form for form, names in _COMMANDS.items() for name in names.split()} | {
    f"begin{{{name}}}": form for form, names in _ENVIRONMENTS.items() for name in names.split()
}

_LENGTH = r" *+[+-]?[0-9.]++ *+(?:pt|mm|cm|in|ex|em|mu|bp|\\[a-z]++)"
_COMMAND = re.compile(
    rf"(?P<end>\\\\|\\tabularnewline)\*?(?:\[{_LENGTH}\])?|(?P<skip>\\(?:m?kern|[hv]skip){_LENGTH})"
    r"|\\(?P<name>begin\{\w++\*?\}|[A-Za-z]++)\*?"
)
_BRACE = re.compile(r"\\.|(?<!\S)%.*|[{}]")
_OPTIONAL = {"[": re.compile(r" *+\[[^\[\]]{0,400}+\]"), "(": re.compile(r" *+\([^()]{0,80}+\)")}
_OPENING = re.compile(r"\s*+(?:(\{)|\*|\\[A-Za-z]++)")
_WIDEST = 64
# A cell that spans rows starts with this mark and their number, until it is copied into them.
_TALL = re.compile("\ue000(-?[0-9]+)\ue000")

Edit = tuple[int, int, str]


def without_typesetting(text: str) -> str:
    """The text with only the content of its cells. Lines stay where they are, and columns stay in line."""
    if "\\" not in text:
        return text
    pieces, at = [], 0
    for start, end, new in sorted(_edits(text)):
        if start >= at:
            pieces += [text[at:start], new + "\n" * text.count("\n", start, end)]
            at = end
    if not pieces:
        return text
    plain = re.sub(r"(?<=[0-9])\{,\}(?=[0-9])", ".", "".join([*pieces, text[at:]]))
    # A line that held only typesetting is no gap between sets.
    pairs, single = zip(text.split("\n"), plain.split("\n"), strict=True), "\n" not in text
    lines = [new if new.strip() or not old.strip() or single else r"\hline" for old, new in pairs]
    return "\n".join(_filled(lines) if "\ue000" in plain else lines)


def _closers(text: str) -> dict[int, int]:
    closers, opened = {}, []
    for match in _BRACE.finditer(text):
        if match[0] == "{":
            opened.append(match.start())
        elif match[0] == "}" and opened:
            closers[opened.pop()] = match.start()
    return closers


def _edits(text: str) -> Iterator[Edit]:
    closers, dropped = None, 0
    for match in _COMMAND.finditer(text):
        name, start = match["name"], match.start()
        if start < dropped or (name and name not in _ARGUMENTS) or match[0] == "\\\\":
            continue
        if not name:
            yield start, match.end(), "\\\\" if match["end"] else " "
            continue
        closers = _closers(text) if closers is None else closers
        if (found := _arguments(text, match.end(), _ARGUMENTS[name], closers)) is None:
            continue
        end, first, kept = found
        if kept:
            before, after = _spanning(name, text[first : first + 8], text, start, kept)
            yield start, (dropped := kept[0] + 1), before
            yield kept[1], end, after
            continue
        # In {\bf 0.5}, the braces only end the effect of the command.
        scoped = start - 1 in closers and not re.search(r"[\w}^]$", text[max(0, start - 2) : start - 1])
        if scoped and (name == "color" or not _ARGUMENTS[name]):
            yield start - 1, start, ""
            yield closers[start - 1], closers[start - 1] + 1, ""
        dropped = end + (not _ARGUMENTS[name] and text.startswith(" ", end))
        yield start, dropped, " " if name == "hspace" else ""


def _arguments(
    text: str, at: int, form: str, closers: dict[int, int]
) -> tuple[int, int, tuple[int, int] | None] | None:
    """Where they end, where the content of the first in braces starts, and the braces of the one to keep."""
    first, kept = 0, None
    for kind in form:
        if kind in _OPTIONAL:
            at = optional.end() if (optional := _OPTIONAL[kind].match(text, at)) else at
            continue
        opening = _OPENING.match(text, at)
        if not opening or ((opening[1] or kind == "=") and opening.start(1) not in closers):
            return None
        first, at = first or opening.end(), closers[opening.start(1)] + 1 if opening[1] else opening.end()
        kept = (opening.start(1), at - 1) if kind == "=" else kept
    return at, first, kept


def _spanning(name: str, first: str, text: str, start: int, kept: tuple[int, int]) -> tuple[str, str]:
    """What goes around the content of a cell that spans others. A name beside other names heads each of its columns."""
    if name not in ("multirow", "multicolumn") or not (count := re.match(r" *(-?[0-9]+)", first)):
        return "", ""
    if name == "multirow":
        return f"\ue000{count[1]}\ue000", ""
    content = text[kept[0] + 1 : min(kept[1], kept[0] + 80)]
    beside = re.search(r"& *$", text[max(0, start - 40) : start]) or re.match(r" *&", text[kept[1] + 1 : kept[1] + 40])
    named = beside and len(content) < 60 and not re.search(r"[0-9=\n&]|\\(?:multi|pm|mp|frac|infty)", content)
    return "", f" & {without_typesetting(content) if named else ''}" * (min(int(count[1]), _WIDEST) - 1)


def _filled(lines: list[str]) -> list[str]:
    """A cell that spans rows belongs to each of them."""
    rows = {at: line.split("&") for at, line in enumerate(lines) if "&" in line}
    table = list(rows.values())
    for at, cells in enumerate(table):
        for column, cell in enumerate(cells):
            if not (tall := _TALL.search(cell)) or len(cell) > 400:
                continue
            count, content = int(tall[1]), re.sub(r"\\\\.*|\\hline", "", _TALL.sub("", cell))
            span = min(abs(count), _WIDEST)
            for other in table[at + 1 : at + span] if count > 0 else table[max(0, at + 1 - span) : at]:
                if column < len(other) and re.fullmatch(r"\s*(?:\\hline\s*)*(?:\\\\.*)?", other[column]):
                    other[column] = content + other[column]
    return [_TALL.sub("", "&".join(rows[at]) if at in rows else line) for at, line in enumerate(lines)]
