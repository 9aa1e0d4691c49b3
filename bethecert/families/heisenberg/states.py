"""Its single states: with real roots from their quantum numbers, and any other from its tableau."""

from collections.abc import Sequence
from copy import copy
from fractions import Fraction
from functools import partial
from math import prod

import numpy as np
from flint import acb, acb_poly, arb, arb_poly, ctx

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.labels.tableau import tableau_of, tableau_of_single_strings, tableau_sector
from bethecert.algebra.labels.takahashi import Numbered, ground_numbers, rigged_strings
from bethecert.describing.describe import Ranked, from_zeros, transfer_text, with_enough_bits
from bethecert.describing.request import Request
from bethecert.describing.symmetry import Symmetry
from bethecert.families.heisenberg.logarithmic import RapidityCounting, RapidityEquations
from bethecert.homotopy.real_roots.logarithmic import Reals
from bethecert.judging.model import Candidate
from bethecert.results import Solution, Status
from bethecert.running.limits import LONGEST_REAL, check_tableau_limit
from bethecert.running.progress import progress_bar
from bethecert.running.run import Run
from bethecert.states.real_roots import RealRoots, check_length


def counting_function(sector: Sector) -> RapidityCounting:
    return RapidityCounting(sector.length)


def equations(sector: Sector, numbers: Sequence[Fraction]) -> RapidityEquations:
    return RapidityEquations(sector.length, numbers)


def quantum_numbers(length: int, chain: Chain, given: Sequence[Fraction] | None, no_limit: bool) -> Sequence[Fraction]:
    rigged_strings(length, [(1, number) for number in given or ()])
    check_length(length, no_limit, f"roots of {3 * length:,} bits")
    return ground_numbers(length) if given is None else given


def real_state(
    sector: Sector, numbers: Sequence[Fraction], is_ground: bool, request: Request, run: Run
) -> tuple[Solution, Status]:
    with progress_bar("refining the roots", None, run.progress):
        return _described(RealRoots(sector, numbers), request).solution, "proved"


def labelled_state(
    length: int, tableau: str | None, strings: Sequence[Numbered], request: Request, run: Run, no_limit: bool
) -> tuple[Solution, Status]:
    rigged = rigged_strings(length, strings)
    sector = Sector(length, sum(size for size, _ in strings)) if tableau is None else tableau_sector(tableau, length)
    check_tableau_limit(sector, no_limit)
    from bethecert.families.heisenberg.by_tableau import from_tableau

    with run:
        return from_tableau(sector, tableau or tableau_of(length, rigged), request, run)


def real_unknowns(sector: Sector, roots: Sequence[acb]) -> tuple[Reals, Fraction] | None:
    return np.array([float(root.real) / 2 for root in roots]), _largest(sector)


def real_candidates(sector: Sector, numbers: Sequence[Fraction]) -> list[Candidate]:
    if sector.length > LONGEST_REAL or any(abs(number) > _largest(sector) for number in numbers):
        return []
    found = RealRoots(sector, numbers)
    return [Candidate("regular", [acb(2 * root) for root in found.enclose(ctx.prec)], partial(_described, found))]


def _largest(sector: Sector) -> Fraction:
    """The largest quantum number of a real root."""
    return Fraction(sector.length - sector.magnons - 1, 2)


def _described(found: RealRoots, request: Request) -> Ranked:
    """The state, under the tableau of its quantum numbers."""
    sector, numbers = found.sector, found.numbers
    lowest = -_largest(sector)
    word = tableau_of_single_strings(sector.length, [int(number - lowest) - at for at, number in enumerate(numbers)])
    symmetric = found.cube.is_symmetric
    symmetry = (Symmetry.CONJUGATE | Symmetry.MIRROR).closed() if symmetric else Symmetry.CONJUGATE
    again = partial(_lower_coefficients, copy(found))
    later = None if request.needs_t else partial(transfer_text, sector, "regular", again, request.digits, symmetry)

    def attempt(bits: int) -> Ranked:
        zeros, q = _zeros_and_q(found, bits)
        return from_zeros(sector, "regular", q, zeros, request, word, symmetry, later)

    # The coefficients of Q cancel between positive and negative roots, unless those pair off exactly.
    spare = None if request.needs_t else 0 if symmetric else sector.magnons // 2
    return with_enough_bits(sector, request, attempt, spare)


def _zeros_and_q(found: RealRoots, bits: int) -> tuple[list[acb], acb_poly]:
    zeros = [2 * root for root in found.enclose(bits)]
    if not found.cube.is_symmetric:
        return list(map(acb, zeros)), acb_poly(arb_poly.from_roots(zeros))
    half, odd = divmod(len(zeros), 2)
    zeros[half : half + odd] = [arb(0)] * odd
    q = prod((arb_poly([-zero * zero, 0, 1]) for zero in zeros[:half]), start=arb_poly([0] * odd + [1]))
    return list(map(acb, zeros)), acb_poly(q)


def _lower_coefficients(found: RealRoots, bits: int) -> list[acb]:
    return list(_zeros_and_q(found, bits)[1].coeffs()[:-1])
