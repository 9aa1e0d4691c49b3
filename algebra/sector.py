"""The sector: the one value that says which Bethe equations are meant."""

from dataclasses import dataclass
from math import comb


@dataclass(frozen=True, order=True)
class Sector:
    """A periodic chain of N = `length` sites with M = `magnons` roots, 0 ≤ M ≤ N/2."""

    length: int
    magnons: int

    def __post_init__(self) -> None:
        if not 0 <= 2 * self.magnons <= self.length:
            raise ValueError(f"no sector has {self.magnons} magnons on {self.length} sites")

    def __str__(self) -> str:
        return f"({self.length},{self.magnons})"

    @property
    def dual_degree(self) -> int:
        """K = N − M + 1, the degree of the second solution P of the T-Q equation."""
        return self.length - self.magnons + 1

    @property
    def expected(self) -> int:
        """C(N,M) − C(N,M−1), the number of highest-weight states."""
        below = comb(self.length, self.magnons - 1) if self.magnons else 0
        return comb(self.length, self.magnons) - below
