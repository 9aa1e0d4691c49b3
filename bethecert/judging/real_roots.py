"""From rough real roots to a proved solution, through their quantum numbers."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from flint import acb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.families.xxz.states import real_state_with
from bethecert.homotopy.real_roots.counting_function import Counting
from bethecert.homotopy.real_roots.logarithmic import counting_function
from bethecert.judging.model import Candidate
from bethecert.running.limits import LONGEST_REAL
from bethecert.states.by_quantum_numbers import describe_real, real_solution


def in_real_roots(sector: Sector, roots: Sequence[acb]) -> list[Candidate]:
    """For real roots, however many."""
    return (_in_quantum_numbers if sector.chain.is_heisenberg else _in_real_momenta)(sector, roots)


def _in_quantum_numbers(sector: Sector, roots: Sequence[acb]) -> list[Candidate]:
    """For real roots, however many."""
    largest = Fraction(sector.length - sector.magnons - 1, 2)
    with np.errstate(all="ignore"):
        counted = counting_function(sector.length, np.sort([float(root.real) / 2 for root in roots]))
    if sector.length > LONGEST_REAL or not np.isfinite(counted).all():
        return []
    numbers = sorted(largest + round(value - largest) for value in counted.tolist())
    if len(set(numbers)) < len(numbers) or any(abs(number) > largest for number in numbers):
        return []
    try:
        solution = real_solution(sector.length, numbers)
        zeros = [acb(2 * root) for root in solution.enclose(ctx.prec)]
    except IncompleteError:
        return []
    return [Candidate("regular", zeros, partial(describe_real, sector, numbers, solution))]


def _in_real_momenta(sector: Sector, roots: Sequence[acb]) -> list[Candidate]:
    """Through their quantum numbers, however many they are."""
    phases = _phases(sector, roots)
    if not phases or not all(abs(abs(phase) - 1) < 1e-3 for phase in phases):
        return []
    angles = np.array([float((-1 / phase).mid().arg()) for phase in phases])
    counting = Counting(sector.length, float(sector.chain.delta), float(sector.chain.twist), sector.chain.open)
    with np.errstate(all="ignore"):
        counted = counting.linearised(np.sort(np.abs(angles) if sector.chain.open else angles))[0] / np.pi
    offset = Fraction(0 if sector.chain.open else (sector.length - sector.magnons - 1) % 2, 2)
    if not np.isfinite(counted).all():
        return []
    numbers = sorted({offset + round(value - offset) for value in counted.tolist()})
    if len(numbers) < sector.magnons or (found := real_state_with(sector, numbers)) is None:
        return []
    enclose, described = found
    zeros = [sector.model.inner_root(phase, acb(1)) for phase in enclose(ctx.prec)]
    return [Candidate("regular", zeros, described, listed=False)]


def _phases(sector: Sector, roots: Sequence[acb]) -> list[acb]:
    weights = (sector.model.weights(sector.model.rapidity(root)) for root in roots)
    return [(above / below).mid() for above, below in weights]
