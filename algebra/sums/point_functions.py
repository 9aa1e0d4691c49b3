"""Exact arithmetic with functions on a finite set of points, over ℚ or modulo a prime, with traces and no roots."""

from collections.abc import Iterator, Sequence
from math import isqrt, prod
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_mpoly, fmpz_poly, nmod_poly

from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.lifting import Remainders, residue_rows
from bethecert.algebra.exact.prime_fields import PRIME_BITS, Unlucky, primes_below
from bethecert.algebra.exact.projections import characteristic
from bethecert.algebra.exact.univariate import invert, polynomials


class ModularFunctions:
    """The functions on checked points modulo a prime, as polynomials in their parameter."""

    def __init__(self, points: ModularPoints) -> None:
        self.modulus, self.coordinates = polynomials(points)
        self.one, self.size = self.modulus**0, self.modulus.degree()

    def quadratic(self, polynomial: fmpz_mpoly) -> nmod_poly:
        """A polynomial of degree at most two in the coordinates."""
        return _homogenised(polynomial, self.coordinates, self.one) % self.modulus

    def multiply(self, a: nmod_poly, b: nmod_poly) -> nmod_poly:
        """a·b."""
        return a * b % self.modulus

    def zeros(self, a: nmod_poly) -> int:
        """At how many points `a` vanishes."""
        return int(self.modulus.gcd(a).degree())

    def divide(self, a: nmod_poly, b: nmod_poly) -> nmod_poly:
        """a/b, where b has no `zeros`."""
        return self.multiply(a, invert(b, self.modulus))

    def trace(self, a: nmod_poly) -> Any:
        """The sum over the points."""
        return self.multiply(a, self.modulus.derivative())[self.size - 1]


class Functions:
    """The functions on the points of a checked witness. A polynomial n stands for n(z)/g′(z).

    In that form coefficients stay small, sums are sums, and the trace can be read off. A product is guessed
    from several primes and then checked exactly.
    """

    def __init__(self, witness: Witness) -> None:
        modulus = fmpz_poly(list(witness.modulus))
        self.modulus, self.size = modulus // modulus.content(), modulus.degree()
        self.one = fmpq_poly(modulus.derivative())
        self.coordinates = [fmpq_poly(list(row)) for row in witness.numerators]
        self._images: list[tuple[nmod_poly, nmod_poly]] = []
        self._unused = self._reductions(1 << 62)

    def quadratic(self, polynomial: fmpz_mpoly) -> fmpq_poly:
        """A polynomial of degree at most two in the coordinates."""
        return self._quotient(_homogenised(polynomial, self.coordinates, self.one), self.one)

    def multiply(self, a: fmpq_poly, b: fmpq_poly) -> fmpq_poly:
        """a·b."""
        for value, other in ((a, b), (b, a)):
            if value == (constant := self.trace(value) / self.size) * self.one:
                return other * constant
        return self.dot([a], [b])

    def dot(self, left: Sequence[fmpq_poly], right: Sequence[fmpq_poly]) -> fmpq_poly:
        """The sum of the products, as far as both go, at the cost of one."""
        return self._quotient(sum((a * b for a, b in zip(left, right, strict=False)), fmpq_poly()), self.one)

    def zeros(self, a: fmpq_poly) -> int:
        """At how many points `a` vanishes."""
        return int(self.modulus.gcd(a.numer()).degree())

    def divide(self, a: fmpq_poly, b: fmpq_poly) -> fmpq_poly:
        """a/b, where b has no `zeros`."""
        return self._quotient(a * self.one, b)

    def trace(self, a: fmpq_poly) -> fmpq:
        """The sum over the points: Σ n(z)/g′(z) is the residue of n/g at infinity."""
        return a[self.size - 1] * self.size / self.one[self.size - 1]

    def characteristic(self, a: fmpq_poly) -> list[tuple[fmpz_poly, int]]:
        """The irreducible factors of ∏(X − a) over the points, with their multiplicities.

        They are guessed from many primes. If their product m vanishes at `a`, exactly, then no other factor occurs,
        and the multiplicities are those modulo any of the primes at which m stays squarefree.
        """
        known, top = Remainders(), a.numer()
        for modulus, inverse in self._reductions(1 << PRIME_BITS):
            prime = modulus.modulus()
            if a.denom() % prime == 0:
                continue
            image = characteristic(modulus, nmod_poly(top, prime) * inverse / a.denom() % modulus)
            known.add(prime, residue_rows([image], self.size + 1))
            if fractions := known.fractions():
                denominator, (guess,) = fractions
                factors = guess.factor()[1]
                radical = prod((factor for factor, _ in factors), start=fmpz_poly([1]))
                reduced = nmod_poly(radical, prime)
                tells = denominator % prime and reduced.gcd(reduced.derivative()).degree() == 0
                if tells and guess.degree() == self.size and self._value(radical, a) == 0:
                    return list(factors)
        raise IncompleteError("the eliminant's numbers are too large for the primes")

    def _value(self, polynomial: fmpz_poly, a: fmpq_poly) -> fmpq_poly:
        """The polynomial at `a`, in about twice the root of its degree products (Paterson and Stockmeyer)."""
        coefficients, width = polynomial.coeffs(), isqrt(polynomial.degree()) + 1
        powers, total = [self.one], 0 * a
        for _ in range(width):
            powers.append(self.multiply(powers[-1], a))
        for start in reversed(range(0, len(coefficients), width)):
            total = self.multiply(total, powers[width])
            total += sum(
                power * value for power, value in zip(powers, coefficients[start : start + width], strict=False)
            )
        return total

    def _reductions(self, bound: int) -> Iterator[tuple[nmod_poly, nmod_poly]]:
        """The monic g, and 1/g′, modulo each prime below `bound` that keeps the points finite and distinct."""
        slope = self.one.numer()
        for prime in primes_below(bound):
            modulus = nmod_poly(self.modulus, prime)
            if modulus.degree() == self.size:
                try:
                    yield modulus / modulus.leading_coefficient(), invert(nmod_poly(slope, prime), modulus)
                except Unlucky:
                    continue

    def _quotient(self, a: fmpq_poly, b: fmpq_poly) -> fmpq_poly:
        """The n of degree below that of g with n·b ≡ a modulo g."""
        top, bottom, known, index = a.numer(), b.numer(), Remainders(), 0
        least = top.height_bits() - bottom.height_bits()
        while True:
            if index == len(self._images):
                self._images.append(next(self._unused))
            (modulus, inverse), index = self._images[index], index + 1
            prime = modulus.modulus()
            try:
                inverse = inverse if b is self.one else invert(nmod_poly(bottom, prime), modulus)
            except Unlucky:
                continue
            known.add(prime, residue_rows([nmod_poly(top, prime) * inverse % modulus], self.size))
            if known.modulus.bit_length() > least and (fractions := known.fractions()):
                denominator, (guess,) = fractions
                if (guess * bottom - top * denominator) % self.modulus == 0:
                    return fmpq_poly(guess) * fmpq(b.denom(), denominator * a.denom())


def _homogenised(polynomial: fmpz_mpoly, coordinates: Sequence[Any], one: Any) -> Any:
    """A polynomial of degree at most two, with `one` filling each term up to two factors."""
    values = [*coordinates, one]
    cofactors: dict[int, Any] = {}
    for exponents, value in polynomial.terms():
        first, second, *_ = [index for index, power in enumerate(exponents) for _ in range(power)] + [-1, -1]
        cofactors[first] = cofactors.get(first, 0) + values[second] * value
    return sum((values[first] * cofactor for first, cofactor in cofactors.items()), 0 * one)
