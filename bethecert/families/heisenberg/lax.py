"""Its Lax operator λ − i/2 + i·P, and the roots at which a Bethe vector takes it."""

from collections.abc import Iterator, Sequence
from math import prod

from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import InputError
from bethecert.describing.decimals import TooWide
from bethecert.describing.zeros import isolate_zeros, without_pair
from bethecert.results import Solution
from bethecert.spins.operators import Vectors
from bethecert.spins.vectors import Rapidities, Vertex
from bethecert.verify.refine import box_from_free, tighten

_HALF = acb(0, 0.5)


def vertex(sector: Sector, rapidity: acb) -> Vertex:
    return Vertex(rapidity + _HALF, rapidity - _HALF, 2 * _HALF)


def pair(sector: Sector, epsilon: arb, others: Sequence[acb]) -> tuple[Vertex, Vertex]:
    """At i/2 + ε + c·ε^N and −i/2 + ε, with the c of Nepomechie and Wang."""
    constant = 2 * acb(0, 1) ** (sector.length + 1) * prod((root + 3 * _HALF) / (root - _HALF) for root in others)
    return vertex(sector, _HALF + epsilon + constant.mid() * epsilon**sector.length), vertex(sector, epsilon - _HALF)


def direct_vector(solution: Solution) -> Vectors | None:
    return None


def rapidities(solution: Solution) -> Iterator[Rapidities]:
    """From a proved box around the solution's digits."""
    sector = solution.sector
    system = build_system("singular" if solution.kind == "unphysical_singular" else "wronskian", sector)
    with ctx.workprec(4 * solution.digits + 64):
        given = [acb(*pair) * 2 ** (sector.magnons - power) for power, pair in enumerate(solution.q_text[:-1])]
        free = without_pair(sector.model, given) if system.name == "singular" else given
        box = box_from_free(system, free)
        slack = arb(10) ** (3 - solution.digits) * (1 + sum(map(abs, given)))
        if box is None or not all(abs(a - b) < slack for a, b in zip(box, free, strict=False)):
            raise InputError("the Q of this Solution does not solve the Bethe equations to its digits")
    for bits in (256, 1024, 4096):
        box = tighten(system, box, bits)
        with ctx.workprec(bits + 64):
            free = box[: system.degree]
            free = without_pair(sector.model, free) if solution.kind == "physical_singular" else free
            try:
                roots = [zero / 2 for zero in isolate_zeros(acb_poly([*free, 1]), bits)]
            except TooWide:
                continue
        yield Rapidities(sector, roots, solution.kind != "regular", bits + 64, enclosed=True)
