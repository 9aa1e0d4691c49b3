"""Of a family: its Lax operator."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from flint import acb, arb

    from bethecert.algebra.chains.sector import Sector
    from bethecert.results import Solution
    from bethecert.spins.operators import Vectors
    from bethecert.spins.vectors import Rapidities, Vertex


class Lax(Protocol):
    """The module `lax` of a family. `spins/vectors.py` makes Bethe vectors from it."""

    def vertex(self, sector: Sector, rapidity: acb) -> Vertex:
        """The Lax operator at this λ, and the reflection at an end, at the current precision."""

    def pair(self, sector: Sector, epsilon: arb, others: Sequence[acb]) -> tuple[Vertex, Vertex]:
        """Those of the roots near i/2 + ε and −i/2 + ε that regularise a singular solution with these other roots."""

    def rapidities(self, solution: Solution) -> Iterator[Rapidities]:
        """Its roots, ever finer. Raises InputError if it is no solution."""

    def direct_vector(self, solution: Solution) -> Vectors | None:
        """A unit vector to try first, if the product of the operators B may fail for this solution."""
