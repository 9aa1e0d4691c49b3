"""Counts as text, JSON, CSV and LaTeX."""

import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TextIO

from bethecert.algebra.family import family_of
from bethecert.output.csv_lines import csv_line
from bethecert.results import Count
from bethecert.results.counts import count_columns, count_row, differs_from_print, entry, mentions, printed, remark
from bethecert.results.latex import document, escaped
from bethecert.results.tables import aligned, printable

FORMATS = ("text", "json", "csv", "latex")


def write_counts(stream: TextIO, counts: Count | Sequence[Count], form: str) -> None:
    """One count or a table of them, in one of FORMATS."""
    rows = [counts] if isinstance(counts, Count) else counts
    if form == "json":
        objects = [json.dumps(count.to_dict() | {"printed_in_paper": printed(count)}) for count in rows]
        stream.write(objects[0] + "\n" if isinstance(counts, Count) else "[\n" + ",\n".join(objects) + "\n]\n")
    elif form == "csv":
        stream.writelines(map(csv_line, _csv(rows)))
    else:
        groups = [list(group) for _, group in groupby(rows, key=lambda count: count.chain)] or [[]]
        if form == "latex":
            stream.writelines(document(line + "\n" for group in groups for line in _latex(group)))
        else:
            stream.write("\n".join(map(_text, groups)))


def _csv(counts: Sequence[Count]) -> Iterator[list[object]]:
    """A table that has columns for the chain also has the Hamiltonian and the reason."""
    columns = {name: get for count in counts for name, get in family_of(count.chain).labels.CHAIN_COLUMNS.items()}
    yield [*count_columns(counts), "method", *(*columns, "hamiltonian", "reason") * bool(columns)]
    for count in counts:
        more = [*(get(count.chain) for get in columns.values()), count.chain.hamiltonian, count.reason]
        yield [*count_row(count), count.method, *more * bool(columns)]


def _text(counts: Sequence[Count]) -> str:
    rows = [(*count_columns(counts).values(), ""), *((*count_row(count), remark(count)) for count in counts)]
    lines = [f"({count.length},{count.magnons}): {printable(count.reason)}\n" for count in counts if count.reason]
    if len(counts) == 1 and "multiplicity" in counts[0].details:
        shares = counts[0].details["multiplicity"].items()
        lines += [f"\nThe ideal has dimension {counts[0].details['dimension']}:\n"]
        parts = [(name, share["points"], share["multiplicity"]) for name, share in shares]
        lines += [aligned([("", "points", "multiplicity"), *parts], {0})]
    if len(counts) == 1 and "paths" in counts[0].details:
        paths = ", ".join(f"{number} {name}" for name, number in counts[0].details["paths"].items())
        lines += [f"\nPaths: {printable(paths)}\n"]
    return mentions(counts, "# chain: {options}\n# {chain.hamiltonian}\n") + aligned(rows, left={7, 8}) + "".join(lines)


def _latex(counts: Sequence[Count]) -> list[str]:
    """The paper's layout, with a row for each N and a column for each M, five columns to a table."""
    _, (name, heading), *_ = count_columns(counts).items()
    sectors = sorted({getattr(count, name) for count in counts})
    chain = mentions(counts, "{chain}: {chain.hamiltonian}")
    lines = [rf"\par The {escaped(chain)}.\par\medskip"] if chain else []
    for start in range(0, len(sectors), 5):
        columns = sectors[start : start + 5]
        lines += [rf"\begin{{tabular}}{{r|{'c' * len(columns)}}}"]
        lines += [" & ".join(["$N$", *(f"${heading}={column}$" for column in columns)]) + r" \\ \hline"]
        for length, group in groupby(counts, key=lambda count: count.length):
            cells = {getattr(count, name): _latex_entry(count) for count in group}
            if any(column in cells for column in columns):
                lines += [" & ".join([str(length), *(cells.get(column, "") for column in columns)]) + r" \\"]
        lines += [r"\end{tabular}\par\bigskip"]
    lines += [r"Entries are $(\mathcal{N}, \mathcal{N}_s, \mathcal{N}_{sp};"]
    lines += [r"\mathcal{N} - \mathcal{N}_s + \mathcal{N}_{sp})$. Each is proved, unless another status follows it."]
    if any(map(differs_from_print, counts)):
        lines += [r"A dagger marks an entry that differs from the one printed in arXiv:1308.4645."]
    return lines


def _latex_entry(count: Count) -> str:
    dagger = r"^\dagger" if differs_from_print(count) else ""
    return f"${entry(count.numbers)}{dagger}$" + ("" if count.status == "proved" else f" {count.status}")
