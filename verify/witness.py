"""The exact check of a witness for the special solutions."""

from math import prod
from typing import NamedTuple

from flint import fmpq_poly, fmpz_poly, nmod_poly

from bethecert.algebra.systems import System
from bethecert.algebra.witness import Witness
from bethecert.verify.residues import at_i, meeting_criterion, split, with_distinct_zeros

_PRIME = 2**61 - 1


class Refuted(Exception):
    """A step of a proof failed. The message names the step."""


class Special(NamedTuple):
    """What a witness proves: the factors of its modulus whose zeros give each class of special solution.

    `physical` solutions hold ±i/2, have distinct roots and meet the paper's criterion. The `dropped` ones
    are all the others, which the paper does not count.
    """

    physical: fmpq_poly
    dropped: fmpq_poly


def check_witness(system: System, witness: Witness) -> Special:
    """Prove that `witness` gives deg g distinct special solutions and classify them, or raise Refuted."""
    modulus = fmpz_poly(list(witness.modulus))
    numerators = [fmpz_poly(list(numerator)) for numerator in witness.numerators]
    if not len(numerators) == len(witness.form) == len(system.unknowns):
        raise Refuted("the witness does not have one entry for each unknown")
    denominator = modulus.derivative()
    if modulus.degree() < 1 or modulus.gcd(denominator).degree() > 0:
        raise Refuted("the witness's polynomial is constant or has a repeated zero")
    form = sum(weight * numerator for weight, numerator in zip(witness.form, numerators, strict=True))
    if not _divides(modulus, form - fmpz_poly([0, 1]) * denominator):
        raise Refuted("the witness's linear form does not separate its points")
    _check_equations(system, modulus, numerators)
    free = [fmpq_poly(value) for value in (*numerators[: system.degree], denominator)]
    classify = _classify_singular if system.name == "singular" else _classify_wronskian
    physical = classify(system, fmpq_poly(modulus), free)
    if system.name == "singular" and not _divides(physical.numer(), numerators[system.unknowns.index("c")]):
        raise Refuted("a solution meets the paper's criterion although c is not zero")
    return Special(physical, fmpq_poly(modulus) // physical)


def _divides(divisor: fmpz_poly, value: fmpz_poly) -> bool:
    return bool(divisor.gcd(value).degree() == divisor.degree())


def _check_equations(system: System, modulus: fmpz_poly, numerators: list[fmpz_poly]) -> None:
    """Substitute the points, with denominators cleared, in every equation."""
    denominator = modulus.derivative()
    monomials = {monomial for terms in system.terms for monomial in terms}
    values = {monomial: prod(numerators[index] for index in monomial) for monomial in monomials}
    for row, terms in enumerate(system.terms):
        total = fmpz_poly()
        for degree in range(max(map(len, terms)) + 1):
            part = sum(value * values[key] for key, value in terms.items() if len(key) == degree)
            total = total * denominator + part
        if not _divides(modulus, total):
            raise Refuted(f"the witness does not satisfy equation {row}")


def _classify_singular(system: System, modulus: fmpq_poly, free: list[fmpq_poly]) -> fmpq_poly:
    """The physical points, where `free` is a multiple of q."""
    counted = _with_distinct_roots(modulus, free)
    if meeting_criterion(counted, free, system.sector.length).degree() < counted.degree():
        raise Refuted("the witness holds a solution that is not special")
    return counted


def _classify_wronskian(system: System, modulus: fmpq_poly, free: list[fmpq_poly]) -> fmpq_poly:
    """The physical points, where `free` is a multiple of Q."""
    if _with_distinct_roots(modulus, free).degree() > 0:
        raise Refuted("the witness holds a solution that is not special")
    paired = modulus
    for value in at_i(free):
        paired = split(paired, value)[0]
    if paired.degree() < 1:
        return paired
    quotient = free[2:]  # becomes Q/(u²+1)
    for power in reversed(range(len(quotient) - 2)):
        quotient[power] = quotient[power] - quotient[power + 2]
    return meeting_criterion(_with_distinct_roots(paired, quotient), quotient, system.sector.length)


def _with_distinct_roots(modulus: fmpq_poly, coefficients: list[fmpq_poly]) -> fmpq_poly:
    """The points where the polynomial has no repeated zero, and no zero at ±i."""
    real, imag = at_i(coefficients)
    points = split(modulus, real**2 + imag**2)[1]
    # What is nonzero at all the points modulo a prime is nonzero at them all, and far cheaper to test.
    reduced = nmod_poly(points.numer(), _PRIME)
    residues = [nmod_poly(value.numer(), _PRIME) for value in coefficients]  # they are integer polynomials
    keeps_shape = reduced.degree() == points.degree() and all(
        reduced.gcd(value).degree() == 0 for value in (reduced.derivative(), residues[-1])
    )
    if keeps_shape and with_distinct_zeros(reduced, residues).degree() == points.degree():
        return points
    return with_distinct_zeros(points, coefficients)
