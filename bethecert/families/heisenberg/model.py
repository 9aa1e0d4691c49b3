"""The paper's chain, whose counts take two systems. Those are in u = 2λ, and Q and T are shown in λ."""

from cmath import phase as argument
from collections.abc import Sequence
from functools import lru_cache
from math import prod, tau

from flint import acb, acb_poly, arb, fmpq

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import System, bracket
from bethecert.algebra.equations.transfer_polynomial import transfer
from bethecert.algebra.family.model import Eigenvalues, Model
from bethecert.families.heisenberg.systems import singular_system, wronskian_system


class Heisenberg(Model):
    """The ring with Δ = 1 and no twist."""

    highest_weight = is_rational = True
    is_degenerate = reaches_past_equator = False
    variable = "lambda"
    bracket = staticmethod(bracket)

    def __init__(self, sector: Sector) -> None:
        self.sector = sector

    def system_names(self, physical: bool) -> tuple[str, ...]:
        return ("wronskian",) if physical or self.sector.magnons < 2 else ("wronskian", "singular")

    def system(self, name: str) -> System:
        return {"wronskian": wronskian_system, "singular": singular_system}[name](self.sector)

    def outer_variable(self) -> tuple[fmpq, fmpq]:
        return fmpq(1, 2), fmpq(0)

    def rapidity(self, y: acb) -> acb:
        return y / 2

    def rapidity_scale(self) -> acb:
        return acb(1)

    def weights(self, rapidity: acb) -> tuple[acb, acb]:
        return rapidity + acb(0, 0.5), rapidity - acb(0, 0.5)

    def inner_root(self, a: acb, b: acb) -> acb:
        return acb(0, 1) * (a + b) / (a - b)

    def momentum_of(self, phase: acb) -> acb:
        """A ball that reaches both sides of 0 stays there."""
        if phase.real.mid() < 0:
            return arb.pi() - 1j * (-phase).log()
        momentum = -1j * phase.log()
        return momentum + 2 * arb.pi() if momentum.real < 0 else momentum

    def poles(self) -> list[acb]:
        return [acb(0, 1), acb(0, -1)]

    def outer(self, inner: Sequence[acb]) -> acb_poly:
        return _scaled([*inner, acb(1)], 1)

    def transfer(self, q: acb_poly) -> acb_poly:
        return _scaled(transfer(self.sector.length, _scaled(q.coeffs(), -1)), 1)

    def eigenvalues(self, q: acb_poly, zeros: Sequence[acb]) -> Eigenvalues:
        """E = −2 Σ 1/(u² + 1) and exp(2πik/N) = ∏(u + i)/(u − i). The pair adds −1 to E, and π to the momentum."""
        length, paired, unit = self.sector.length, len(zeros) < self.sector.magnons, acb(0, 1)
        energy = -2 * sum(((1 / (zero * zero + 1)).real for zero in zeros), arb(0)) - int(paired)
        factors = [acb(-1 if paired else 1), *((zero + unit) / (zero - unit) for zero in zeros)]
        while len(factors) > 1:  # as a tree, since a running product of complex balls loses up to half a bit a factor
            factors = [prod(factors[start : start + 2]) for start in range(0, len(factors), 2)]
        nearest = round(argument(complex(factors[0])) * length / tau) if abs(factors[0]) < 2 else 0
        is_near = abs(factors[0] - (acb(2 * nearest) / length).exp_pi_i()) < arb(1) / length
        return Eigenvalues(energy, arb(nearest % length) if is_near else arb.nan(), None)


def _scaled(coefficients: Sequence[acb], exponent: int) -> acb_poly:
    """s^−d·f(s·x) for s = 2^exponent, where f has these coefficients and the degree d."""
    powers = enumerate(coefficients, 1 - len(coefficients))
    return acb_poly([value * arb((1, exponent * power)) for power, value in powers])


@lru_cache(maxsize=256)
def model(sector: Sector) -> Heisenberg:
    """The equations of one sector."""
    return Heisenberg(sector)


def most_magnons(length: int) -> int:
    """Up to the equator."""
    return length // 2
