"""Of a family: its single states."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from collections.abc import Sequence
    from fractions import Fraction

    from flint import acb

    from bethecert.algebra.chains.chain import Chain
    from bethecert.algebra.chains.sector import Sector
    from bethecert.algebra.labels.takahashi import Numbered
    from bethecert.describing.request import Request
    from bethecert.homotopy.real_roots.logarithmic import CountingFunction, Reals
    from bethecert.judging.model import Candidate
    from bethecert.results import Solution, Status
    from bethecert.running.run import Run
    from bethecert.verify.real_roots import Logarithmic


class States(Protocol):
    """The module `states` of a family. Quantum numbers ascend. `states/real_roots.py` finds and proves their roots."""

    def counting_function(self, sector: Sector) -> CountingFunction:
        """Its logarithmic Bethe equations in doubles, for the search."""

    def equations(self, sector: Sector, numbers: Sequence[Fraction]) -> Logarithmic:
        """The same in ball arithmetic, for the proof."""

    def quantum_numbers(
        self, length: int, chain: Chain, given: Sequence[Fraction] | None, no_limit: bool
    ) -> Sequence[Fraction]:
        """The given ones, or with None those of the ground state. Raises InputError or LimitError, with the cause."""

    def real_state(
        self, sector: Sector, numbers: Sequence[Fraction], is_ground: bool, request: Request, run: Run
    ) -> tuple[Solution, Status]:
        """The state with these numbers."""

    def labelled_state(
        self, length: int, tableau: str | None, strings: Sequence[Numbered], request: Request, run: Run, no_limit: bool
    ) -> tuple[Solution, Status]:
        """The state that a tableau names, or else these strings. Raises InputError if the family has no such labels."""

    def real_unknowns(self, sector: Sector, roots: Sequence[acb]) -> tuple[Reals, Fraction] | None:
        """Rough zeros of Q as real unknowns of the equations, and what the quantum numbers are modulo 1."""

    def real_candidates(self, sector: Sector, numbers: Sequence[Fraction]) -> list[Candidate]:
        """The regular solution with these distinct numbers, if they name one. May raise IncompleteError."""
