"""What a listing is made from, beside the ordinary boxes of a conclusion, and the check that it is whole."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq_poly, fmpz_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import System, build_system
from bethecert.algebra.errors import IncompleteError
from bethecert.gate.layers import layer_kinds
from bethecert.gate.ledger import Conclusion
from bethecert.gate.receipts import Integers, Represented, Witnessed, genuine
from bethecert.results import Count, Kind
from bethecert.verify.boxes import Boxes
from bethecert.verify.checker.zero_sets import classify
from bethecert.verify.refine import tighten

if TYPE_CHECKING:
    from bethecert.describing.describe import Ranked


def whole(sector: Sector, count: Count, kinds: Collection[str], found: Iterable["Ranked"]) -> Iterator["Ranked"]:
    """The solutions of these kinds. At their end, raises IncompleteError unless they number as a proved count says."""
    seen: Counter[str] = Counter()
    for ranked in found:
        seen[ranked.solution.kind] += 1
        yield ranked
    if count.status != "proved":
        return
    for group, number in sector.family.counting.listed(count.numbers).items():
        # A limit is not known beforehand, so it is listed even if nobody asks for it.
        if set(group) <= {*kinds, "limit"} and (listed := sum(seen[kind] for kind in group)) != number:
            raise IncompleteError(f"{listed} solutions of {sector} were listed where {number} are proved")


def special_boxes(found: Conclusion, name: str) -> Iterator[tuple[Any, Boxes, bool]]:
    """Each SUSPECT box of a system with its label, and whether its solution is proved to be physical singular.

    If the tally is full, a solution that is in no ordinary box is a point of the witness.
    """
    sector, witnessed = found.sector, found.witnessed(name)
    full = sum(found.tallies[name]) == sector.family.counting.bezout_number(name, sector)
    for label, box in found.suspects(name).items():
        yield label, box, bool(witnessed and full and _is_physical(build_system(name, sector), witnessed, box))


def _is_physical(system: System, witnessed: Witnessed, box: Boxes) -> bool:
    """Of which factor the form's value is a zero. The factors are coprime, so a narrow box tells."""
    with ctx.workprec(box.bits):
        balls, bits = box.box(0).balls(), 64
    while True:
        with ctx.workprec(bits + 64):
            value = sum((weight * ball for weight, ball in zip(witnessed.witness.form, balls, strict=True)), acb(0))
            if not acb_poly(list(witnessed.dropped))(value).contains(0):
                return True
            if not acb_poly(list(witnessed.physical))(value).contains(0):
                return False
        bits *= 4
        balls = tighten(system, balls, bits)


class WitnessPoint(NamedTuple):
    """The point of a checked witness at one zero of `factor`, which divides its polynomial. It pickles.

    `zero` has the midpoint and the radius, each a mantissa and an exponent, of both parts of a ball around that zero.
    """

    witness: Witness
    factor: Integers
    zero: tuple[tuple[tuple[int, int], tuple[int, int]], ...]

    @property
    def around(self) -> acb:
        """That ball."""
        return acb(*(arb(*part) for part in self.zero))

    def coefficients(self, bits: int) -> list[acb]:
        """Balls with radii below 2^−bits around the lower coefficients of its q."""
        around, bits = self.around, 1 << bits.bit_length()
        # The wanted zero always meets the ball, so if only one does, it is that one.
        while len(met := [q for zero, q in _points(self.witness, self.factor, bits) if zero.overlaps(around)]) > 1:
            bits *= 2
        return list(met[0])


def physical_points(receipt: Witnessed) -> list[WitnessPoint]:
    """Each physical point of a short witness, once."""
    with ctx.workprec(128):
        zeros = [(zero.real, zero.imag) for zero, _ in fmpz_poly(list(receipt.physical)).complex_roots()]
        balls = [tuple((_dyadic(part.mid()), _dyadic(part.rad())) for part in zero) for zero in zeros]
    return [WitnessPoint(receipt.witness, receipt.physical, ball) for ball in balls]


@lru_cache(maxsize=8)
def _points(witness: Witness, factor: Integers, bits: int) -> list[tuple[acb, list[acb]]]:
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


def exact_points(receipt: Represented) -> Iterator[tuple[Witness, int, Kind | None, fmpq_poly]]:
    """Witnesses with the degree of their Q or q, and the factor of their polynomial for each kind that they list.

    Where every solution is a state, the kind None is for those with a repeated root.
    """
    sector = receipt.sector
    genuine(receipt, sector)
    system = build_system(receipt.system, sector) if receipt.system else None
    degree = system.degree if system else sector.magnons - 2 * receipt.pairs
    for witness in receipt.witnesses:
        modulus, *free = (fmpq_poly(list(row)) for row in (witness.modulus, *witness.numerators[:degree]))
        free.append(modulus.derivative())
        factors = _kinds(system, modulus, free).items() if system else layer_kinds(receipt, modulus, free)
        yield from ((witness, degree, kind, factor) for kind, factor in factors)


def _kinds(system: System, modulus: fmpq_poly, free: list[fmpq_poly]) -> dict[Kind | None, fmpq_poly]:
    ordinary, physical, _ = classify(modulus, free, system.sector.length, system.rules)
    if system.rules.criterion:
        return {"unphysical_singular": ordinary}
    if system.rules.counts_kinds:
        return {"regular": ordinary, "physical_singular": physical}
    return {"regular": ordinary, "physical_singular": physical, None: modulus // (ordinary * physical)}
