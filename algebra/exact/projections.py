"""Traces of powers on points modulo a prime: characteristic polynomials, and a change of parameter."""

from collections.abc import Sequence
from itertools import islice
from math import isqrt

import numpy as np
from flint import nmod_poly

from bethecert.algebra.equations.point_sets import ModularPoints
from bethecert.algebra.exact.prime_fields import Matrix, PrimeField, Unlucky
from bethecert.algebra.exact.reconstruction import separating_forms
from bethecert.algebra.exact.univariate import (
    FORM_ATTEMPTS,
    generating_functions,
    inflated,
    integers,
    invert,
    polynomials,
)


def traces(modulus: nmod_poly, value: nmod_poly, factors: Sequence[nmod_poly], length: int) -> Matrix:
    """A row for each factor a: the sums of a·value^k over the zeros of the monic modulus, for k below `length`.

    By baby steps and giant steps (Shoup). The sums of a·z^k are the coefficients of a·f′/f at infinity.
    """
    field, degree = PrimeField(modulus.modulus()), modulus.degree()
    width = min(length, isqrt(length * len(factors)) + 1)
    babies, giants = np.zeros((width, degree)), np.zeros((len(factors), -(-length // width), degree))
    power, series = modulus**0, modulus.reverse().inverse_series_trunc(degree)
    for row in babies:
        row[: len(power)] = integers(power)
        power = power * value % modulus
    for factor, rows in zip(factors, giants, strict=True):
        numerator = factor * modulus.derivative() % modulus
        for row in rows:
            expansion = numerator.reverse(degree - 1).mul_low(series, degree)
            row[: len(expansion)] = integers(expansion)
            numerator = numerator * power % modulus
    sums = field.product(field.reduce(giants.reshape(-1, degree)), field.reduce(babies).T)
    return sums.astype(np.int64).reshape(len(factors), -1)[:, :length] % field.prime


def characteristic(modulus: nmod_poly, value: nmod_poly) -> nmod_poly:
    """∏(X − value) over the zeros of the monic modulus, whose degree must be below the prime."""
    prime, degree = modulus.modulus(), modulus.degree()
    if degree >= prime:
        raise Unlucky("Newton's identities divide by this prime")
    own, values = integers(modulus), integers(value)
    if not any(own[1::2]) and not any(values[1::2]):
        return characteristic(nmod_poly(list(own[::2]), prime), nmod_poly(list(values[::2]), prime)) ** 2
    if not any(own[1::2]) and not any(values[::2]):
        half = nmod_poly(list(own[::2]), prime)
        squares = characteristic(half, (nmod_poly(list(values[1::2]), prime) ** 2).left_shift(1) % half)
        return nmod_poly(list(inflated(integers(squares), 0)), prime)
    # The reversed polynomial is the exponential of −Σ (sum of value^k)·X^k/k, found by Newton's iteration.
    sums = traces(modulus, value, [modulus**0], degree + 1)[0]
    logarithm, result, known = -nmod_poly(sums[1:].tolist(), prime).integral(), modulus**0, 1
    while known <= degree:
        known = min(2 * known, degree + 1)
        own_logarithm = result.derivative().mul_low(result.inverse_series_trunc(known), known - 1).integral()
        result = result.mul_low(1 + logarithm - own_logarithm, known)
    return result.reverse(degree)


def merged(pieces: Sequence[ModularPoints], degree: int) -> ModularPoints:
    """The points of disjoint pieces, through one form in the first `degree` unknowns. Raises Unlucky."""
    if len(pieces) == 1:
        return pieces[0]
    prime, count = pieces[0].prime, sum(len(piece.modulus) - 1 for piece in pieces)
    sets = [polynomials(piece) for piece in pieces]
    # The first form, one unknown alone, is zero on all the symmetric points.
    for form in islice(separating_forms(degree, len(pieces[0].form)), degree > 1, FORM_ATTEMPTS):
        lowest, rest = np.zeros((1, 2 * count), np.int64), np.zeros((len(form), 2 * count), np.int64)
        values = [sum(a * b for a, b in zip(form, coordinates, strict=True)) for _, coordinates in sets]
        for (modulus, _), value in zip(sets, values, strict=True):
            lowest += traces(modulus, value, [modulus**0], 2 * count)
        if generating_functions(lowest % prime, prime)[0].degree() == count:
            for (modulus, coordinates), value in zip(sets, values, strict=True):
                rest[:, :count] += traces(modulus, value, coordinates, count)
            modulus, (base, *numerators) = generating_functions(np.vstack([lowest, rest]) % prime, prime)
            scale = invert(base, modulus)
            rows = tuple(integers(numerator * scale % modulus) for numerator in numerators)
            return ModularPoints(prime, form, integers(modulus), rows)
    raise Unlucky("no linear form separates the solutions")
