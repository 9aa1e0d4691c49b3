"""Tables, as aligned text and as the HTML that notebooks show."""

from collections.abc import Container, Iterable, Sequence
from html import escape


def printable(text: str) -> str:
    """Text that stays on its line and moves no terminal: each character that does not print is spelt as in Python."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def cell(value: object) -> str:
    """A value as table text, with a dash for what is not known."""
    return "-" if value is None else printable(str(value))


def html_table(caption: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table in which every value is text."""

    def line(tag: str, values: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell(value))}</{tag}>" for value in values) + "</tr>"

    body = "\n".join(line("td", row) for row in rows)
    head = f"<caption>{escape(printable(caption))}</caption><thead>{line('th', headings)}</thead>"
    return f"<table>{head}<tbody>{body}</tbody></table>"


def aligned(rows: Sequence[Sequence[object]], left: Container[int] = ()) -> str:
    """The rows as lines. Columns are flush right, except those whose index is in `left`."""
    texts = [[cell(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "".join(padded(row, widths, left) + "\n" for row in texts)


def padded(row: Sequence[str], widths: Sequence[int], left: Container[int] = ()) -> str:
    """One line, with columns of these widths."""
    pairs = enumerate(zip(row, widths, strict=True))
    return "  ".join(text.ljust(width) if at in left else text.rjust(width) for at, (text, width) in pairs).rstrip()
