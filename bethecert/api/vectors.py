"""`bethe_vector`."""

from math import comb

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.errors import InputError, LimitError
from bethecert.results import Solution
from bethecert.results.checks import CheckReport, Judgement
from bethecert.results.vocabulary import ALL_KINDS
from bethecert.spins.operators import apply_lowering, basis
from bethecert.spins.vectors import components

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
