"""What `bench` returns."""

from dataclasses import asdict, dataclass, field
from typing import Any

from bethecert.algebra.chains.chain import HEISENBERG, mention
from bethecert.results.tables import aligned, html_table
from bethecert.results.vocabulary import ChainArgument, OfChain, json_head

HEADINGS = ("N", "M", "solver", "status", "found", "of", "seconds", "paths/s", "proof s", "peak MB", "share by bits")
MATCH_HEADINGS = ("N", "M", "peer", "cores", "its seconds", "our counterpart", "our seconds", "ratio")


@dataclass(frozen=True, kw_only=True)
class Timing:
    """One solver on one sector. Of the `solutions` of its systems, with multiplicity, it `found` so many.

    `seconds` is wall time without start-up, and `proof_seconds` is processor time summed over the workers.
    `precision_shares` gives, by bits, the share of paths that needed that precision. What a solver does not
    report is None.

    A peer's `counterpart` is the same work done by bethecert, on as many `cores`. Its time is None if it was past a
    limit, or did not finish.
    """

    solver: str
    length: int
    magnons: int
    status: str
    solutions: int
    found: int | None
    seconds: float
    peak_megabytes: int | None
    paths_per_second: float | None = None
    proof_seconds: float | None = None
    precision_shares: dict[int, float] = field(default_factory=dict)
    cores: int | None = None
    counterpart: str | None = None
    counterpart_seconds: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """Its entry in the JSON output, with fractions as decimal strings."""
        shares = {str(bits): f"{share:.4f}" for bits, share in self.precision_shares.items()}
        texts = {name: f"{value:.3f}" for name, value in vars(self).items() if isinstance(value, float)}
        return asdict(self) | texts | {"precision_shares": shares}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Benchmark(OfChain):
    """The result of `bench`. `absent` gives the install command of each peer that was asked for and not found."""

    jobs: int
    timings: tuple[Timing, ...]
    absent: dict[str, str]
    chain: ChainArgument = HEISENBERG

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints."""
        head = json_head("bethecert-bench", self.chain) | {"jobs": self.jobs, "absent": self.absent}
        return head | {"timings": [timing.to_dict() for timing in self.timings]}

    def _repr_html_(self) -> str:
        timings, chain = self.to_dict()["timings"], mention(self.chain, ", on the {chain}")
        table = html_table(f"Timings with {self.jobs} workers{chain}", HEADINGS, map(_row, timings))
        pairs = _matches(timings)
        return table + (html_table("The same work on the same cores", MATCH_HEADINGS, pairs) if pairs else "")


def benchmark_text(benchmark: Benchmark) -> str:
    """The whole report."""
    timings = benchmark.to_dict()["timings"]
    table = aligned([HEADINGS, *map(_row, timings)], left={2, 3, 10})
    if pairs := _matches(timings):
        table += "\nThe same work on the same cores:\n" + aligned([MATCH_HEADINGS, *pairs], left={2, 5})
    legend = f"\nWorkers: {benchmark.jobs}. Seconds are wall time without start-up; proof s is processor time.\n"
    absent = "".join(f"{name} is not installed: {command}\n" for name, command in benchmark.absent.items())
    return mention(benchmark.chain, "The {chain}\n") + table + legend + absent


def _matches(timings: list[dict[str, Any]]) -> list[tuple[Any, ...]]:
    """A row under MATCH_HEADINGS for each run of a peer. The ratio is its time over ours."""
    table = []
    for timing in (timing for timing in timings if timing["counterpart"]):
        bound, ours = ">" * (timing["status"] == "timed out"), timing["counterpart_seconds"]
        known = timing["status"] != "failed" and float(ours or 0) > 0
        ratio = f"{bound}{float(timing['seconds']) / float(ours):.2f}" if known else None
        head = (timing[name] for name in ("length", "magnons", "solver", "cores"))
        table.append((*head, bound + timing["seconds"], timing["counterpart"], ours, ratio))
    return table


def _row(timing: dict[str, Any]) -> tuple[Any, ...]:
    """The values under HEADINGS."""
    shares = ", ".join(f"{bits}: {float(share):.1%}" for bits, share in timing["precision_shares"].items())
    rate = timing["paths_per_second"] and round(float(timing["paths_per_second"]))
    seconds = (">" if timing["status"] == "timed out" else "") + timing["seconds"]
    head = (timing[name] for name in ("length", "magnons", "solver", "status", "found", "solutions"))
    return (*head, seconds, rate, timing["proof_seconds"], timing["peak_megabytes"], shares)
