"""Results as HTML tables, for notebooks."""

from collections.abc import Iterable, Sequence
from html import escape

from bethecert.output import counts, solutions
from bethecert.output.columns import cell
from bethecert.results import ENERGY_NORMALISATION, Count, Solution

_SHOWN = 60


def html_table(caption: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table in which every value is text."""

    def line(tag: str, values: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell(value))}</{tag}>" for value in values) + "</tr>"

    body = "\n".join(line("td", row) for row in rows)
    head = f"<caption>{escape(caption)}</caption><thead>{line('th', headings)}</thead>"
    return f"<table>{head}<tbody>{body}</tbody></table>"


def counts_html(table: Sequence[Count]) -> str:
    """A row for each count."""
    rows = [(*counts.count_row(count), count.method, count.reason or counts.remark(count)) for count in table]
    return html_table("Solutions of the Bethe equations", (*counts.HEADINGS, "method", ""), rows)


def solutions_html(title: str, listed: Sequence[Solution], notes: Sequence[str] = ()) -> str:
    """A row for each of the first solutions."""
    rows = [
        (*solutions.solution_row(number, solution), ", ".join(map(solutions.complex_text, solution.roots_text)))
        for number, solution in enumerate(listed[:_SHOWN], 1)
    ]
    more = [f"The first {_SHOWN} of {len(listed)} are shown"] if len(listed) > _SHOWN else []
    caption = ". ".join([title, f"Energy of {ENERGY_NORMALISATION}", *notes, *more])
    return html_table(caption, (*solutions.HEADINGS, f"roots ({listed[0].convention})" if listed else "roots"), rows)
