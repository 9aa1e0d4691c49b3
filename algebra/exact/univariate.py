"""The solutions of a system modulo a prime, as polynomials in one parameter.

With t a linear form and ℓ a random functional, the sequence ℓ(t^k) has a minimal polynomial f, and x_j is the quotient
of the numerators of the generating functions of ℓ(x_j t^k) and ℓ(t^k) (Rouillier; Bostan, Salvy and Schost). The last
variable is much the cheapest t, but it fails to separate a few points, such as the symmetric ones. Those get a second
form, and a short sequence of their own. So the solutions come in one or two pieces.
"""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from flint import fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from bethecert.algebra.equations.point_sets import ModularPoints
from bethecert.algebra.exact.krylov import Krylov
from bethecert.algebra.exact.presentation import Presentation
from bethecert.algebra.exact.prime_fields import Matrix, PrimeField, Unlucky
from bethecert.algebra.exact.reconstruction import separating_forms

Form = tuple[int, ...]

FORM_ATTEMPTS = 24


class Shape(NamedTuple):
    """What the images of a piece at all lucky primes share: its form, and the degree of its modulus.

    If `odd` is given, the points come in mirror pairs, and it says which unknowns change sign. The parameter is
    then the square of the form, and an odd unknown is stored times the form.
    """

    form: Form
    degree: int
    odd: tuple[int, ...] | None = None


class Piece(NamedTuple):
    """Points modulo a prime: the unknowns are `numerators` over `base`, at the zeros of the monic `modulus`."""

    shape: Shape
    modulus: nmod_poly
    base: nmod_poly
    numerators: list[nmod_poly]

    def over(self, denominator: nmod_poly) -> list[nmod_poly]:
        """The numerators for another denominator."""
        scale = denominator * invert(self.base, self.modulus) % self.modulus
        return [value * scale % self.modulus for value in self.numerators]

    def points(self) -> ModularPoints:
        """The same points, with the form itself as the parameter."""
        modulus, values, odd = self.modulus, self.over(self.modulus**0), self.shape.odd
        if odd is None:
            rows = [integers(value) for value in (modulus, *values)]
        else:
            rows = [inflated(integers(modulus), 0)]
            for value, power in zip(values, odd, strict=True):
                quotient = (value - modulus * (value[0] / modulus[0])).right_shift(1) if power else value
                rows.append(inflated(integers(quotient), power))
        return ModularPoints(modulus.modulus(), self.shape.form, rows[0], tuple(rows[1:]))


def integers(polynomial: nmod_poly | fmpz_poly) -> tuple[int, ...]:
    """The coefficients, constant term first."""
    return tuple(map(int, polynomial.coeffs()))


def inflated(coefficients: Sequence[int], power: int) -> tuple[int, ...]:
    """The coefficients of z^power·f(z²)."""
    spread = [0] * (2 * len(coefficients) - 1 + power) if coefficients else []
    spread[power::2] = coefficients
    return tuple(spread)


def polynomials(points: ModularPoints) -> tuple[nmod_poly, list[nmod_poly]]:
    """The modulus and the coordinates in flint."""
    modulus, *coordinates = (nmod_poly(list(row), points.prime) for row in (points.modulus, *points.coordinates))
    return modulus, coordinates


def invert(value: nmod_poly, modulus: nmod_poly) -> nmod_poly:
    """The inverse modulo `modulus`. Raises Unlucky if there is none."""
    common, inverse, _ = (value % modulus).xgcd(modulus)
    if common.degree() != 0:
        raise Unlucky("a value that should be invertible vanishes at some point")
    return inverse


def generating_functions(sequences: Matrix, prime: int) -> tuple[nmod_poly, list[nmod_poly]]:
    """The minimal polynomial f of the first row, and the numerator over f of Σ row[k]/z^(k+1) for each row."""
    modulus = nmod_poly(list(integers(fmpz_mod_poly_ctx(prime).minpoly(sequences[0].tolist()))), prime)
    degree = modulus.degree()
    return modulus, [(modulus * nmod_poly(row[:degree][::-1].tolist(), prime)).right_shift(degree) for row in sequences]


def solve_modulo(source: Presentation, prime: int, forms: Iterable[Form] | None = None) -> list[Piece]:
    """All the solutions, which must be simple. `forms` are those to try on the second piece. Raises Unlucky."""
    field, generator, system = PrimeField(prime), np.random.default_rng(prime), source.system
    ring, size = source.ring(field), len(source.variables)
    weights, left = generator.integers(1, prime, size).tolist(), len(ring.places)
    probes, functional = source.probes(ring, weights), field.reduce(generator.integers(1, prime, left))
    pieces = []
    if size:
        stride = 1 + source.mirrored
        seen = ring.staircase.sizes[0] if source.mirrored else left
        functional[seen:] = 0
        cheap = [0] * (size - 1) + [1]
        krylov = Krylov(ring, cheap, probes)
        piece = _separated(source, krylov.sequences(functional, 2 * stride * seen), weights, prime)
        if piece.shape.degree:
            pieces.append(piece)
            left -= stride * piece.shape.degree
        if not left:
            return pieces
        coefficients = integers(piece.modulus)
        functional = krylov.project(functional, inflated(coefficients, 0) if source.mirrored else coefficients)
    if forms is None:
        forms = (_spread(source, form) for form in islice(separating_forms(size, size), size > 1, FORM_ATTEMPTS))
    for form in forms:
        krylov = Krylov(ring, [form[index] for index in source.variables], probes[:-1])
        modulus, (base, *numerators) = generating_functions(krylov.sequences(functional, 2 * left), prime)
        if modulus.degree() == left:
            return [*pieces, Piece(Shape(form, left), modulus, base, numerators)]
    raise Unlucky(f"no linear form separates the solutions of the {system.name} system")


def _spread(source: Presentation, form: Sequence[int]) -> Form:
    """A form in the variables, as one in all the unknowns."""
    weights = dict(zip(source.variables, form, strict=True))
    return tuple(weights.get(index, 0) for index in range(len(source.system.unknowns)))


def _separated(source: Presentation, sequences: Matrix, weights: list[int], prime: int) -> Piece:
    """The points that have a value of the last variable to themselves.

    At a shared value the quotients are means over the points, and the mean of Σ weight·x² gives that away.
    """
    odd = tuple(weight % 2 for weight in source.system.weights) if source.mirrored else None
    if odd is not None:
        sequences = np.array([row[power::2] for row, power in zip(sequences, (0, *odd, 0), strict=True)])
    modulus, (base, *numerators, squares) = generating_functions(sequences, prime)
    square = nmod_poly([0, 1] if odd else [1], prime)
    spread = square * squares * base
    for weight, index in zip(weights, source.variables, strict=True):
        spread -= weight * numerators[index] ** 2 * (1 if odd and odd[index] else square)
    alone = modulus.gcd(spread % modulus)
    alone //= alone.gcd(square)
    form = _spread(source, [0] * (len(weights) - 1) + [1])
    return Piece(Shape(form, alone.degree(), odd), alone, base, numerators)
