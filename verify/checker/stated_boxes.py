"""The boxes that a certificate states, as integers, and their check in Arb."""

from collections.abc import Sequence

from flint import acb, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import System, build_system
from bethecert.verify.checker.certificate_file import Coordinate, Part
from bethecert.verify.checker.disjoint import Shadows, exact_shadow, shadow_of_balls
from bethecert.verify.checker.krawczyk import Box, holds_one_solution
from bethecert.verify.checker.special import ORDINARY, SUSPECT, is_ordinary
from bethecert.verify.checker.thin_sectors import check_root_box
from bethecert.verify.checker.witness import Refuted

_MATRIX_BITS = 1500


def check_box(sector: Sector, part: Part, number: int) -> tuple[Shadows, int]:
    """The shadow and the verdict of a box that holds one solution. Otherwise raise Refuted."""
    try:
        with ctx.workprec(precision_for(part.value)):
            if part.name == "root_boxes":
                return check_root_box(
                    sector, part.system in sector.family.counting.PAIRED, as_box(part.value)
                ), ORDINARY
            return _check_system_box(build_system(part.system, sector), as_box(part.value))
    except Refuted as refusal:
        raise Refuted(f"box {number} {refusal}") from None


def _check_system_box(system: System, box: Box) -> tuple[Shadows, int]:
    # The matrices need bits only for their condition, about N!, however many the box has.
    length = system.sector.length
    enough = 192 + 2 * length * length.bit_length()
    precisions = sorted({min(ctx.prec, bits) for bits in (enough, max(enough, _MATRIX_BITS))})
    if not any(holds_one_solution(system, box, bits) for bits in precisions):
        raise Refuted("fails Krawczyk's test")
    with ctx.workprec(precisions[-1]):
        ordinary = is_ordinary(system, box.balls())
    if system.rules.counts_kinds and not ordinary:
        raise Refuted("is not shown to be free of special solutions")
    exact = system.sector.family.counting.EXACT_SHADOWS
    shadow = exact_shadow(box.balls()) if exact else shadow_of_balls(box.balls()[: system.degree])
    return shadow, ORDINARY if ordinary else SUSPECT


def precision_for(coordinates: Sequence[Coordinate]) -> int:
    """The precision at which a box of a certificate is checked."""
    return 96 + max([96, *(max(a.bit_length(), b.bit_length(), -e) for a, b, _, e in coordinates)])


def as_box(coordinates: Sequence[Coordinate]) -> Box:
    """A box of a certificate in Arb, at a precision that holds it exactly."""
    centre = [acb(arb((a, e)), arb((b, e))) for a, b, _, e in coordinates]
    return Box(centre, [arb((r, e)) for _, _, r, e in coordinates])
