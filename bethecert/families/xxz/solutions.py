"""What the XXZ chains add to the description of a solution. No symmetry of their roots is used."""

from collections.abc import Sequence
from math import log10

from flint import acb, arb

from bethecert.algebra.chains.sector import Sector
from bethecert.describing.describe import Dyadics
from bethecert.describing.proved_boxes import Batch
from bethecert.describing.symmetry import Symmetry
from bethecert.results import Kind

SYMMETRIES = Symmetry.NONE
TIES_BY_TEXT = True


def known_symmetry(kind: Kind, proved: int) -> Symmetry:
    """None."""
    return Symmetry.NONE


def sums_to_zero(sector: Sector, kind: Kind) -> bool:
    """No equation says so."""
    return False


def spare_bits(sector: Sector, with_t: bool) -> int:
    """Nearly every solution has a part that is exactly zero, and showing that takes these."""
    return 140 + int(sector.length * (10 * log10(sector.length) + 4))


def inner_q(lower: Sequence[acb]) -> Dyadics:
    """Their midpoints, by which states that print alike are told apart."""
    return tuple((_dyadic(value.real), _dyadic(value.imag)) for value in lower)


def unpacked(dyadics: Dyadics) -> list[acb]:
    """The exact numbers."""
    return [acb(arb(real), arb(imag)) for real, imag in dyadics]


def batching(digits: int) -> tuple[int, int]:
    """Each box is described in Arb, whatever the digits."""
    return 32, 200


def describe_quickly(batch: Batch) -> list[None]:
    """There is no faster way."""
    return [None] * len(batch.tableaux)


def _dyadic(value: arb) -> tuple[int, int]:
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa), int(exponent)
