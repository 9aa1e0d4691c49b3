"""A report of `check` as text, from its JSON object."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from bethecert.output.columns import aligned, cell
from bethecert.output.solutions import complex_text

HEADINGS = ("set", "line", "verdict", "correct digits", "energy", "k", "refined roots")


def row(result: dict[str, Any]) -> tuple[Any, ...]:
    """The values under HEADINGS. A hint takes the place of roots that there are not."""
    last = (result["hint"] or "") if result["roots"] is None else _roots(result)
    return (*(result[name] for name in ("index", "line", "verdict", "correct_digits", "energy", "momentum")), last)


def report_text(report: dict[str, Any]) -> Iterator[str]:
    """The whole report, in pieces."""
    results = report["results"]
    yield f"# bethecert check, N = {report['length']}\n# convention {report['convention']}\n"
    yield f"# energy of {report['hamiltonian']}; momentum 2πk/N\n"
    yield aligned([HEADINGS, *map(row, results)], left={2, 6})
    tally = Counter(result["verdict"] for result in results)
    yield "\n" + ", ".join(f"{number} {verdict}" for verdict, number in tally.items()) + "\n"
    near = Counter(result["nearest"]["kind"] for result in results if result["nearest"])
    if near:
        yield (
            "Near misses: " + ", ".join(f"{number} {kind}" for kind, number in near.items()) + "; see --tolerance.\n"
        )
    yield from (f"Note: {note}.\n" for note in report["notes"])
    yield from (f"Duplicates: sets {', '.join(map(str, group))} are one solution.\n" for group in report["duplicates"])
    if report["complete"]:
        yield f"Missing solutions: {len(report['missing']) or 'none'}\n"
        for solution in report["missing"]:
            yield f"  {solution['kind']}, E = {cell(solution['energy'])}: {_roots(solution)}\n"


def _roots(holder: dict[str, Any]) -> str:
    return "  ".join(map(complex_text, holder["roots"]))
