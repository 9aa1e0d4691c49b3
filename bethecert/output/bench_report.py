"""A benchmark as text, from its JSON object."""

from typing import Any

from bethecert.algebra.chains.chain import Chain
from bethecert.output.columns import aligned
from bethecert.results.timings import HEADINGS, MATCH_HEADINGS, matches, row


def benchmark_text(benchmark: dict[str, Any]) -> str:
    """The whole report."""
    absent = "".join(f"{name} is not installed: {command}\n" for name, command in benchmark["absent"].items())
    legend = f"\nWorkers: {benchmark['jobs']}. Seconds are wall time without start-up; proof s is processor time.\n"
    chain = f"The {Chain(**benchmark['chain'])}\n" if "chain" in benchmark else ""
    table = aligned([HEADINGS, *map(row, benchmark["timings"])], left={2, 3, 10})
    if pairs := matches(benchmark["timings"]):
        table += "\nThe same work on the same cores:\n" + aligned([MATCH_HEADINGS, *pairs], left={2, 5})
    return chain + table + legend + absent
