"""Eliminating P and c, which enter the Wronskian and singular systems linearly and triangularly."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import lcm
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx

from bethecert.algebra.equations.systems import System, Terms


def substitute(polynomials: Sequence[Terms], values: Sequence[Any], reduce: Callable[[Any], Any]) -> list[Any]:
    """The polynomials at `values`, in any ring. `reduce` is applied after each product of two values."""
    known: dict[tuple[int, ...], Any] = {(): 1}

    def monomial(key: tuple[int, ...]) -> Any:
        if key not in known:
            known[key] = reduce(monomial(key[:-1]) * values[key[-1]])
        return known[key]

    zero = 0 * values[0]
    return [sum((weight * monomial(key) for key, weight in terms.items()), zero) for terms in polynomials]


def complete(
    system: System, free: Sequence[Any], zero: Any, reduce: Callable[[Any], Any], inverse: Callable[[int], Any]
) -> list[Any]:
    """All the unknowns from the first `system.degree`, in any ring. `inverse` inverts an integer.

    The equation of each weight determines the linear unknown of that weight, given those of lower weights.
    """
    values = [*free, *[zero] * (len(system.unknowns) - system.degree)]
    for index in reversed(range(system.degree, len(values))):
        terms = system.terms[system.equation_weights.index(system.weights[index])]
        values[index] = -substitute([terms], values, reduce)[0] * inverse(terms[index,])
    return values


@lru_cache(maxsize=16)
def eliminated(system: System) -> System:
    """The same solutions, as equations in the coefficients of Q, or of q, alone."""
    names = system.unknowns[: system.degree]
    if len(names) == len(system.unknowns):
        return system
    ring = fmpq_mpoly_ctx.get(names, "lex")
    values = complete(system, ring.gens(), ring.constant(0), lambda value: value, lambda number: fmpq(1, number))
    used = set(system.weights[system.degree :])
    rest = [terms for terms, weight in zip(system.terms, system.equation_weights, strict=True) if weight not in used]
    equations = tuple(map(cleared, substitute(rest, values, lambda value: value)))
    return System(system.name, system.sector, system.degree, names, system.weights[: system.degree], equations)


def cleared(polynomial: fmpq_mpoly) -> fmpz_mpoly:
    """The primitive integer multiple."""
    scale = lcm(*(int(value.q) for value in polynomial.coeffs()))
    ring = fmpz_mpoly_ctx.get(polynomial.context().names(), "lex")
    return ring.from_dict({key: (value * scale).p for key, value in polynomial.terms()}).primitive()[1]


def as_dictionaries(system: System) -> list[dict[tuple[int, ...], int]]:
    """The equations as `groebner` takes them."""
    return [{tuple(map(int, key)): int(value) for key, value in equation.terms()} for equation in system.equations]
