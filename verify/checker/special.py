"""Which solutions are special, decided in ball arithmetic.

A solution is special if its polynomial of free roots (Q, or q in the singular system) vanishes at a pole of
the system's rules (±i), has a repeated zero, or meets the paper's criterion where that applies. Else it is ordinary.
"""

from collections.abc import Sequence

from flint import acb, acb_mat, acb_poly

from bethecert.algebra.equations.systems import System
from bethecert.verify.checker.krawczyk import approximate_inverse

UNPROVED, ORDINARY, SUSPECT, GUESSED = 0, 1, 2, 3
"""Verdicts. A SUSPECT box holds one solution, which ball arithmetic cannot tell from a special one.

Nothing is proved of a GUESSED one.
"""


def is_ordinary(system: System, balls: Sequence[acb]) -> bool:
    """True proves that no point in `balls` is special. False proves nothing."""
    if not has_distinct_roots(system, balls):
        return False
    if not system.rules.criterion:
        return True
    # The criterion [−∏(λ+i/2)/(λ−i/2)]^N = 1 over the free roots, with its denominator cleared.
    free, length = acb_poly([*balls[: system.degree], 1]), system.sector.length
    return _nonzero((-free(acb(0, -1))) ** length - free(acb(0, 1)) ** length)


def has_distinct_roots(system: System, balls: Sequence[acb]) -> bool:
    """True proves that the free roots differ from each other and from ±i/2, at every point in `balls`."""
    free = acb_poly([*balls[: system.degree], 1])
    return all(map(_nonzero, (*map(free, system.rules.poles()), _discriminant(free))))


def _nonzero(value: acb) -> bool:
    return bool(value.is_finite() and abs(value) > 0)


def _discriminant(monic: acb_poly) -> acb:
    """A multiple of the determinant of Sylvester's matrix of the polynomial and its derivative."""
    degree = monic.degree()
    if degree < 2:
        return acb(1)
    blocks = ((monic.coeffs(), degree - 1), (monic.derivative().coeffs(), degree))
    rows = [[0] * shift + row + [0] * (count - 1 - shift) for row, count in blocks for shift in range(count)]
    # A factor near the inverse keeps the elimination from blowing the balls up.
    return (approximate_inverse(acb_mat(rows)) * acb_mat(rows)).det()
