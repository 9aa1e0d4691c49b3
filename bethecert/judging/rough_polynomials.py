"""Where the zeros of a polynomial with rounded coefficients may lie."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
from flint import acb, acb_poly, arb, ctx

from bethecert.describing.zeros import corrections
from bethecert.judging.matching import close_pairs, components


def enclose_zeros(coefficients: Sequence[acb]) -> list[acb]:
    """Rectangles that hold one zero each, with multiplicity, of every monic f whose lower coefficients are in these.

    For distinct points zⱼ, the discs around them with radii deg f·|f(zⱼ)/∏(zⱼ − zₖ)| cover the zeros, and a
    connected union of m discs holds m of them: Gerschgorin's theorem for the companion matrix in Lagrange's basis.
    """
    monic = acb_poly([*coefficients, 1])
    # The discs around a multiple zero are smallest if their centres are as far apart as the rounding allows.
    for displacement in (arb(0), sum((value.rad() for value in coefficients), arb((1, -ctx.prec // 2)))):
        points = _approximate_zeros(monic + displacement)
        reaches = [arb(0, (len(points) * abs(change)).upper()) for change in corrections(monic, points)]
        zeros = [point + acb(reach, reach) for point, reach in zip(points, reaches, strict=True)]
        if not (groups := components(len(zeros), close_pairs(zeros, zeros))):
            break
    for group in groups:
        hull = reduce(acb.union, (zeros[index] for index in group))
        for index in group:
            zeros[index] = hull
    return zeros


def _approximate_zeros(monic: acb_poly) -> list[acb]:
    """By Weierstrass's iteration."""
    rough = np.array([complex(value) for value in reversed(monic.coeffs())]).view(float).clip(-1e100, 1e100)
    guesses = np.roots(rough.view(complex)) + 1e-9 * np.exp(1j * np.arange(1, monic.degree() + 1))
    points, middle = list(map(acb, guesses.tolist())), acb_poly([value.mid() for value in monic.coeffs()])
    for _ in range(8 + ctx.prec.bit_length()):
        points = [(point - change).mid() for point, change in zip(points, corrections(middle, points), strict=True)]
    return points
