"""The special solutions of a thin sector: telling them at the end of a path, and their witness in q alone."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from math import prod
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpz_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.exact.reconstruction import form_value, guess_witness
from bethecert.verify.checker.thin_sectors import check_short_witness
from bethecert.verify.checker.witness import Refuted

_DOUBLINGS = 5
_SAME = 1e-7
"""In doubles, what is this close may be equal."""
_SURE_BITS = 128
"""What is equal to this many bits is left to the witness."""


class WitnessPoint(NamedTuple):
    """The point of a checked witness at one zero of `factor`, which divides its polynomial. It pickles.

    `zero` has the midpoint and the radius, each a mantissa and an exponent, of both parts of a ball around that zero.
    """

    witness: Witness
    factor: tuple[int, ...]
    zero: tuple[tuple[tuple[int, int], tuple[int, int]], ...]

    def coefficients(self, bits: int) -> list[acb]:
        """Balls with radii below 2^−bits around the lower coefficients of its q."""
        around, bits = acb(*(arb(*part) for part in self.zero)), 1 << bits.bit_length()
        # The wanted zero always meets the ball, so if only one does, it is that one.
        while len(met := [q for zero, q in _points(self.witness, self.factor, bits) if zero.overlaps(around)]) > 1:
            bits *= 2
        return list(met[0])


class SpecialSet(NamedTuple):
    """A checked witness, and the numbers of physical and of dropped solutions that it proves.

    The physical ones are at the zeros of `factor`. `guesses` has the witness's form at each q that it was read from.
    """

    witness: Witness
    physical: int
    dropped: int
    factor: tuple[int, ...] = ()
    guesses: tuple[acb, ...] = ()

    def physical_points(self) -> dict[int, WitnessPoint]:
        """Each physical point once. Only its key is not proved: the place of the nearest guess that is left."""
        left, points = dict(enumerate(self.guesses)), {}
        with ctx.workprec(_SURE_BITS):
            for zero, _ in fmpz_poly(list(self.factor)).complex_roots():
                _, place = min((abs(guess - zero).mid(), place) for place, guess in left.items())
                del left[place]
                ball = tuple((_dyadic(part.mid()), _dyadic(part.rad())) for part in (zero.real, zero.imag))
                points[place] = WitnessPoint(self.witness, self.factor, ball)
        return points


def special_roots(sector: Sector, paired: bool, end: Sequence[complex]) -> list[complex] | None:
    """The zeros of q, if the path that ends at these free roots u seems to end at a special solution."""
    rest = _without_pair(end)
    free = list(end) if paired else rest
    if free is None or (rest is None and not abs(_criterion(sector, list(map(acb, free)))) < 1e3 * _SAME):
        return None
    polished = _polished(sector, free, _SURE_BITS)
    if polished is None:
        return None
    with ctx.workprec(2 * _SURE_BITS):
        gaps = [_criterion(sector, polished), *(root * root + 1 for root in polished if paired)]
        return free if any(abs(gap) < arb((1, 32 - _SURE_BITS)) for gap in gaps) else None


def find_short_witness(sector: Sector, paired: bool, points: Sequence[Sequence[complex]]) -> SpecialSet | None:
    """Refine the zeros of each q until a witness can be read off their digits, and passes the exact check."""
    bits = 128 + 2 * sector.length * min(len(points), 4)
    for _ in range(_DOUBLINGS):
        refined = [_polished(sector, roots, bits) for roots in points]
        with ctx.workprec(bits + 64), suppress(Refuted):
            error = acb(arb(0, (1, -bits)), arb(0, (1, -bits)))
            balls = [[root + error for root in roots] for roots in refined if roots is not None]
            if len(balls) < len(points):
                break
            free = [acb_poly.from_roots(roots).coeffs()[:-1] for roots in balls]
            witness = guess_witness(free, sector.magnons - 2) if sector.magnons > 2 else Witness((), (0, 1), ())
            if witness:
                physical, dropped = check_short_witness(sector, paired, witness)
                factor = tuple(map(int, physical.numer().coeffs()))
                guesses = tuple(form_value(witness.form, q) for q in free)
                return SpecialSet(witness, physical.degree(), dropped.degree(), factor, guesses)
        bits *= 2
    return None


@lru_cache(maxsize=8)
def _points(witness: Witness, factor: tuple[int, ...], bits: int) -> list[tuple[acb, list[acb]]]:
    """Each zero of the factor, with the witness's point there."""
    modulus, precision = fmpz_poly(list(witness.modulus)), bits + 64
    while True:
        with ctx.workprec(precision):
            slope, numerators = acb_poly(modulus.derivative()), [acb_poly(list(row)) for row in witness.numerators]
            zeros = [zero for zero, _ in fmpz_poly(list(factor)).complex_roots()]
            points = [[row(zero) / slope(zero) for row in numerators] for zero in zeros]
        if all(value.rad() < arb((1, -bits)) for point in points for value in point):
            return list(zip(zeros, points, strict=True))
        precision *= 2


def _dyadic(value: arb) -> tuple[int, int]:
    mantissa, exponent = value.man_exp()
    return int(mantissa), int(exponent)


def _without_pair(roots: Sequence[complex]) -> list[complex] | None:
    rest = list(roots)
    for side in (1j, -1j):
        nearest = min(rest, key=lambda root: abs(root - side), default=0)
        if not abs(nearest - side) < _SAME:
            return None
        rest.remove(nearest)
    return rest


def _criterion(sector: Sector, roots: Sequence[acb]) -> acb:
    """Zero where the paper's criterion holds."""
    return (-prod(((root + 1j) / (root - 1j) for root in roots), start=acb(1))) ** sector.length - 1


def _polished(sector: Sector, roots: Sequence[complex], bits: int) -> list[acb] | None:
    if not roots:
        return []
    from bethecert.homotopy.few_roots.polishing import polish

    return polish(sector.length, True, list(map(acb, roots)), bits)
