"""The exact check of a witness for the special solutions."""

from collections.abc import Sequence
from functools import cache
from math import prod
from typing import NamedTuple

from flint import fmpq_poly, fmpz_poly, nmod_poly

from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import Monomial, System
from bethecert.verify.checker.zero_sets import Poly, classify, random_prime, stays_squarefree


class Refuted(Exception):
    """A step of a proof failed. The message names the step."""


class Special(NamedTuple):
    """What a witness proves: the factors of its modulus whose zeros give each class of special solution.

    `physical` solutions hold ±i/2, have distinct roots and meet the paper's criterion. The `dropped` ones
    are all the others, which the paper does not count. On another chain, all that hold ±i/2 are physical.
    """

    physical: fmpq_poly
    dropped: fmpq_poly


def check_witness(system: System, witness: Witness) -> Special:
    """Prove that `witness` gives deg g distinct special solutions and classify them, or raise Refuted."""
    modulus, free = check_points(system, witness)
    ordinary, physical, _ = classify(modulus, free, system.sector.length, system.rules)
    if system.rules.criterion:
        c = fmpz_poly(list(witness.numerators[system.unknowns.index("c")]))
        if c % _primitive(physical.numer()) != 0:
            raise Refuted("a solution meets the paper's criterion although c is not zero")
    if ordinary.degree() > 0:
        raise Refuted("the witness holds a solution that is not special")
    return Special(physical, modulus // physical)


def check_points(system: System, witness: Witness) -> tuple[fmpq_poly, list[fmpq_poly]]:
    """Prove that `witness` gives deg g distinct solutions, or raise Refuted.

    Returns g, and the coefficients of g′ times the polynomial of free roots.
    """
    if not system.is_rational:
        raise Refuted("a witness needs equations with rational coefficients")
    modulus, numerators, prime = check_separated(witness, len(system.unknowns))
    exact = [_primitive(modulus), modulus.derivative(), *numerators]
    # What fails modulo the prime fails, and shows it at a cost that does not grow with the integers.
    for divisor, denominator, *values in ([nmod_poly(value, prime) for value in exact], exact):
        _substitute(system, divisor, denominator, values)
    return fmpq_poly(modulus), [fmpq_poly(value) for value in (*numerators[: system.degree], denominator)]


def check_separated(witness: Witness, size: int) -> tuple[fmpz_poly, list[fmpz_poly], int]:
    """Prove that `witness` gives deg g distinct points with `size` coordinates, or raise Refuted.

    Returns g, the numerators, and a random prime modulo which g keeps its degree and stays squarefree.
    """
    modulus = fmpz_poly(list(witness.modulus))
    numerators = [fmpz_poly(list(numerator)) for numerator in witness.numerators]
    if not len(numerators) == len(witness.form) == size:
        raise Refuted("the witness does not have one entry for each unknown")
    prime = next((prime for prime in (random_prime() for _ in range(3)) if stays_squarefree(modulus, prime)), None)
    if modulus.degree() < 1 or prime is None:
        raise Refuted("the witness's polynomial is constant or has a repeated zero")
    if any(numerator.degree() >= modulus.degree() for numerator in numerators):
        raise Refuted("a numerator of the witness is not of lower degree than its polynomial")
    # The form's numerator is z·g′ modulo g, and the degrees leave only this way for that to be so.
    form = sum((weight * value for weight, value in zip(witness.form, numerators, strict=True)), fmpz_poly())
    if form != modulus.derivative().left_shift(1) - modulus.degree() * modulus:
        raise Refuted("the witness's linear form does not separate its points")
    return modulus, numerators, prime


def _substitute(system: System, divisor: Poly, denominator: Poly, values: Sequence[Poly]) -> None:
    """Raise Refuted unless values/denominator satisfy the equations modulo `divisor`."""

    @cache
    def monomial(key: Monomial) -> Poly:
        return prod(values[index] for index in key)

    for row, terms in enumerate(system.terms):
        total = 0 * divisor  # the equation times a power of the denominator, by Horner's rule
        for degree in range(max(map(len, terms)) + 1):
            total *= denominator
            total += sum(weight * monomial(key) for key, weight in terms.items() if len(key) == degree)
        if total % divisor != 0:
            raise Refuted(f"the witness does not satisfy equation {row}")


def _primitive(polynomial: fmpz_poly) -> fmpz_poly:
    """By Gauss's lemma, this divides over ℤ whatever integer polynomial `polynomial` divides over ℚ."""
    return polynomial // polynomial.content()
