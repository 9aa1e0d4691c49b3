"""A report of `check` as text."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from bethecert.algebra.chains.chain import mention
from bethecert.results.checks import HEADINGS, CheckReport, row
from bethecert.results.solutions import roots_line
from bethecert.results.tables import aligned, cell, printable


def report_text(report: CheckReport) -> Iterator[str]:
    """The whole report, in pieces."""
    yield from (f"# {line}\n" for line in _legend(report))
    yield aligned([HEADINGS, *map(row, report.results)], left={2, 6})
    yield f"\n{_tally(Counter(report.verdicts))}\n"
    near = Counter(
        item.solution.kind for item in report.results if item.solution and item.solution.kind != item.verdict
    )
    if near:
        yield f"Near misses: {_tally(near)}; see --tolerance.\n"
    yield from (f"Note: {printable(note)}.\n" for note in report.notes)
    yield from (f"Duplicates: sets {', '.join(map(str, group))} are one solution.\n" for group in report.duplicates)
    if report.complete:
        yield from _missing(report)


def _legend(report: CheckReport) -> Iterator[str]:
    chain = report.chain
    yield f"bethecert check, N = {report.length}"
    yield from mention(chain, "chain: {options}").splitlines()
    yield f"convention {report.convention}"
    momentum = "" if chain.open else "; momentum (2πk + Mφ)/N" if chain.twist else "; momentum 2πk/N"
    yield f"energy of {chain.hamiltonian}{momentum}"


def _tally(counts: Counter[Any]) -> str:
    return ", ".join(f"{number} {name}" for name, number in counts.items())


def _missing(report: CheckReport) -> Iterator[str]:
    if not report.completed:
        yield "Missing solutions were not sought, since no set was accepted.\n"
        return
    yield f"Searched M = {', '.join(map(str, report.completed))}.\n"
    yield f"Missing {'physical ' * report.physical}solutions: {len(report.missing) or 'none'}\n"
    yield from (f"  {item.kind}, E = {cell(item.energy_text)}: {roots_line(item)}\n" for item in report.missing)
