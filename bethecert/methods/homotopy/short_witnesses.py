"""The special solutions of a thin sector: telling them at the end of a path, and their witness in q alone."""

from collections.abc import Sequence
from contextlib import suppress
from math import prod
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import system_names
from bethecert.algebra.exact.reconstruction import form_value, guess_witness
from bethecert.gate.listing import WitnessPoint, physical_points
from bethecert.gate.receipts import Witnessed
from bethecert.gate.witnesses import accept_witness
from bethecert.verify.checker.witness import Refuted

_DOUBLINGS = 5
_SAME = 1e-7
"""In doubles, what is this close may be equal."""
_SURE_BITS = 128
"""What is equal to this many bits is left to the witness."""


class SpecialSet(NamedTuple):
    """The receipt for a short witness, and the rough zeros of each q that it was read from."""

    receipt: Witnessed
    guesses: Sequence[Sequence[complex]]

    def physical_points(self) -> dict[int, WitnessPoint]:
        """Each physical point once. Only its key is not proved: the place of the nearest guess that is left."""
        polished = [_polished(self.receipt.sector, roots, _SURE_BITS) or map(acb, roots) for roots in self.guesses]
        with ctx.workprec(_SURE_BITS):
            free = (acb_poly.from_roots(list(roots)).coeffs()[:-1] for roots in polished)
            left, points = {place: form_value(self.receipt.witness.form, q) for place, q in enumerate(free)}, {}
            for point in physical_points(self.receipt):
                _, place = min((abs(guess - point.around).mid(), place) for place, guess in left.items())
                del left[place]
                points[place] = point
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
    (name,) = (name for name in system_names(sector) if (name in sector.family.counting.PAIRED) == paired)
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
                return SpecialSet(accept_witness(sector, name, witness, "short_witness"), points)
        bits *= 2
    return None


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
