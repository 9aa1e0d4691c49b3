"""Three ways from rough roots y of an XXZ chain to a proved solution, which need not be near them."""

from collections.abc import Sequence
from functools import partial

from flint import acb, acb_poly, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.in_phases import PhaseEquations
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError
from bethecert.describing.decimals import TooWide
from bethecert.families.xxz.limit_states import describe_phases
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.solutions import Shape, describe_xxz, free_zeros, shape_of
from bethecert.judging.model import Candidate
from bethecert.results import Kind
from bethecert.verify.refine import box_from_free, find_box, newton, tighten

_NEWTON_STEPS = 16


def in_phases(sector: Sector, roots: Sequence[acb]) -> list[Candidate]:
    """By Newton's method on the Bethe equations, which hold on a degenerate chain too."""
    model, equations, bits = xxz_model(sector), PhaseEquations(sector), ctx.prec
    balls: list[acb] = []
    with ctx.workprec(bits + 16 * min(sector.length, 256)):  # a box is narrower than the deviations of its strings
        if roots:
            box = find_box(equations, newton(equations, _phases(sector, roots), _NEWTON_STEPS))
            if box is None or not model.are_admissible(box.balls()):
                return []
            try:
                balls = tighten(equations, box.balls(), bits)
            except IncompleteError:
                return []
        zeros = [model.inner_root(phase, acb(1)) for phase in balls]
    return [Candidate("regular", zeros, partial(describe_phases, sector, balls), listed=False)]


def in_identity(sector: Sector, roots: Sequence[acb]) -> list[Candidate]:
    """By Newton's method in Q, where neither strings nor the pair ±i/2 are any trouble."""
    model, system, bits = xxz_model(sector), build_system("wronskian", sector), 2 * ctx.prec
    balls = box_from_free(system, acb_poly.from_roots(roots).coeffs()[:-1])
    if balls is None:
        return []

    def enclose(wanted: int) -> list[acb]:
        balls[:] = tighten(system, balls, wanted)
        return balls[: system.degree]

    try:
        shape = shape_of(model, enclose)
        with ctx.workprec(2 * bits):
            zeros = free_zeros(model, acb_poly([*enclose(bits), 1]), shape, bits) + model.poles() * shape.pairs
    except (IncompleteError, TooWide):
        return []
    kind: Kind = "physical_singular" if shape.pairs else "regular" if shape.distinct else "limit"
    described = partial(describe_xxz, sector, enclose, holds_pair=False if shape == Shape() else None)
    return [Candidate(kind, zeros, described)]


def _phases(sector: Sector, roots: Sequence[acb]) -> list[acb]:
    weights = (sector.model.weights(sector.model.rapidity(root)) for root in roots)
    return [(above / below).mid() for above, below in weights]
