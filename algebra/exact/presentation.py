"""A system in as few variables as linear elimination leaves, in the order that suits the Krylov sequences."""

from functools import lru_cache
from math import lcm

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from bethecert.algebra.equations.elimination import as_dictionaries, complete, eliminated, substitute
from bethecert.algebra.equations.systems import System
from bethecert.algebra.exact.groebner import Quotient
from bethecert.algebra.exact.prime_fields import Matrix, PrimeField, Unlucky
from bethecert.algebra.exact.staircase import Polynomial, Staircase, has_mirror, times, weight_of


class Presentation:
    """The `equations` in some of a system's unknowns, its `variables`, and all the unknowns in terms of those.

    The last variable is the lightest, or the lightest odd one if the system is `mirrored`: an even one could not
    tell a solution from its mirror image.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self._staircase: Staircase | None = None
        variables, equations, values = _reduced(system)
        variables.sort(key=lambda index: -system.weights[index])
        odd = [index for index in variables if system.weights[index] % 2]
        self.mirrored = bool(odd) and has_mirror(as_dictionaries(system), system.weights)
        if self.mirrored:
            variables.append(variables.pop(variables.index(odd[-1])))
        self.variables, self.weights = variables, [system.weights[index] for index in variables]
        self.equations = [_integral(equation, variables)[0] for equation in equations]
        self._unknowns = [_integral(value, variables) for value in values]
        one = (0,) * len(variables)
        self._squares = [times(one, variable, 2) for variable in range(len(variables))]
        self._monomials = sorted({one, *self._squares}.union(*(terms for terms, _ in self._unknowns)))

    def ring(self, field: PrimeField) -> Quotient:
        """The quotient ring, by the plan of an earlier prime if there is one that fits. Raises Unlucky."""
        if self._staircase is not None:
            try:
                return Quotient(self._staircase, field)
            except Unlucky:
                pass
        full = max(weight_of(monomial, self.weights) for monomial in self._monomials)
        ring = Quotient(Staircase(self.equations, self.weights, field.prime, full), field)
        self._staircase = ring.staircase
        return ring

    def probes(self, ring: Quotient, weights: list[int]) -> Matrix:
        """The elements 1, the system's unknowns, and the sum of the variables' squares with these weights."""
        field, one = ring.field, self._monomials[0]
        fractions = [({one: 1}, 1), *self._unknowns, (dict(zip(self._squares, weights, strict=True)), 1)]
        rows = []
        for terms, denominator in fractions:
            scale = field.inverse(denominator)
            rows.append(field.residues([terms.get(monomial, 0) * scale for monomial in self._monomials]))
        return field.product(np.array(rows), ring.rows(self._monomials))


@lru_cache(maxsize=4)
def presentation(system: System) -> Presentation:
    """The system's presentation, which keeps the plan that it has learnt."""
    return Presentation(system)


def _reduced(system: System) -> tuple[list[int], list[fmpq_mpoly], list[fmpq_mpoly]]:
    """The unknowns that no equation gives linearly, the other equations, and the value of each unknown."""
    ring, small = fmpq_mpoly_ctx.get(system.unknowns, "lex"), eliminated(system)
    free, zero = list(ring.gens()[: system.degree]), ring.constant(0)
    variables, rest = list(range(system.degree)), []
    for weight, terms in sorted(zip(small.equation_weights, small.terms, strict=True), key=lambda pair: pair[0]):
        equation = substitute([terms], free, lambda value: value)[0] + zero
        slopes = {index: equation.derivative(index) for index in variables if system.weights[index] == weight}
        index = next((index for index, slope in slopes.items() if slope != 0), None)
        if index is None:
            rest.append(equation)
        else:
            free[index] = free[index] - equation / slopes[index]
            variables.remove(index)
    return variables, rest, complete(system, free, zero, lambda value: value, lambda number: fmpq(1, number))


def _integral(polynomial: fmpq_mpoly, variables: list[int]) -> tuple[Polynomial, int]:
    """The terms of a multiple over ℤ, in these variables, and the multiplier."""
    scale = lcm(*(int(value.q) for value in polynomial.coeffs()))
    terms = {tuple(int(key[index]) for index in variables): int((value * scale).p) for key, value in polynomial.terms()}
    return terms, scale
