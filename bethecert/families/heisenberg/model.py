"""The paper's chain, whose counts take two systems."""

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


def model(sector: Sector) -> Heisenberg:
    """The equations of one sector."""
    return Heisenberg(sector)
