"""Solutions from a checked representation over ℚ, by isolating the zeros of its polynomial."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq_poly, fmpz_poly

from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.lifting import integers
from bethecert.algebra.sector import Sector
from bethecert.algebra.witness import Witness
from bethecert.methods.base import Request
from bethecert.methods.describe import Ranked, describe, without_pair
from bethecert.results import Kind
from bethecert.running.run import Run

_ISOLATION_BITS = 128
_MAX_HEADROOM = 1 << 20


class Orbit(NamedTuple):
    """The points of a witness at the zeros of an irreducible factor. Its first `degree` unknowns are Q, or q."""

    sector: Sector
    kind: Kind
    witness: Witness
    degree: int
    factor: tuple[int, ...]
    request: Request


def solutions(
    sector: Sector, witness: Witness, degree: int, factors: Mapping[Kind, fmpq_poly], request: Request, run: Run
) -> Iterator[Ranked]:
    """The solutions at the zeros of the factor of each kind."""
    orbits = [
        Orbit(sector, kind, witness, degree, integers(piece), request)
        for kind, factor in factors.items()
        if kind in request.kinds
        for piece, _ in factor.numer().factor()[1]
    ]
    orbits.sort(key=_size, reverse=True)
    total = sum(map(_size, orbits))
    for _, described in run.map(_describe, orbits, "isolating roots", total=total, weight=_size, parallel=total > 200):
        yield from described


def _size(orbit: Orbit) -> int:
    return len(orbit.factor) - 1


def _describe(orbit: Orbit) -> list[Ranked]:
    zeros = _Zeros(orbit)
    return [describe(orbit.sector, orbit.kind, partial(zeros.enclose, at), orbit.request) for at in range(_size(orbit))]


class _Zeros:
    """Evaluates the representation at isolated zeros, learning how many bits its cancellation costs."""

    def __init__(self, orbit: Orbit) -> None:
        factor = fmpz_poly(list(orbit.factor))
        with ctx.workprec(_ISOLATION_BITS):
            self.isolated = [zero for zero, _ in factor.complex_roots()]
        self.orbit, self.headroom = orbit, 64
        # From lists of integers, since a conversion from fmpz_poly would round them.
        self.factor, self.slope = acb_poly(factor.coeffs()), acb_poly(factor.derivative().coeffs())
        self.denominator = acb_poly(fmpz_poly(list(orbit.witness.modulus)).derivative().coeffs())
        self.numerators = [acb_poly(list(row)) for row in orbit.witness.numerators[: orbit.degree]]

    def enclose(self, index: int, bits: int) -> list[acb]:
        while self.headroom < _MAX_HEADROOM:
            with ctx.workprec(bits + 2 * self.headroom):
                ball = self._refine(self.isolated[index], bits + self.headroom)
                denominator = self.denominator(ball)
                values = [numerator(ball) / denominator for numerator in self.numerators]
                # The ball holds some zero, which is the right one if it meets no other zero's ball.
                alone = not any(ball.overlaps(other) for at, other in enumerate(self.isolated) if at != index)
                if alone and all(value.rad() < arb((1, -bits)) for value in values):
                    paired = self.orbit.kind != "regular" and self.orbit.degree == self.orbit.sector.magnons
                    return without_pair(values) if paired else values
            self.headroom += self.headroom // 2
        raise IncompleteError(f"a solution of {self.orbit.sector} could not be refined to {bits} bits")

    def _refine(self, isolated: acb, bits: int) -> acb:
        """Newton's steps, and then a ball: some zero lies within degree·|f/f′| of any point."""
        zero = isolated.mid()
        for _ in range((2 * bits // _ISOLATION_BITS).bit_length()):
            zero = (zero - self.factor(zero) / self.slope(zero)).mid()
        reach = arb(0, (self.factor.degree() * abs(self.factor(zero) / self.slope(zero))).upper())
        return zero + acb(reach, reach)
