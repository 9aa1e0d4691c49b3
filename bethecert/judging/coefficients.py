"""From rough roots to a proved solution, which need not be near them, by Newton's method in Q.

Neither strings nor equal roots are any trouble there, but the chain must be short.
"""

from collections.abc import Sequence
from functools import partial

from flint import acb, acb_poly, ctx

from bethecert.algebra.equations.systems import System
from bethecert.algebra.errors import IncompleteError
from bethecert.describing.decimals import TooWide
from bethecert.describing.describe import describe
from bethecert.describing.proved_boxes import tightening
from bethecert.describing.zeros import free_zeros, isolate_zeros, shape_of
from bethecert.judging.model import Candidate
from bethecert.results import Kind
from bethecert.verify.checker.special import has_distinct_roots, is_ordinary
from bethecert.verify.refine import box_from_free, tighten

KIND_BITS = 400


def in_coefficients(system: System, free: Sequence[acb]) -> list[Candidate]:
    """The solution that is found from these roots, which are without the pair if the system has split it off."""
    if (balls := box_from_free(system, acb_poly.from_roots(free).coeffs()[:-1])) is None:
        return []
    try:
        return (_of_proved_kind if system.rules.counts_kinds else _of_any_shape)(system, balls, 2 * ctx.prec)
    except (IncompleteError, TooWide):
        return []


def _of_proved_kind(system: System, balls: list[acb], bits: int) -> list[Candidate]:
    """Physical singular solutions come from the singular system, where the pair is exact."""
    balls, paired = tighten(system, balls, max(KIND_BITS, bits)), system.rules.criterion
    with ctx.workprec(max(KIND_BITS, bits) + 64):
        ordinary = is_ordinary(system, balls)
        if not ordinary and not (paired and has_distinct_roots(system, balls)):
            return []
        zeros = isolate_zeros(acb_poly([*balls[: system.degree], 1]), bits) + system.rules.poles() * paired
    kind: Kind = "regular" if not paired else "unphysical_singular" if ordinary else "physical_singular"
    return [Candidate(kind, zeros, partial(describe, system.sector, kind, tightening(system, balls, system.degree)))]


def _of_any_shape(system: System, balls: list[acb], bits: int) -> list[Candidate]:
    """Every solution of such a system is a state."""
    model, enclose = system.sector.model, tightening(system, balls, system.degree)
    shape = shape_of(model, enclose)
    with ctx.workprec(2 * bits):
        zeros = free_zeros(model, acb_poly([*enclose(bits), 1]), shape, bits) + model.poles() * shape.pairs
    return [Candidate(shape.kind, zeros, partial(describe, system.sector, None, enclose, shape=shape))]
