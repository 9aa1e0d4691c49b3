"""From residues to rational numbers. Every result is a guess, which its user must check exactly."""

from collections.abc import Sequence

import numpy as np
from flint import fmpz, fmpz_mat, fmpz_poly, nmod_poly

from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import System
from bethecert.algebra.exact.prime_fields import Matrix
from bethecert.algebra.exact.univariate import Shape, inflated, integers

_CONFIDENCE_BITS = 32


def residue_rows(images: Sequence[nmod_poly], length: int) -> Matrix:
    """The coefficients of polynomials, a row of this length for each."""
    rows = np.zeros((len(images), length), np.int64)
    for row, image in zip(rows, images, strict=True):
        row[: len(image)] = integers(image)
    return rows


class Remainders:
    """Polynomials over ℚ, known modulo a growing product of primes."""

    def __init__(self) -> None:
        self.primes: list[int] = []
        self.images: list[Matrix] = []
        self.modulus, self._next_try = fmpz(1), 0

    def add(self, prime: int, rows: Matrix) -> None:
        """Take in the `residue_rows` modulo one more prime."""
        self.primes.append(prime)
        self.images.append(rows)
        self.modulus *= prime

    def integers(self, index: int) -> fmpz_poly:
        """The polynomial with the smallest integer coefficients that has these residues (Chinese remainders)."""
        cofactors = [self.modulus // prime for prime in self.primes]
        units = [value * pow(int(value % p), -1, p) for value, p in zip(cofactors, self.primes, strict=True)]
        residues = np.array([image[index] for image in self.images])
        sums = fmpz_mat([units]) * fmpz_mat(*residues.shape, residues.ravel().tolist())
        half = self.modulus >> 1
        return fmpz_poly([(value + half) % self.modulus - half for value in sums.entries()])

    def fractions(self) -> tuple[fmpz, list[fmpz_poly]] | None:
        """As `clear_denominators`. After a failure, it tries again only when the modulus is a twentieth longer."""
        if self.modulus.bit_length() < self._next_try:
            return None
        self._next_try = self.modulus.bit_length() * 21 // 20
        first = self.integers(0)
        if clear_denominators([first], self.modulus) is None:
            return None
        return clear_denominators([first, *map(self.integers, range(1, len(self.images[0])))], self.modulus)


def height_estimate(system: System, points: int) -> int:
    """Bits that the witness of this many solutions is unlikely to need, in the manner of Bézout's arithmetic bound."""
    heights = (max(map(int.bit_length, terms.values())) + 8 for terms in system.terms)
    per_weight = sum(-(-height // weight) for height, weight in zip(heights, system.equation_weights, strict=True))
    return 256 + points * max(system.weights, default=0) * per_weight


def clear_denominators(values: Sequence[fmpz_poly], modulus: fmpz) -> tuple[fmpz, list[fmpz_poly]] | None:
    """A common denominator, and the numerators, of the fractions with these residues. None if they do not show.

    Leading coefficients come first: their denominators are small, and each helps with the next.
    """
    denominator, half, small = fmpz(1), modulus >> 1, modulus >> _CONFIDENCE_BITS
    for polynomial in values:
        for value in reversed(polynomial.coeffs()):
            residue = value * denominator % modulus
            if min(residue, modulus - residue) > small:
                factor = _denominator(residue, modulus)
                if factor is None:
                    return None
                denominator *= factor
    rows = [fmpz_poly([(value * denominator + half) % modulus - half for value in row.coeffs()]) for row in values]
    return (denominator, rows) if all(row.height_bits() <= small.bit_length() for row in rows) else None


def _denominator(residue: fmpz, modulus: fmpz) -> fmpz | None:
    """Euclid's algorithm, stopped at the first quotient that is too large for chance."""
    previous, current, before, factor = modulus, residue, fmpz(0), fmpz(1)
    while current:
        quotient, remainder = divmod(previous, current)
        if quotient >> _CONFIDENCE_BITS:
            return abs(factor)
        previous, current, before, factor = current, remainder, factor, before - quotient * factor
    return None


def as_witness(shape: Shape, rows: Sequence[fmpz_poly]) -> Witness:
    """The witness from the modulus g of a piece over ℤ, and each unknown times g′."""
    modulus, *numerators = map(integers, rows)
    if shape.odd is None:
        return Witness(shape.form, modulus, tuple(numerators))
    # The derivative of g(z²) is 2z·g′(z²), and an odd unknown is stored times z.
    doubled = ([2 * value for value in row] for row in numerators)
    spread = (inflated(row, 1 - power) for row, power in zip(doubled, shape.odd, strict=True))
    return Witness(shape.form, inflated(modulus, 0), tuple(spread))
