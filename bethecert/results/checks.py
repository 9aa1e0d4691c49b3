"""What `check` returns."""

from dataclasses import dataclass
from typing import Any, Literal

from bethecert.algebra.chains.chain import HEISENBERG
from bethecert.results.solutions import Solution, roots_line
from bethecert.results.tables import html_table
from bethecert.results.vocabulary import ALL_KINDS, ChainArgument, OfChain, json_head

Verdict = Literal[
    "regular", "physical_singular", "unphysical_singular", "limit",
    "repeated_roots", "not_a_solution", "undecided", "not_judged",
]  # fmt: skip
REJECTED = frozenset({"not_a_solution", "repeated_roots"})
"""The verdicts that rest on a proof that no solution fits."""
UNSETTLED = frozenset({"undecided", "not_judged"})

HEADINGS = ("set", "line", "verdict", "correct digits", "energy", "k", "refined roots")


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """The verdict on set number `index`, counted from 1.

    `solution` is the refined solution that fits the set or, under any other verdict, one that it narrowly
    misses. `distance` is the largest gap between the real or imaginary parts of their roots λ. Of the set's
    `magnons` roots, `infinite_roots` are at infinity: it is a descendant of `solution`, which has the finite ones.
    """

    index: int
    line: int | None
    label: str | None
    magnons: int
    verdict: Verdict
    solution: Solution | None
    distance: str | None
    correct_digits: int | None
    hint: str | None
    infinite_roots: int = 0

    def to_dict(self) -> dict[str, Any]:
        """Its entry in the JSON output. A near miss has its solution under "nearest"."""
        fitting = self.solution if self.verdict in ALL_KINDS else None
        own = {name: value for name, value in vars(self).items() if name != "solution"}
        return own | {
            "infinite_roots": self.infinite_roots,  # older pickles lack it
            "roots": fitting and [list(pair) for pair in fitting.roots_text],
            "energy": fitting and fitting.energy_text,
            "momentum": fitting and fitting.momentum,
            "nearest": self.solution.to_dict() if self.solution and not fitting else None,
        }


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CheckReport(OfChain):
    """The result of `check`. Each entry of `duplicates` has the indices of sets that are one solution.

    `missing` is empty unless `complete` was asked for. A near miss counts as its solution in both. `completed` has
    the M of the sectors that were searched, for all their solutions or only the `physical` ones.
    """

    length: int
    convention: str
    complete: bool
    results: tuple[Judgement, ...]
    duplicates: tuple[tuple[int, ...], ...]
    missing: tuple[Solution, ...]
    notes: tuple[str, ...]
    physical: bool = False
    completed: tuple[int, ...] = ()
    chain: ChainArgument = HEISENBERG

    @property
    def verdicts(self) -> list[Verdict]:
        """The verdict on each set."""
        return [result.verdict for result in self.results]

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints."""
        return {
            **json_head("bethecert-check", self.chain),
            "length": self.length,
            "convention": self.convention,
            "hamiltonian": self.chain.hamiltonian,
            "complete": self.complete,
            "physical": self.physical,
            "completed": list(self.completed),
            "results": [result.to_dict() for result in self.results],
            "duplicates": [list(group) for group in self.duplicates],
            "missing": [solution.to_dict() for solution in self.missing],
            "notes": list(self.notes),
        }

    def _repr_html_(self) -> str:
        caption = f"N = {self.length}. Energy of {self.chain.hamiltonian}"
        return html_table(caption, HEADINGS, map(row, self.results))


def row(result: Judgement) -> tuple[Any, ...]:
    """The values under HEADINGS. A hint takes the place of roots that there are not."""
    head = (result.index, result.line, result.verdict, result.correct_digits)
    if result.solution is None or result.verdict not in ALL_KINDS:
        return (*head, None, None, result.hint or "")
    descendant = f"  (descendant: {result.infinite_roots} at infinity)" * bool(result.infinite_roots)
    return (
        *head,
        result.solution.energy_text,
        result.solution.momentum,
        (roots_line(result.solution) + descendant).lstrip(),
    )
