"""The sector: the one value that says which Bethe equations are meant."""

from dataclasses import dataclass, field
from math import comb

from bethecert.algebra.chains.chain import HEISENBERG, Chain
from bethecert.algebra.family import Family, family_of
from bethecert.algebra.family.model import Model


@dataclass(frozen=True, order=True)
class Sector:
    """A `chain` of N = `length` sites with M = `magnons` roots. Only the sectors of one chain are ordered."""

    length: int
    magnons: int
    chain: Chain = field(default=HEISENBERG)

    def __post_init__(self) -> None:
        if not 0 <= self.magnons <= self.family.model.most_magnons(self.length):
            raise ValueError(f"no sector has {self.magnons} magnons on {self.length} sites")

    def __str__(self) -> str:
        return f"({self.length},{self.magnons})"

    @property
    def family(self) -> Family:
        """All that is special to the chain's family."""
        return family_of(self.chain)

    @property
    def model(self) -> Model:
        """The chain's equations in this sector."""
        return self.family.model.model(self)

    @property
    def highest_weight(self) -> bool:
        """Whether the chain has su(2) symmetry, so that solutions stand for its highest-weight states alone."""
        return self.model.highest_weight

    @property
    def dual_degree(self) -> int:
        """The degree of the second solution P of the T-Q equation: K = N − M + 1 with su(2), and else N − M."""
        return self.length - self.magnons + self.highest_weight

    @property
    def expected(self) -> int:
        """The number of states: C(N,M), less C(N,M−1) if they are to be of highest weight."""
        below = comb(self.length, self.magnons - 1) if self.magnons and self.highest_weight else 0
        return comb(self.length, self.magnons) - below
