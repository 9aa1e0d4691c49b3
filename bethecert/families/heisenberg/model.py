"""The paper's chain, whose counts take two systems."""

from functools import lru_cache

from flint import acb, fmpq

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import System, bracket, singular_system, wronskian_system


class Heisenberg:
    """The ring with Δ = 1 and no twist."""

    highest_weight = is_rational = True
    is_degenerate = reaches_past_equator = False
    variable = "lambda"
    bracket = staticmethod(bracket)

    def __init__(self, sector: Sector) -> None:
        self.sector = sector

    def system_names(self, physical: bool) -> tuple[str, ...]:
        """The systems that together hold the sector's solutions, or its physical ones."""
        return ("wronskian",) if physical or self.sector.magnons < 2 else ("wronskian", "singular")

    def system(self, name: str) -> System:
        """One of them."""
        return {"wronskian": wronskian_system, "singular": singular_system}[name](self.sector)

    def outer_variable(self) -> tuple[fmpq, fmpq]:
        """The systems are in u = 2λ."""
        return fmpq(1, 2), fmpq(0)

    def rapidity(self, y: acb) -> acb:
        """u/2."""
        return y / 2

    def rapidity_scale(self) -> acb:
        """1."""
        return acb(1)

    def weights(self, rapidity: acb) -> tuple[acb, acb]:
        """λ ± i/2."""
        return rapidity + acb(0, 0.5), rapidity - acb(0, 0.5)

    def inner_root(self, a: acb, b: acb) -> acb:
        """u = i(a + b)/(a − b)."""
        return acb(0, 1) * (a + b) / (a - b)


@lru_cache(maxsize=256)
def model(sector: Sector) -> Heisenberg:
    """The equations of one sector."""
    return Heisenberg(sector)
