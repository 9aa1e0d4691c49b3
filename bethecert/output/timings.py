"""A benchmark as text, from its JSON object."""

from typing import Any

from bethecert.output.columns import aligned

HEADINGS = ("N", "M", "solver", "status", "found", "of", "seconds", "paths/s", "proof s", "peak MB", "share by bits")


def row(timing: dict[str, Any]) -> tuple[Any, ...]:
    """The values under HEADINGS."""
    shares = ", ".join(f"{bits}: {float(share):.1%}" for bits, share in timing["precision_shares"].items())
    rate = timing["paths_per_second"] and round(float(timing["paths_per_second"]))
    seconds = (">" if timing["status"] == "timed out" else "") + timing["seconds"]
    head = (timing[name] for name in ("length", "magnons", "solver", "status", "found", "solutions"))
    return (*head, seconds, rate, timing["proof_seconds"], timing["peak_megabytes"], shares)


def benchmark_text(benchmark: dict[str, Any]) -> str:
    """The whole report."""
    absent = "".join(f"{name} is not installed: {command}\n" for name, command in benchmark["absent"].items())
    legend = f"\nWorkers: {benchmark['jobs']}. Seconds are wall time without start-up; proof s is processor time.\n"
    return aligned([HEADINGS, *map(row, benchmark["timings"])], left={2, 3, 10}) + legend + absent
