"""A lower bound on the ordinary solutions, from solutions modulo a prime."""

from typing import NamedTuple

from flint import fmpz, nmod_poly

from bethecert.algebra.equations.point_sets import ModularPoints
from bethecert.algebra.equations.systems import System, Terms
from bethecert.verify.checker.witness import Refuted
from bethecert.verify.checker.zero_sets import classify, split


class Checked(NamedTuple):
    """How many ordinary solutions are proved, and the factor of the modulus that is special modulo p."""

    ordinary: int
    rest: nmod_poly


def check_modular(system: System, points: ModularPoints) -> Checked:
    """Prove that `points` are distinct simple solutions modulo a prime, or raise Refuted.

    By Hensel's lemma each lifts to its own solution in characteristic 0, and a lift is ordinary if the
    point is, since what is nonzero modulo p is nonzero.
    """
    if not system.is_rational:
        raise Refuted("solutions modulo p need equations with rational coefficients")
    prime, size = points.prime, len(system.unknowns)
    # Modulo a smaller prime the equations can have whole curves of solutions, which are slow to refute.
    if not (system.sector.length < prime < 2**63 and fmpz(prime).is_prime()):
        raise Refuted(f"{prime} is not a prime between N and 2^63")
    if not len(points.coordinates) == len(points.form) == size:
        raise Refuted("the solutions modulo p do not have one entry for each unknown")
    modulus = nmod_poly(list(points.modulus), prime)
    if modulus.degree() < 1 or modulus.gcd(modulus.derivative()).degree() > 0:
        raise Refuted("the polynomial modulo p is constant or has a repeated zero")
    values = [nmod_poly(list(value), prime) % modulus for value in points.coordinates]
    form = sum(weight * value for weight, value in zip(points.form, values, strict=True))
    if (form - nmod_poly([0, 1], prime)) % modulus != 0:
        raise Refuted("the linear form does not separate the solutions modulo p")
    known: dict[tuple[int, ...], nmod_poly] = {(): modulus**0}

    def monomial(key: tuple[int, ...]) -> nmod_poly:
        if key not in known:
            known[key] = monomial(key[:-1]) * values[key[-1]] % modulus
        return known[key]

    def evaluate(terms: Terms) -> nmod_poly:
        return sum((weight * monomial(key) for key, weight in terms.items()), 0 * modulus)

    for row, terms in enumerate(system.terms):
        if evaluate(terms) != 0:
            raise Refuted(f"equation {row} does not hold modulo p")
    slopes = [evaluate(terms) for terms in system.jacobian_terms]
    if not _invertible(modulus, [slopes[row * size : (row + 1) * size][::-1] for row in reversed(range(size))]):
        raise Refuted("the Jacobian is singular at a solution modulo p")
    ordinary = classify(modulus, [*values[: system.degree], modulus**0], system.sector.length, system.rules)[0]
    return Checked(ordinary.degree(), modulus // ordinary)


def _invertible(modulus: nmod_poly, matrix: list[list[nmod_poly]]) -> bool:
    """Whether the matrix is invertible at every point, by elimination with a pivot chosen for each point."""
    if not matrix:
        return True
    for index, top in enumerate(matrix):
        modulus, served = split(modulus, top[0])
        if served.degree() > 0:
            inverse = (top[0] % served).xgcd(served)[1]
            scaled = [value * inverse % served for value in top[1:]]
            others = matrix[:index] + matrix[index + 1 :]
            rest = [[(a - row[0] * b) % served for a, b in zip(row[1:], scaled, strict=True)] for row in others]
            if not _invertible(served, rest):
                return False
        if modulus.degree() < 1:
            return True
    return False
