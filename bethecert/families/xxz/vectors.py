"""The Bethe vector of a listed solution of an XXZ chain."""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from flint import acb, acb_poly, arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError, InputError
from bethecert.describing.decimals import TooWide
from bethecert.describing.request import Request
from bethecert.describing.zeros import Shape, free_zeros
from bethecert.families.xxz.free_vectors import slater_determinant
from bethecert.families.xxz.limit_states import eta
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.phase_equations import PhaseEquations
from bethecert.families.xxz.solutions import unpacked
from bethecert.methods.homotopy.approach import corrected
from bethecert.results import Solution
from bethecert.running.limits import check_limit
from bethecert.running.run import Run
from bethecert.spins.operators import apply_hamiltonian
from bethecert.spins.six_vertex import create
from bethecert.states.degenerate import method_for
from bethecert.verify.refine import newton

_DOUBLINGS = 4
_SPLITTING = Fraction(1, 2**70)
"""Roots that coincide, or hold the pair more than once, are parted by moving the chain this much."""


def components(solution: Solution) -> list[acb]:
    """The components, once they are the same at two precisions and form an eigenvector with the solution's energy.

    The vector of a `limit` is that of the chain η away, which differs from its limit by far less than a double shows.
    Free fermions that come from no such chain have their Slater determinant.
    """
    sector = Sector(solution.length, solution.magnons, solution.chain)
    unreached = 2 * sector.magnons > sector.length and not sector.model.reaches_past_equator
    if sector.chain.delta == 0 and (unreached or (solution.kind == "limit" and solution.inner_q is None)):
        free = slater_determinant(solution)
        if free is not None and _is_eigenvector(solution, free):
            return list(map(acb, free.tolist()))
    place = sector
    if sector.model.is_degenerate and solution.kind == "limit":
        place = replace(sector, chain=xxz_model(sector).perturbed(eta(solution.digits)))
    start = _start(place, solution)
    for nearby in filter(None, (place.chain, xxz_model(place).split(_SPLITTING))):
        before, bits = None, max([512, *(2 * value.real.bits() for value in start)])
        for _ in range(_DOUBLINGS):
            with ctx.workprec(bits):
                vector = _vector(replace(place, chain=nearby), start)
                unit = None if vector is None else _normalised(vector)
            settled = unit is not None and before is not None and abs(np.vdot(unit, before)) > 1 - 1e-15
            if vector is not None and settled and _is_eigenvector(solution, unit):
                return vector
            before, bits = unit, 2 * bits
    raise IncompleteError("the Bethe vector of this solution vanishes, or nearly so")


def _is_eigenvector(solution: Solution, unit: Any) -> bool:
    energy, size = float(solution.energy_text or 0), 1 + abs(float(solution.chain.delta))
    slack = (size + abs(energy)) * max(1e-11, 10.0 ** (2 - solution.digits))
    return bool(np.linalg.norm(apply_hamiltonian(solution.sector, unit) - energy * unit) < slack)


def _normalised(vector: list[acb]) -> NDArray[np.complex128] | None:
    norm = sum((abs(value) ** 2 for value in vector), arb(0)).sqrt()
    if not sum(value.rad() for value in vector) * 2**64 < norm:
        return None
    return np.array([complex((value / norm).mid()) for value in vector])


def _vector(sector: Sector, start: list[acb]) -> list[acb] | None:
    """At the current precision, from the lower coefficients of Q in the system's variable."""
    model, paired = xxz_model(sector), False
    try:
        if model.is_degenerate:
            weights = (
                model.weights(model.rapidity(zero)) for zero in free_zeros(model, acb_poly([*start, 1]), Shape(), 256)
            )
            phases = newton(PhaseEquations(sector), [a / b for a, b in weights], 12) if start else []
            zeros = [model.inner_root(phase, acb(1)) for phase in phases]
        else:
            point = corrected(build_system("wronskian", sector), start, strict=False)
            if point is None:
                return None
            blur = arb(0, arb((1, -ctx.prec * 5 // 8)))
            whole = acb_poly([*(value + acb(blur, blur) for value in point[: sector.magnons]), 1])
            paired = not sector.chain.open and all(whole(pole).contains(0) for pole in model.poles())
            zeros = free_zeros(model, whole, Shape(int(paired)), ctx.prec // 2)
    except TooWide:
        return None
    return [acb(value) for value in create(sector, [model.rapidity(zero.mid()).mid() for zero in zeros], paired)]


def _start(sector: Sector, solution: Solution) -> list[acb]:
    """A solution that was read from a file has only its digits. If those do not settle it, its sector is solved."""
    if solution.inner_q is not None:
        return unpacked(solution.inner_q)
    with ctx.workprec(4 * solution.digits + 512):
        given = [acb(*pair) for pair in solution.q_text[:-1]]
        start = list(xxz_model(sector).inner(given).coeffs()[:-1])
        if sector.model.is_degenerate:
            return start
        point = None if solution.kind == "limit" else corrected(build_system("wronskian", sector), start, strict=True)
        if point is not None:
            slack = arb(10) ** (2 - solution.digits) * (1 + sum(map(abs, given)))
            found = xxz_model(sector).outer(point[: sector.magnons]).coeffs()
            if all(abs(a - b) < slack for a, b in zip(given, found, strict=False)):
                return point[: sector.magnons]
    listed = _listing(replace(sector, chain=solution.chain), solution.digits)
    matches = [other.inner_q for other in listed if other.q_text == solution.q_text and other.inner_q is not None]
    if len(matches) != 1:
        cause = "fits several states: ask for more digits" if matches else "does not solve the Bethe equations"
        raise InputError(f"the Q of this Solution {cause}")
    return unpacked(matches[0])


@lru_cache(maxsize=1)
def _listing(sector: Sector, digits: int) -> list[Solution]:
    check_limit("homotopy", sector)
    with Run() as run:
        return [ranked.solution for ranked in method_for("homotopy", [sector]).solve(sector, Request(digits), run)[1]]
