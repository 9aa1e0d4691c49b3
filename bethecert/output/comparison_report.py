"""A comparison as text."""

from collections.abc import Iterator

from bethecert.algebra.chains.chain import mention
from bethecert.results.comparisons import HEADINGS, NOT_ASKED, Comparison, SectorComparison, rows, seconds_text
from bethecert.results.counts import differs_from_print, entry, printed
from bethecert.results.solutions import roots_line
from bethecert.results.tables import aligned, cell, printable

_CHAIN = "The {chain}: {chain.hamiltonian}\n"


def counts_text(comparison: Comparison) -> Iterator[str]:
    """The first part of the report: a table for each sector."""
    yield mention(comparison.chain, _CHAIN)
    for sector in comparison.sectors:
        yield aligned([HEADINGS, *rows(sector, comparison.chain)], left={2, 7})
        yield from (f"skipped {method}: {reason}\n" for method, reason in sector.skipped.items())
        yield "\n" * (len(comparison.sectors) > 1)


def pairing_text(comparison: Comparison) -> Iterator[str]:
    """The second part: what the pairing found."""
    for sector in comparison.sectors:
        place = _place(sector) * (len(comparison.sectors) > 1)
        yield from _faults(sector, place)
        finished = [method for method, count in sector.counts.items() if count.status != "incomplete"]
        if not sector.disagreements:
            if len(finished) > 1:
                yield f"{place}The solutions of {', '.join(finished)} pair one to one.\n"
            if finished and "diagonalisation" not in sector.skipped:
                what = "Energies" if comparison.chain.open else "Energies and momenta"
                yield f"{place}{what} are those of direct diagonalisation.\n"
    yield _verdict(comparison)


def side_by_side_text(comparison: Comparison) -> Iterator[str]:
    """The whole report on counts alone: a row for each sector, and two columns for each method."""
    yield mention(comparison.chain, _CHAIN)
    seconds = seconds_text(comparison.seconds)
    table: list[list[object]] = [["N", "M", *(heading for method in seconds for heading in (method, "status")), ""]]
    for sector in comparison.sectors:
        cells = {method: (entry(count.numbers), count.status) for method, count in sector.counts.items()}
        row = [text for method in seconds for text in cells.get(method, ("-", "skipped"))]
        table.append([sector.length, sector.magnons, *row, _remark(sector)])
    yield aligned(table, left=range(2, len(table[0])))
    yield "\nEach entry is (distinct, singular, physical singular; physical).\n"
    yield f"Seconds: {', '.join(f'{method} {time}' for method, time in seconds.items())}.\n"
    for sector in comparison.sectors:
        reasons = ((method, reason) for method, reason in sector.skipped.items() if method != "diagonalisation")
        yield from (f"{_place(sector)}skipped {name}: {why}\n" for name, why in reasons if why != NOT_ASKED)
        yield from _faults(sector, _place(sector))
    yield _verdict(comparison)


def _remark(sector: SectorComparison) -> str:
    if sector.disagreements:
        return "DISAGREEMENT"
    differing = next(filter(differs_from_print, sector.counts.values()), None)
    return f"the paper prints {entry(printed(differing) or ())}" if differing else ""


def _place(sector: SectorComparison) -> str:
    return f"({sector.length},{sector.magnons}): "


def _faults(sector: SectorComparison, place: str) -> Iterator[str]:
    for method, count in sector.counts.items():
        if count.status == "incomplete":
            yield f"{place}{method} is incomplete: {cell(count.reason)}\n"
    for item in sector.disagreements:
        yield f"{place}DISAGREEMENT: {printable(item.message)}\n"
        for each in item.solutions:
            yield f"  {each.kind}, E = {cell(each.energy_text)}, k = {cell(each.momentum)}: {roots_line(each)}\n"


def _verdict(comparison: Comparison) -> str:
    if any(sector.disagreements for sector in comparison.sectors):
        return f"\nThe methods disagree. Energies are those of {comparison.chain.hamiltonian}.\n"
    return "\nAll methods that ran agree.\n" if comparison.agree else "\nSome methods did not finish.\n"
