"""A comparison as text, from its JSON object."""

from collections.abc import Iterator
from typing import Any

from bethecert.algebra.chains.chain import Chain
from bethecert.output.columns import aligned
from bethecert.results.comparisons import HEADINGS, NOT_ASKED, numbers, rows
from bethecert.results.counts import entry
from bethecert.results.solutions import complex_text
from bethecert.results.tables import cell, printable

Json = dict[str, Any]


def counts_text(comparison: Json) -> Iterator[str]:
    """The first part of the report: a table for each sector."""
    yield from _chain(comparison)
    for sector in comparison["sectors"]:
        yield aligned([HEADINGS, *rows(sector)], left={2, 7})
        yield from (f"skipped {method}: {reason}\n" for method, reason in sector["skipped"].items())
        yield "\n" * (len(comparison["sectors"]) > 1)


def pairing_text(comparison: Json) -> Iterator[str]:
    """The second part: what the pairing found."""
    for sector in comparison["sectors"]:
        place = _place(sector) * (len(comparison["sectors"]) > 1)
        yield from _faults(sector, place)
        finished = [count["method"] for count in sector["methods"] if count["status"] != "incomplete"]
        if not sector["disagreements"]:
            if len(finished) > 1:
                yield f"{place}The solutions of {', '.join(finished)} pair one to one.\n"
            if finished and "diagonalisation" not in sector["skipped"]:
                what = "Energies" if comparison.get("chain", {}).get("open") else "Energies and momenta"
                yield f"{place}{what} are those of direct diagonalisation.\n"
    yield from _verdict(comparison)


def side_by_side_text(comparison: Json) -> Iterator[str]:
    """The whole report on counts alone: a row for each sector, and two columns for each method."""
    yield from _chain(comparison)
    methods, sectors = list(comparison["seconds"]), comparison["sectors"]
    table = [["N", "M", *(heading for method in methods for heading in (method, "status")), ""]]
    for sector in sectors:
        cells = {count["method"]: (entry(numbers(count)), count["status"]) for count in sector["methods"]}
        row = [text for method in methods for text in cells.get(method, ("-", "skipped"))]
        table.append([sector["length"], sector["magnons"], *row, _remark(sector)])
    yield aligned(table, left=range(2, len(table[0])))
    yield "\nEach entry is (distinct, singular, physical singular; physical).\n"
    yield f"Seconds: {', '.join(f'{method} {seconds}' for method, seconds in comparison['seconds'].items())}.\n"
    for sector in sectors:
        reasons = ((method, reason) for method, reason in sector["skipped"].items() if method != "diagonalisation")
        yield from (f"{_place(sector)}skipped {name}: {why}\n" for name, why in reasons if why != NOT_ASKED)
        yield from _faults(sector, _place(sector))
    yield from _verdict(comparison)


def _remark(sector: Json) -> str:
    if sector["disagreements"]:
        return "DISAGREEMENT"
    printed, finished = sector["printed_in_paper"], [c for c in sector["methods"] if c["status"] != "incomplete"]
    pairs = (pair for count in finished for pair in zip(numbers(count), printed or (), strict=False))
    return f"the paper prints {entry(printed)}" if any(ours not in (None, theirs) for ours, theirs in pairs) else ""


def _chain(comparison: Json) -> Iterator[str]:
    if "chain" in comparison:
        yield f"The {Chain(**comparison['chain'])}: {comparison['hamiltonian']}\n"


def _place(sector: Json) -> str:
    return f"({sector['length']},{sector['magnons']}): "


def _faults(sector: Json, place: str) -> Iterator[str]:
    for count in sector["methods"]:
        if count["status"] == "incomplete":
            yield f"{place}{count['method']} is incomplete: {cell(count['reason'])}\n"
    for item in sector["disagreements"]:
        yield f"{place}DISAGREEMENT: {printable(item['message'])}\n"
        for solution in item["solutions"]:
            roots = "  ".join(map(complex_text, solution["roots"]))
            yield f"  {solution['kind']}, E = {cell(solution['energy'])}, k = {cell(solution['momentum'])}: {roots}\n"


def _verdict(comparison: Json) -> Iterator[str]:
    if any(sector["disagreements"] for sector in comparison["sectors"]):
        yield f"\nThe methods disagree. Energies are those of {comparison['hamiltonian']}.\n"
    else:
        yield "\nAll methods that ran agree.\n" if comparison["agree"] else "\nSome methods did not finish.\n"
