"""Solutions that come in several pieces, each with a linear form of its own, are distinct if the pieces are apart."""

from collections.abc import Sequence
from itertools import combinations

from flint import fmpz_poly, nmod_poly

from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.algebra.equations.systems import System
from bethecert.verify.checker.hensel import Checked, check_modular
from bethecert.verify.checker.witness import Refuted
from bethecert.verify.checker.zero_sets import random_prime, stays_squarefree


def check_pieces(system: System, pieces: Sequence[ModularPoints]) -> list[Checked]:
    """Prove that the pieces hold every solution modulo one prime, each once and simple, or raise Refuted."""
    if len({piece.prime for piece in pieces}) != 1:
        raise Refuted("the pieces are not modulo one prime")
    checked = [check_modular(system, piece) for piece in pieces]
    _check_partition(system, pieces)
    return checked


def check_partition(system: System, witnesses: Sequence[Witness]) -> None:
    """Prove that witnesses, which `check_points` has accepted, hold every solution once, or raise Refuted.

    Points that differ modulo a prime differ.
    """
    moduli = [fmpz_poly(list(witness.modulus)) for witness in witnesses]
    primes = (random_prime() for _ in range(3))
    prime = next((prime for prime in primes if all(stays_squarefree(modulus, prime) for modulus in moduli)), None)
    if prime is None:
        raise Refuted("a witness's polynomial has a repeated zero")
    _check_partition(system, [reduced(witness, prime) for witness in witnesses])


def reduced(witness: Witness, prime: int) -> ModularPoints:
    """The witness's points modulo a prime at which its polynomial `stays_squarefree`."""
    modulus = nmod_poly(fmpz_poly(list(witness.modulus)), prime)
    inverse = modulus.derivative().xgcd(modulus)[1]
    values = [nmod_poly(fmpz_poly(list(row)), prime) * inverse % modulus for row in witness.numerators]
    monic, *rows = (tuple(map(int, value.coeffs())) for value in (modulus / modulus.leading_coefficient(), *values))
    return ModularPoints(prime, witness.form, monic, tuple(rows))


def _check_partition(system: System, pieces: Sequence[ModularPoints]) -> None:
    """On a piece, its polynomial vanishes at the value of its form. So a point where it does not is elsewhere."""
    if sum(nmod_poly(list(piece.modulus), piece.prime).degree() for piece in pieces) != system.bezout:
        raise Refuted("the pieces do not have as many points as the system has solutions")
    for first, second in combinations(pieces, 2):
        own, other, *values = (
            nmod_poly(list(row), first.prime) for row in (first.modulus, second.modulus, *second.coordinates)
        )
        form = sum((weight * value for weight, value in zip(first.form, values, strict=True)), 0 * other)
        if other.gcd(own.compose_mod(form % other, other)).degree() != 0:
            raise Refuted("two pieces are not shown to be apart")
