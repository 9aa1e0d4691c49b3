"""Square polynomial systems in the coefficients of Q and P. A sector's model supplies them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from math import prod
from typing import Any, NamedTuple

from flint import acb, ctx, fmpz_mpoly, fmpz_poly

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


def system_names(sector: Sector, physical: bool = False) -> tuple[str, ...]:
    """The systems that together hold the sector's solutions, or its physical ones."""
    return sector.model.system_names(physical)


def build_system(name: str, sector: Sector) -> System:
    """One of those systems, as the sector's chain supplies it."""
    return sector.model.system(name)


@cache
def bracket(a: int, b: int) -> list[tuple[int, int]]:
    """The terms (power, coefficient) of W(u^a, u^b) = Im (u+i)^a (u−i)^b."""
    binomials = (fmpz_poly([1, 1]) ** a * fmpz_poly([1, -1]) ** b).coeffs()
    return [(a + b - k, int(binomials[k]) * (-1) ** (k // 2)) for k in range(1, a + b + 1, 2) if binomials[k]]


def _monomial(exponents: Sequence[int]) -> Monomial:
    return tuple(index for index, power in enumerate(exponents) if power for _ in range(power))
