"""The distinct points of a quotient ring modulo a prime, with their multiplicities.

The trace of multiplication by f is the sum of f over the points, each times its multiplicity. So the sequence
Tr(t^k) has a recurrence as short as the number of distinct points, however large the dimension is.
"""

from collections import defaultdict
from itertools import islice
from typing import NamedTuple

import numpy as np
from flint import nmod_poly

from bethecert.algebra.exact.groebner import Quotient
from bethecert.algebra.exact.krylov import Krylov
from bethecert.algebra.exact.prime_fields import Matrix, Unlucky
from bethecert.algebra.exact.reconstruction import separating_forms
from bethecert.algebra.exact.staircase import Exponents, times
from bethecert.algebra.exact.univariate import FORM_ATTEMPTS, generating_functions, invert

_STRETCH, _SPARE_TERMS = 128, 16


class Support(NamedTuple):
    """Points x_j = coordinates[j](z) at the zeros of the monic `modulus`, where the `form` takes the value z."""

    form: tuple[int, ...]
    modulus: nmod_poly
    coordinates: list[nmod_poly]
    multiplicities: nmod_poly

    def multiplicity(self, factor: nmod_poly) -> int:
        """The total over the zeros of a monic factor f: the top coefficient of its product with f′ modulo f."""
        return int((self.multiplicities * factor.derivative() % factor)[max(0, factor.degree() - 1)])


def support(ring: Quotient) -> Support:
    """The points, through the first linear form that separates them. Raises Unlucky."""
    prime, size = ring.field.prime, len(ring.weights)
    if prime <= len(ring.places):
        raise Unlucky("a multiplicity could vanish modulo this prime")
    trace, one = trace_functional(ring), ring.rows([(0,) * size])
    variables = [ring.multiply(one, variable) for variable in range(size)]
    probes = np.vstack([one, *variables, *(ring.multiply(row, variable) for variable, row in enumerate(variables))])
    # The last variable alone is zero at every symmetric solution, and each further form is dearer.
    for form in islice(separating_forms(size, size), size > 1, FORM_ATTEMPTS):
        modulus, (base, *numerators) = _recurrence(Krylov(ring, form, probes), trace, prime)
        scale = invert(base, modulus)
        means = [numerator * scale % modulus for numerator in numerators]
        # These are means over the points that share a value of the form. Their variance tells if there are several.
        if all((mean**2 - square) % modulus == 0 for mean, square in zip(means[:size], means[size:], strict=True)):
            return Support(form, modulus, means[:size], base * invert(modulus.derivative(), modulus) % modulus)
    raise Unlucky("no linear form separates the solutions")


def trace_functional(ring: Quotient) -> Matrix:
    """The trace on each standard monomial: Σ_b (the coefficient of b in b·a), as a function of a.

    Horner's rule sums it over the tree of standard monomials, most of whose edges are the cheap last variable.
    """
    levels: dict[tuple[int, int], list[Exponents]] = defaultdict(list)
    for monomial in filter(any, ring.places):
        levels[max((variable, power) for variable, power in enumerate(monomial) if power)].append(monomial)
    sums: dict[Exponents, Matrix] = {}

    def gathered(monomials: list[Exponents]) -> Matrix:
        rows = ring.rows(monomials)
        for row, monomial in zip(rows, monomials, strict=True):
            row += sums.pop(monomial, 0)
        return ring.field.reduce(rows)

    for (variable, _), children in sorted(levels.items(), reverse=True):
        for child, row in zip(children, ring.pull(gathered(children), variable), strict=True):
            parent = times(child, variable, -1)
            sums[parent] = sums.get(parent, 0) + row
    return gathered([(0,) * len(ring.weights)])[0]


def _recurrence(krylov: Krylov, functional: Matrix, prime: int) -> tuple[nmod_poly, list[nmod_poly]]:
    """The generating functions, from ever more terms until some are to spare."""
    sequences = krylov.sequences(functional, _STRETCH)
    while True:
        modulus, numerators = generating_functions(sequences, prime)
        if 2 * modulus.degree() + _SPARE_TERMS <= sequences.shape[1]:
            return modulus, numerators
        sequences = krylov.sequences(functional, 2 * sequences.shape[1])
