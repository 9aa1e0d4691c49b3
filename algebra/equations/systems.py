"""The Wronskian and singular systems, in u = 2λ. docs/proof.md shows that they hold every solution."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from math import prod
from typing import Any, NamedTuple

from flint import acb, ctx, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from bethecert.algebra.chains.sector import Sector

Monomial = tuple[int, ...]
"""Indices of unknowns in ascending order, each as often as its exponent."""

Terms = dict[Monomial, int]


class Rules(NamedTuple):
    """Which solutions of a system are special: those whose free roots are repeated or include one of the `poles`.

    pair: the integer polynomial whose zeros are the poles, constant term first, if the system is rational.
    criterion: whether the pair is split off already, so that a solution that meets the paper's criterion is special.
    counts_kinds: whether the counts depend on each solution's class. If not, every solution is a state.
    """

    pair: tuple[int, ...] | None = (1, 0, 1)
    poles: Callable[[], list[acb]] = lambda: [acb(0, 1), acb(0, -1)]
    criterion: bool = False
    counts_kinds: bool = True


@dataclass(frozen=True, eq=False)
class System:
    """As many integer polynomials as unknowns, whose top-weight parts vanish together only at the origin.

    The first `degree` unknowns are the coefficients of u^0, u^1, ... in the monic polynomial whose zeros
    are the free roots: Q, or q = Q/(u²+1) in the singular system. A System does not pickle: send its name
    and sector, and build it again.
    """

    name: str
    sector: Sector
    degree: int
    unknowns: tuple[str, ...]
    weights: tuple[int, ...]
    equations: tuple[fmpz_mpoly, ...]
    rules: Rules = Rules()  # noqa: RUF009

    is_rational = True

    @property
    def precision(self) -> int:
        """Whatever is computed from `terms` may be kept for as long as this stays the same."""
        return 0

    @cached_property
    def terms(self) -> tuple[Terms, ...]:
        """The equations as plain dictionaries."""
        return tuple(
            {_monomial(exponents): int(value) for exponents, value in equation.terms()} for equation in self.equations
        )

    @cached_property
    def jacobian_terms(self) -> tuple[Terms, ...]:
        """The entries of the Jacobian matrix, row after row."""
        return _differentiated(self.terms, len(self.unknowns))

    @cached_property
    def equation_weights(self) -> tuple[int, ...]:
        """The weighted degree of each equation."""
        return tuple(max(sum(self.weights[index] for index in monomial) for monomial in terms) for terms in self.terms)

    @property
    def bezout(self) -> int:
        """The weighted Bézout number: the number of solutions, counted with multiplicity."""
        return prod(self.equation_weights) // prod(self.weights)


@dataclass(frozen=True, eq=False)
class BallSystem(System):
    """A System with irrational coefficients. It has no `equations`, and its terms are balls from `build`, which
    are narrow enough for the current precision."""

    build: Callable[[], Sequence[Any]] = tuple
    _built: dict[int, tuple[Any, Any]] = field(default_factory=dict)

    is_rational = False

    @property
    def precision(self) -> int:
        return 1 << (max(ctx.prec, 256) - 1).bit_length()

    @property
    def terms(self) -> tuple[Any, ...]:
        return self._at_precision()[0]

    @property
    def jacobian_terms(self) -> tuple[Any, ...]:
        return self._at_precision()[1]

    def _at_precision(self) -> tuple[Any, Any]:
        if (bits := self.precision) not in self._built:
            with ctx.workprec(bits + 80 * self.sector.length):  # near Δ = 1 each power of y cancels up to 70 bits
                terms = tuple(self.build())
                self._built[bits] = terms, _differentiated(terms, len(self.unknowns))
        return self._built[bits]


def _differentiated(equations: Sequence[Terms], size: int) -> tuple[Terms, ...]:
    entries: list[Terms] = [{} for _ in range(size * size)]
    for row, terms in enumerate(equations):
        for monomial, value in terms.items():
            for place, column in enumerate(monomial):
                entry, rest = entries[row * size + column], monomial[:place] + monomial[place + 1 :]
                entry[rest] = entry.get(rest, 0) + value
    return tuple(entries)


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


def system_names(sector: Sector, physical: bool = False) -> tuple[str, ...]:
    """The systems that together hold the sector's solutions, or its physical ones."""
    return tuple(sector.model.system_names(physical))


def build_system(name: str, sector: Sector) -> System:
    """One of those systems, as the sector's chain supplies it."""
    system: System = sector.model.system(name)
    return system


@cache
def bracket(a: int, b: int) -> list[tuple[int, int]]:
    """The terms (power, coefficient) of W(u^a, u^b) = Im (u+i)^a (u−i)^b."""
    binomials = (fmpz_poly([1, 1]) ** a * fmpz_poly([1, -1]) ** b).coeffs()
    return [(a + b - k, int(binomials[k]) * (-1) ** (k // 2)) for k in range(1, a + b + 1, 2) if binomials[k]]


def _monomial(exponents: Sequence[int]) -> Monomial:
    return tuple(index for index, power in enumerate(exponents) if power for _ in range(power))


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
