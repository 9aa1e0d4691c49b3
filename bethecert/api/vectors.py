"""`bethe_vector`."""

from math import comb

import numpy as np
from flint import acb, acb_poly, arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.algebra.errors import IncompleteError, InputError, LimitError
from bethecert.describing.decimals import TooWide
from bethecert.describing.describe import without_pair
from bethecert.describing.zeros import isolate_zeros
from bethecert.results import Solution
from bethecert.results.checks import CheckReport, Judgement
from bethecert.results.vocabulary import ALL_KINDS
from bethecert.spins.operators import apply_lowering, basis
from bethecert.spins.vectors import create, create_singular, regulator
from bethecert.verify.refine import box_from_free, tighten

MAX_COMPONENTS, MAX_FULL_LENGTH, MAX_LENGTH = 200_000, 24, 61
MIN_DIGITS = 8


def bethe_vector(
    solution: Solution | Judgement | CheckReport, *, compact: bool = False, normalise: bool = True
) -> NDArray[np.complex128]:
    """The vector B(λ_1)…B(λ_M)|0⟩ of a solution, right to double precision.

    The basis is that of `numpy.kron` over sites 1 to N, with spin up before spin down: in the index of a
    component, bit N − n is set if site n is down. With `compact`, only the C(N, M) components with M down
    spins are kept, in the same order. For a singular solution the vector is the regularised limit, which is
    an eigenvector only if the solution is physical. With `normalise`, it is divided by its norm.

    The chain is the solution's own. On an open one, B is Sklyanin's operator.

    An accepted result of `check`, or a report that has only one, stands for its solution. Each of its roots at
    infinity acts as the lowering operator S⁻, and counts in M.
    """
    solution, lowerings = _accepted(solution)
    sector = solution.sector
    magnons = sector.magnons + lowerings
    widest = min(magnons, max(sector.magnons, sector.length // 2))
    size = comb(sector.length, widest)
    if size > MAX_COMPONENTS or sector.length > MAX_LENGTH:
        which = "the vector" if widest == magnons else "a vector on the way to this descendant"
        raise LimitError(f"{which} has {size:,} components; the limits are {MAX_COMPONENTS:,}, and {MAX_LENGTH} sites")
    if sector.length > MAX_FULL_LENGTH and not compact:
        raise LimitError(f"a full vector has 2^{sector.length} components: use compact=True")
    if solution.digits < MIN_DIGITS:
        raise InputError(f"a vector needs a solution with at least {MIN_DIGITS} digits")
    if sector.chain.is_heisenberg:
        balls = _enclose(sector, solution)
    else:
        from bethecert.families.xxz.vectors import components

        balls = components(solution)
    with ctx.workprec(128):
        norm = sum((abs(value.mid()) ** 2 for value in balls), arb(0)).sqrt() if normalise else 1
        vector = np.array([complex(value.mid() / norm) for value in balls])
    for down in range(sector.magnons, magnons):
        vector = apply_lowering(sector.length, down, vector, float(sector.chain.delta))
        vector = vector / np.linalg.norm(vector) if normalise else vector
    if compact:
        return vector
    full = np.zeros(1 << sector.length, np.complex128)
    full[basis(sector.length, magnons)] = vector
    return full


def _accepted(given: object) -> tuple[Solution, int]:
    """The solution that is meant, and the number of roots at infinity beside it."""
    if isinstance(given, CheckReport):
        if len(given.results) != 1:
            raise InputError(f"this report has {len(given.results)} sets: give bethe_vector one of its results")
        given = given.results[0]
    if isinstance(given, Solution):
        return given, 0
    if not isinstance(given, Judgement):
        raise InputError(f"bethe_vector takes a Solution or a result of check, not {type(given).__name__}")
    if given.verdict not in ALL_KINDS or given.solution is None:
        near = "; the solution that it narrowly misses is its .solution" if given.solution else ""
        raise InputError(f"set {given.index} was not accepted: its verdict is {given.verdict}{near}")
    return given.solution, given.infinite_roots


def _enclose(sector: Sector, solution: Solution) -> list[acb]:
    """The components, from the solution refined until their cancellation leaves enough bits."""
    system = build_system("singular" if solution.kind == "unphysical_singular" else "wronskian", sector)
    with ctx.workprec(4 * solution.digits + 64):
        given = [acb(*pair) * 2 ** (sector.magnons - power) for power, pair in enumerate(solution.q_text[:-1])]
        free = without_pair(given) if system.name == "singular" else given
        box = box_from_free(system, free)
        slack = arb(10) ** (3 - solution.digits) * (1 + sum(map(abs, given)))
        if box is None or not all(abs(a - b) < slack for a, b in zip(box, free, strict=False)):
            raise InputError("the Q of this Solution does not solve the Bethe equations to its digits")
    for bits in (256, 1024, 4096):
        box = tighten(system, box, bits)
        with ctx.workprec(bits + 64):
            free = box[: system.degree]
            free = without_pair(free) if solution.kind == "physical_singular" else free
            try:
                roots = [zero / 2 for zero in isolate_zeros(acb_poly([*free, 1]), bits)]
            except TooWide:
                continue
            if solution.kind == "regular":
                vector = create(sector.length, roots)
            else:
                vector = create_singular(sector.length, roots, regulator(sector.length, roots))
            if sum(acb(value).rad() for value in vector) * 2**64 < sum(abs(value) for value in vector):
                return [acb(value) for value in vector]
    raise IncompleteError("the Bethe vector of this solution vanishes, or nearly so")
