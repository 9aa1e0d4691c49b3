"""From simple solutions modulo p to a witness over ℚ, doubling the power of p at each step.

A step is Newton's, followed by the change of parameter that keeps the form equal to z (Giusti, Lecerf and Salvy). Only
a set of points that is defined over ℚ leads to a true witness, and every result is a guess until it is checked.
"""

from collections.abc import Iterator, Sequence
from random import Random

from flint import fmpz, fmpz_mod_poly, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from bethecert.algebra.equations.elimination import substitute
from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.algebra.equations.systems import System
from bethecert.algebra.exact.lifting import clear_denominators
from bethecert.algebra.exact.prime_fields import Unlucky
from bethecert.algebra.exact.univariate import integers, invert

_PIVOT_ATTEMPTS = 16


def newton_guesses(system: System, points: ModularPoints, bits: int) -> Iterator[Witness]:
    """Guesses at the witness of these points, until the power of p has more than this many bits."""
    rows = [fmpz_poly(list(row)) for row in (points.modulus, *points.coordinates)]
    ring = _Residues(points.prime, fmpz(points.prime), rows[0])
    while ring.power.bit_length() <= bits:
        rows = _step(system, points.form, rows, ring)
        ring = _Residues(points.prime, ring.power**2, rows[0])
        if clear_denominators(rows[:1], ring.power):
            slope = ring.modulus.derivative()
            numerators = [_whole(ring.reduce(ring.of(row) * slope)) for row in rows[1:]]
            if fractions := clear_denominators([rows[0], *numerators], ring.power):
                modulus, *others = map(integers, fractions[1])
                yield Witness(points.form, modulus, tuple(others))


class _Residues:
    """Polynomials modulo a power of a prime and a monic polynomial."""

    def __init__(self, prime: int, power: fmpz, modulus: fmpz_poly) -> None:
        self.prime, self.power, self.of = prime, power, fmpz_mod_poly_ctx(power)
        self.modulus, self._image = self.of(modulus), nmod_poly(modulus, prime)
        self._reciprocal = self.modulus.reverse().inverse_series_trunc(modulus.degree() + 1)

    def reduce(self, value: fmpz_mod_poly) -> fmpz_mod_poly:
        """The remainder of a product of two residues."""
        length = value.degree() - self.modulus.degree() + 1
        if length < 1:
            return value
        return value - value.reverse().mul_low(self._reciprocal, length).reverse(length - 1) * self.modulus

    def inverse(self, value: fmpz_mod_poly) -> fmpz_mod_poly:
        """Raises Unlucky if the value vanishes modulo the prime at some point."""
        result = self.of(list(integers(invert(nmod_poly(_whole(value), self.prime), self._image))))
        while (error := 1 - self.reduce(value * result)) != 0:
            result += self.reduce(result * error)
        return result


def _step(system: System, form: Sequence[int], rows: list[fmpz_poly], ring: _Residues) -> list[fmpz_poly]:
    """The modulus and the coordinates to twice the precision. Only the errors need more than the old one."""
    size, fine = len(form), _Residues(ring.prime, ring.power**2, rows[0])
    lifts, values = [fine.of(row) for row in rows[1:]], [ring.of(row) for row in rows[1:]]
    offset = sum((weight * lift for weight, lift in zip(form, lifts, strict=True)), fine.of([0, -1]))
    totals = [*substitute(system.terms, lifts, lambda value: value), offset]
    *errors, drift = (ring.of(_whole(total % fine.modulus) // ring.power) for total in totals)
    slopes = substitute(system.jacobian_terms, values, ring.reduce)
    steps = _solve([[error, *slopes[row * size : (row + 1) * size]] for row, error in enumerate(errors)], ring)
    drift -= sum(weight * step for weight, step in zip(form, steps, strict=True))
    changes = (
        step + ring.reduce(drift * value.derivative())
        for step, value in zip([0, *steps], [ring.modulus, *values], strict=True)
    )
    return [row - ring.power * _whole(change) for row, change in zip(rows, changes, strict=True)]


def _solve(rows: list[list[fmpz_mod_poly]], ring: _Residues) -> list[fmpz_mod_poly]:
    """The x with row[1:]·x = row[0]. It eliminates from the last unknown, since those enter triangularly."""
    if not rows:
        return []
    *others, top = rows
    generator = Random(0)
    for _ in range(_PIVOT_ATTEMPTS):
        try:
            scale = ring.inverse(top[-1])
            break
        except Unlucky:  # a random sum of rows vanishes only where all of them do
            for other in others:
                weight = generator.randrange(ring.prime)
                top = [a + weight * b for a, b in zip(top, other, strict=True)]
    else:
        raise Unlucky("a solution is not simple modulo this prime")
    top = [ring.reduce(value * scale) for value in top[:-1]]
    rest = _solve([[a - ring.reduce(row[-1] * b) for a, b in zip(row, top, strict=False)] for row in others], ring)
    return [*rest, ring.reduce(top[0] - sum(a * b for a, b in zip(top[1:], rest, strict=True)))]


def _whole(value: fmpz_mod_poly) -> fmpz_poly:
    return fmpz_poly([int(entry) for entry in value.coeffs()])
