"""Evidence in the M roots alone, for the paper's chain. It builds no system in N unknowns.

`paired` means that the solutions are claimed for the singular system, and not for the Wronskian one.
"""

from collections.abc import Sequence
from itertools import combinations, product
from math import prod

from flint import acb, acb_poly, fmpq_poly, nmod_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.in_roots import RootEquations
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import Rules, bracket
from bethecert.verify.checker.disjoint import Shadows, shadow_of_balls
from bethecert.verify.checker.krawczyk import Box, holds_one_solution
from bethecert.verify.checker.witness import Refuted, Special, check_separated
from bethecert.verify.checker.zero_sets import Poly, classify, split


def check_root_box(sector: Sector, paired: bool, box: Box) -> Shadows:
    """Prove at the current precision that the free roots λ in `box` give an ordinary solution, or raise Refuted.

    The shadow is that of the polynomial of free roots in u, which is the same for any order of the roots.
    """
    if "root_boxes" not in sector.family.counting.EVIDENCE:
        raise Refuted("is around roots, which is evidence only on the paper's chain")
    if not holds_one_solution(RootEquations(sector, paired), box):
        raise Refuted("fails Krawczyk's test")
    roots, i = [2 * ball for ball in box.balls()], acb(0, 1)
    if not all(abs(a - b) > 0 for a, b in combinations([*roots, i, -i], 2)):
        raise Refuted("is not shown to have distinct roots other than ±i/2")
    if paired and not abs((-prod((u + i) / (u - i) for u in roots)) ** sector.length - 1) > 0:
        raise Refuted("is not shown to miss the paper's criterion")
    return shadow_of_balls(acb_poly.from_roots(roots).coeffs()[:-1])


def check_short_witness(sector: Sector, paired: bool, witness: Witness) -> Special:
    """As `check_witness`, for a witness of the M − 2 coefficients of q alone, where Q = (u²+1)q."""
    if "short_witness" not in sector.family.counting.EVIDENCE:
        raise Refuted("a short witness is evidence only on the paper's chain")
    modulus, numerators, prime = check_separated(witness, sector.magnons - 2)
    exact = [modulus, *numerators, modulus.derivative()]
    # What fails modulo the prime fails, and shows it at a cost that does not grow with the integers.
    for points, *free in ([nmod_poly(value, prime) for value in exact], map(fmpq_poly, exact)):
        c = _solve_for_c(sector.length, points, free)
    with_c = split(points, c)[1]
    if not paired and with_c.degree() > 0:
        raise Refuted("the witness holds a point whose c is not zero")
    ordinary, physical, _ = classify(points, free, sector.length, Rules(criterion=True))
    if ordinary.degree() > 0:
        raise Refuted("the witness holds a solution that is not special")
    return Special(physical, points // physical)


def _solve_for_c(length: int, modulus: Poly, free: Sequence[Poly]) -> Poly:
    """c/κ at each point, if q = `free` extends to a solution of the singular system. Otherwise raise Refuted.

    With D = Q(u+i)Q(u−i), it does if u^N ≡ (c/κ)·D/u + W(A,Q) modulo D, for some A of degree below M.
    """
    zero, inverse = 0 * modulus, free[-1].xgcd(modulus)[1]
    q = [value * inverse % modulus for value in free]
    monic = [a + b for a, b in zip([*q, zero, zero], [zero, zero, *q], strict=True)]

    def wronskian(other: Sequence[Poly]) -> list[Poly]:
        result = [zero] * (len(other) + len(monic) - 2)
        for (a, x), (b, y) in product(enumerate(other), enumerate(monic)):
            term = x * y % modulus
            for power, weight in bracket(a, b):
                result[power] = result[power] + weight * term
        return result

    def cancel_top(rest: Sequence[Poly], multiple: Sequence[Poly]) -> list[Poly]:
        factor = rest[-1] // multiple[-1]  # a nonzero constant
        return [(a - factor * b) % modulus for a, b in zip(rest, multiple, strict=True)][:-1]

    shifted = wronskian([zero, *monic])  # D = W(uQ, Q)
    rest = [modulus**0] + [zero] * (len(shifted) - 2)
    for _ in range(length):
        rest = cancel_top([zero, *rest], shifted)
    c, rest = rest[-1], cancel_top(rest, shifted[1:])
    for power in reversed(range(len(monic) - 1)):
        rest = cancel_top(rest, wronskian([0] * power + [1]))
    if any(value != 0 for value in rest):
        raise Refuted("the witness does not satisfy the equations")
    return c
