"""From a quotient ring to a univariate representation of its points, by Krylov sequences."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpz_mod_poly_ctx, nmod_poly

from bethecert.algebra.fields import Matrix, PrimeField, Rationals, Unlucky, to_flint
from bethecert.algebra.groebner import Quotient, times


@dataclass
class Parametrisation:
    """Points modulo a prime: x_j = coordinates[j](z) at the zeros of the monic squarefree `modulus`.

    The functional that gave it is Σ weights(z)·(the value at the point of z).
    """

    modulus: nmod_poly
    coordinates: list[nmod_poly]
    weights: nmod_poly


def parametrise(ring: Quotient, form: Sequence[int], functional: Matrix, terms: int) -> Parametrisation:
    """The points that `functional`, a vector of values on the standard monomials, sees through `form`.

    With t the form, the sequence ℓ(t^k) has the minimal polynomial f, and x_j is the quotient of the
    numerators of the generating functions of ℓ(x_j t^k) and ℓ(t^k) (Rouillier; Bostan, Salvy and Schost).
    `terms` bounds the degree of f. If the form does not separate the points, f has too few zeros.
    """
    assert isinstance(ring.field, PrimeField)
    prime, sequences = ring.field.prime, _sequences(ring, form, functional, 2 * terms)
    minimal = fmpz_mod_poly_ctx(prime).minpoly(sequences[0])
    modulus = nmod_poly([int(value) for value in minimal.coeffs()], prime)
    degree = modulus.degree()
    base, *numerators = ((modulus * nmod_poly(row[:degree][::-1], prime)).right_shift(degree) for row in sequences)
    inverse = invert(base, modulus)
    weights = base * invert(modulus.derivative(), modulus) % modulus
    return Parametrisation(modulus, [numerator * inverse % modulus for numerator in numerators], weights)


def invert(value: nmod_poly, modulus: nmod_poly) -> nmod_poly:
    """The inverse modulo `modulus`. Raises Unlucky if there is none."""
    common, inverse, _ = (value % modulus).xgcd(modulus)
    if common.degree() != 0:
        raise Unlucky("a value that should be invertible vanishes at some point")
    return inverse


def _sequences(ring: Quotient, form: Sequence[int], functional: Matrix, length: int) -> list[list[int]]:
    """ℓ(t^k) and each ℓ(x_j t^k), for k below `length`. Most rows of t's matrix only copy an entry."""
    field, size = ring.field, len(ring.places)
    one = (0,) * len(form)
    dense: dict[int, Matrix] = {}
    copies = []
    for variable in np.flatnonzero(form).tolist():
        weight, products = field.element(form[variable]), [times(key, variable) for key in ring.places]
        copies.append((weight, np.array([ring.places.get(product, size) for product in products])))
        for row, product in enumerate(products):
            if product not in ring.places:
                dense[row] = field.reduce(dense.get(row, 0) + weight * ring.rows([product], size)[0])
    probes = ring.rows([one, *(times(one, variable) for variable in range(len(form)))], size)
    matrix, rows = (np.ascontiguousarray(np.array([*probes, *dense.values()], np.uint32).T), np.array(list(dense), int))
    vector, samples = np.append(functional, 0), []
    for _ in range(length):
        image = field.product(vector[None, :size], matrix)[0]
        samples.append(image[: len(probes)].copy())
        following = np.zeros_like(vector)
        following[rows] = image[len(probes) :]
        for weight, sources in copies:
            following[:size] = field.reduce(following[:size] + weight * vector[sources])
        vector = following
    return np.array(samples).T.tolist()


def _descents(ring: Quotient) -> list[tuple[int, list[int], list[int]]]:
    """The standard monomials in groups (variable, children, parents) with child = variable·parent.

    Every parent is 1 or a child in an earlier group.
    """
    groups: dict[tuple[int, int], tuple[int, list[int], list[int]]] = {}
    for monomial, place in ring.places.items():
        if any(monomial):
            variable = max(index for index, power in enumerate(monomial) if power)
            _, children, parents = groups.setdefault((variable, monomial[variable]), (variable, [], []))
            children.append(place)
            parents.append(ring.places[times(monomial, variable, -1)])
    return [groups[key] for key in sorted(groups)]


def trace_functional(ring: Quotient) -> Matrix:
    """The trace of multiplication by each standard monomial: the sum over the points, with multiplicity.

    It is Σ_b M_b·e_b, summed by Horner's rule over the tree of standard monomials.
    """
    field, size = ring.field, len(ring.places)
    partial = field.zeros(size, size)
    partial[range(size), range(size)] = 1
    matrices = [ring.multiplication_matrix(variable).T for variable in range(len(ring.weights))]
    for variable, children, parents in reversed(_descents(ring)):
        partial[parents] = field.reduce(partial[parents] + field.product(partial[children], matrices[variable]))
    return partial[0]


def count_points(ring: Quotient) -> int:
    """The number of distinct points of a quotient over ℚ: the rank of Hermite's form Tr(a·b)."""
    assert isinstance(ring.field, Rationals)
    size = len(ring.places)
    hermite = ring.field.zeros(size, size)
    hermite[0] = trace_functional(ring)
    matrices = [ring.multiplication_matrix(variable).T for variable in range(len(ring.weights))]
    for variable, children, parents in _descents(ring):
        hermite[children] = ring.field.product(hermite[parents], matrices[variable])
    return int(to_flint(hermite).rref()[1])
