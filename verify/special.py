"""Which solutions are special, decided in ball arithmetic.

A solution is special if its polynomial of free roots (Q, or q in the singular system) vanishes at i or −i,
or has a repeated zero, or, in the singular system, meets the paper's criterion. Otherwise it is ordinary.
"""

from collections.abc import Sequence

from flint import acb, acb_mat, acb_poly

from bethecert.algebra.systems import System


def is_ordinary(system: System, balls: Sequence[acb]) -> bool:
    """True proves that no point in `balls` is special. False proves nothing."""
    free = acb_poly([*balls[: system.degree], 1])
    above, below = free(acb(0, 1)), free(acb(0, -1))
    must_be_nonzero = [above, below, _discriminant(free)]
    if system.name == "singular":
        # The criterion [−∏(λ+i/2)/(λ−i/2)]^N = 1 over the free roots, with its denominator cleared.
        must_be_nonzero.append((-below) ** system.sector.length - above**system.sector.length)
    return all(value.is_finite() and abs(value) > 0 for value in must_be_nonzero)


def _discriminant(monic: acb_poly) -> acb:
    """Up to sign: the determinant of Sylvester's matrix of the polynomial and its derivative."""
    degree = monic.degree()
    if degree < 2:
        return acb(1)
    blocks = ((monic.coeffs(), degree - 1), (monic.derivative().coeffs(), degree))
    rows = [[0] * shift + row + [0] * (count - 1 - shift) for row, count in blocks for shift in range(count)]
    return acb_mat(rows).det()
