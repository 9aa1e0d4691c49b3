"""The Wronskian and singular systems, in u = 2λ. docs/proof.md shows that they hold every solution."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import Rules, System


@lru_cache(maxsize=32)
def wronskian_system(sector: Sector) -> System:
    """W(P,Q) = (K−M) u^N, where W(P,Q) = [P(u+i)Q(u−i) − P(u−i)Q(u+i)] / 2i and P has no u^M term."""
    magnons, dual = sector.magnons, sector.dual_degree
    weights = {f"q{power}": magnons - power for power in range(magnons)}
    weights |= {f"p{power}": dual - power for power in range(dual) if power != magnons}
    u, named = _generators(weights)
    p_real, p_imag = _shifted(u, _monic(named, "p", dual))
    q_real, q_imag = _shifted(u, _monic(named, "q", magnons))
    identity = p_imag * q_real - p_real * q_imag - (dual - magnons) * u**sector.length
    return _coefficient_system("wronskian", sector, magnons, weights, identity, Rules())


@lru_cache(maxsize=32)
def singular_system(sector: Sector) -> System:
    """[W(P,Q) + c·Q(u+i)Q(u−i)/u − (K−M) u^N] / u = 0 with Q = (u²+1)q, for M ≥ 2.

    The unknown c stands where the u^M coefficient of P would.
    """
    magnons, dual = sector.magnons, sector.dual_degree
    weights = {f"q{power}": magnons - 2 - power for power in range(magnons - 2)}
    weights |= {"c" if power == magnons else f"p{power}": dual - power for power in range(dual)}
    u, named = _generators(weights)
    p_real, p_imag = _shifted(u, _monic(named, "p", dual))
    q_real, q_imag = _shifted(u, _monic(named, "q", magnons - 2))
    real, imag = u * q_real - 2 * q_imag, u * q_imag + 2 * q_real  # Q(u+i)/u = (u+2i) q(u+i)
    identity = p_imag * real - p_real * imag + named["c"] * (real**2 + imag**2)
    identity -= (dual - magnons) * u ** (sector.length - 1)
    return _coefficient_system("singular", sector, magnons - 2, weights, identity, Rules(criterion=True))


def _generators(weights: dict[str, int]) -> tuple[fmpz_mpoly, dict[str, fmpz_mpoly]]:
    u, *unknowns = fmpz_mpoly_ctx.get(("u", *weights), "lex").gens()
    return u, dict(zip(weights, unknowns, strict=True))


def _monic(named: dict[str, fmpz_mpoly], letter: str, degree: int) -> list[Any]:
    return [*(named.get(f"{letter}{power}", 0) for power in range(degree)), 1]


def _shifted(u: fmpz_mpoly, coefficients: Sequence[Any]) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """A and B with f(u ± i) = A ± iB, by Horner's rule."""
    real = imag = 0 * u
    for coefficient in reversed(coefficients):
        real, imag = real * u - imag + coefficient, imag * u + real
    return real, imag


def _coefficient_system(
    name: str, sector: Sector, degree: int, weights: dict[str, int], identity: fmpz_mpoly, rules: Rules
) -> System:
    """The system whose equation j is the coefficient of u^j in `identity`."""
    ring = fmpz_mpoly_ctx.get(tuple(weights), "lex")
    rows: list[dict[Any, Any]] = [{} for _ in weights]
    for exponents, value in identity.terms():
        rows[exponents[0]][exponents[1:]] = value
    equations = tuple(ring.from_dict(row) for row in rows)
    return System(name, sector, degree, tuple(weights), tuple(weights.values()), equations, rules)
