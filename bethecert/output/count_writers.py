"""Counts as text, JSON, CSV and LaTeX."""

import json
from collections.abc import Sequence
from itertools import groupby
from typing import TextIO

from bethecert.algebra.chains.chain import Chain, as_options
from bethecert.output.columns import aligned
from bethecert.output.csv_lines import csv_line
from bethecert.results import Count
from bethecert.results.counts import (
    FIELDS,
    HEADINGS,
    count_row,
    differs_from_print,
    entry,
    other_chains,
    printed,
    remark,
)
from bethecert.results.latex import document, escaped
from bethecert.results.tables import printable

FORMATS = ("text", "json", "csv", "latex")
CHAIN_COLUMNS = ("delta", "twist", "open", "h1", "hN")


def write_counts(stream: TextIO, counts: Count | Sequence[Count], form: str) -> None:
    """One count or a table of them, in one of FORMATS."""
    rows = [counts] if isinstance(counts, Count) else counts
    if form == "json":
        objects = [json.dumps(count.to_dict() | {"printed_in_paper": printed(count)}) for count in rows]
        stream.write(objects[0] + "\n" if isinstance(counts, Count) else "[\n" + ",\n".join(objects) + "\n]\n")
    elif form == "csv":
        other = bool(other_chains(rows))
        stream.write(csv_line([*FIELDS, "method", *(*CHAIN_COLUMNS, "hamiltonian", "reason") * other]))
        for count in rows:
            more = [*chain_cells(count.chain), count.chain.hamiltonian, count.reason]
            stream.write(csv_line([*count_row(count), count.method, *more * other]))
    else:
        groups = [list(group) for _, group in groupby(rows, key=lambda count: count.chain)] or [[]]
        if form == "latex":
            stream.writelines(document(line + "\n" for group in groups for line in _latex(group)))
        else:
            stream.write("\n".join(map(_text, groups)))


def chain_cells(chain: Chain) -> list[object]:
    """The values of CHAIN_COLUMNS."""
    return [chain.delta, chain.twist, str(chain.open).lower(), *chain.fields]


def _text(counts: Sequence[Count]) -> str:
    rows = [(*HEADINGS, ""), *((*count_row(count), remark(count)) for count in counts)]
    lines = [f"({count.length},{count.magnons}): {printable(count.reason)}\n" for count in counts if count.reason]
    if len(counts) == 1 and "multiplicity" in counts[0].details:
        shares = counts[0].details["multiplicity"].items()
        lines += [f"\nThe ideal has dimension {counts[0].details['dimension']}:\n"]
        parts = [(name, share["points"], share["multiplicity"]) for name, share in shares]
        lines += [aligned([("", "points", "multiplicity"), *parts], {0})]
    if len(counts) == 1 and "paths" in counts[0].details:
        paths = ", ".join(f"{number} {name}" for name, number in counts[0].details["paths"].items())
        lines += [f"\nPaths: {printable(paths)}\n"]
    head = [f"# chain: {as_options(chain)}\n# {chain.hamiltonian}\n" for chain in other_chains(counts)]
    return "".join(head) + aligned(rows, left={7, 8}) + "".join(lines)


def _latex(counts: Sequence[Count]) -> list[str]:
    """The paper's layout, with a row for each N and a column for each M, five columns to a table."""
    magnons = sorted({count.magnons for count in counts})
    lines = [rf"\par The {escaped(f'{chain}: {chain.hamiltonian}')}.\par\medskip" for chain in other_chains(counts)]
    for start in range(0, len(magnons), 5):
        columns = magnons[start : start + 5]
        lines += [rf"\begin{{tabular}}{{r|{'c' * len(columns)}}}"]
        lines += [" & ".join(["$N$", *(f"$M={column}$" for column in columns)]) + r" \\ \hline"]
        for length, group in groupby(counts, key=lambda count: count.length):
            if cells := {count.magnons: _latex_entry(count) for count in group if count.magnons in columns}:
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
