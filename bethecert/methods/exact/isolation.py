"""Solutions from a checked representation over ℚ, by isolating the zeros of its polynomial."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpz_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.univariate import integers
from bethecert.algebra.exact.zero_isolation import Disc, Zeros
from bethecert.describing.describe import Ranked, describe
from bethecert.describing.request import Request
from bethecert.gate.listing import exact_points
from bethecert.gate.receipts import Represented
from bethecert.results import Kind
from bethecert.running.run import Run

_ATTEMPTS = 24
_BATCH = 32


class Orbit(NamedTuple):
    """Solutions of one kind: the coefficients of Q, or q, are `rows[j]` over the last row, at the zeros of `factor`.

    If `odd` is given, all of these are polynomials in z², and it says which rows are multiplied by z. Each zero
    then gives a solution and its mirror image. On another chain, `kind` is None for solutions with a repeated root.
    """

    sector: Sector
    kind: Kind | None
    factor: tuple[int, ...]
    rows: tuple[tuple[int, ...], ...]
    odd: tuple[bool, ...] | None
    request: Request

    @property
    def signs(self) -> tuple[int, ...]:
        """One for each solution at a zero."""
        return (1,) if self.odd is None else (1, -1)


class _Batch(NamedTuple):
    orbit: Orbit
    discs: list[Disc]
    headroom: int


def orbits(receipt: Represented, request: Request) -> Iterator[Orbit]:
    """The points of a checked representation that are of the kinds requested."""
    for witness, degree, kind, polynomial in exact_points(receipt):
        if (kind is None or kind in request.kinds) and polynomial.degree() > 0:
            rows = (*witness.numerators[:degree], integers(fmpz_poly(list(witness.modulus)).derivative()))
            odd = tuple(any(row[1::2]) for row in rows)
            pure = not any(is_odd and any(row[::2]) for row, is_odd in zip(rows, odd, strict=True))
            factor = integers(polynomial.numer() // polynomial.numer().content())
            if pure and not any(factor[1::2]):
                halves = tuple(row[is_odd::2] for row, is_odd in zip(rows, odd, strict=True))
                yield Orbit(receipt.sector, kind, factor[::2], halves, odd, request)
            else:
                yield Orbit(receipt.sector, kind, factor, rows, None, request)


def described(tasks: Sequence[Orbit], run: Run) -> Iterator[Ranked]:
    """The solutions of these orbits."""
    total = sum((len(orbit.factor) - 1) * len(orbit.signs) for orbit in tasks)
    ordered, batches = sorted(tasks, key=lambda orbit: -len(orbit.factor)), []
    for orbit, (discs, headroom) in run.map(_isolate, ordered, "isolating", total=len(tasks), parallel=total > 300):
        batches += [_Batch(orbit, discs[at : at + _BATCH], headroom) for at in range(0, len(discs), _BATCH)]
    for _, ranked in run.map(_describe, batches, "refining", total=total, weight=_size, parallel=total > 300):
        yield from ranked


def _size(batch: _Batch) -> int:
    return len(batch.discs) * len(batch.orbit.signs)


def _isolate(orbit: Orbit) -> tuple[list[Disc], int]:
    zeros = Zeros(orbit.factor)
    return zeros.discs(), zeros.headroom


def _describe(batch: _Batch) -> list[Ranked]:
    orbit, points = batch.orbit, _Points(batch)
    enclosures = (partial(points.enclose, disc, sign) for disc in batch.discs for sign in orbit.signs)
    return [describe(orbit.sector, orbit.kind, enclose, orbit.request) for enclose in enclosures]


class _Points:
    """Evaluates the representation at isolated zeros, learning how many bits its cancellation costs."""

    def __init__(self, batch: _Batch) -> None:
        self.orbit, self.zeros, self.loss = batch.orbit, Zeros(batch.orbit.factor, batch.headroom), batch.headroom
        self.rows = [acb_poly(list(row)) for row in self.orbit.rows]
        self.known: dict[tuple[Disc, int], list[acb]] = {}

    def enclose(self, disc: Disc, sign: int, bits: int) -> list[acb]:
        orbit = self.orbit
        if (disc, bits) not in self.known:
            self.known[disc, bits] = self._values(disc, bits)
        values = self.known[disc, bits]
        if orbit.odd is not None and sign < 0:
            values = [-value if odd != orbit.odd[-1] else value for value, odd in zip(values, orbit.odd, strict=False)]
        return values

    def _values(self, disc: Disc, bits: int) -> list[acb]:
        for _ in range(_ATTEMPTS):
            zero = self.zeros.refine(disc, bits + self.loss)
            with ctx.workprec(bits + self.loss + 64):
                values = [row(zero) for row in self.rows]
                if self.orbit.odd is not None:
                    # Either square root will do, so take one that keeps away from the branch cut.
                    root = zero.sqrt() if disc.real[0] > 0 else acb(0, 1) * (-zero).sqrt()
                    values = [value * root if odd else value for value, odd in zip(values, self.orbit.odd, strict=True)]
                values = [value / values[-1] for value in values[:-1]]
                if all(value.rad() < arb((1, -bits)) for value in values):
                    return values
            self.loss += 32 + self.loss // 4
        raise IncompleteError(f"a solution of {self.orbit.sector} could not be refined to {bits} bits")
