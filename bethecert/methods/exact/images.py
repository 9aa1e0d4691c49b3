"""The primes of the exact track, and a system's solutions modulo one of them."""

from collections.abc import Iterator

from bethecert.algebra.equations.point_sets import ModularPoints
from bethecert.algebra.equations.systems import System
from bethecert.algebra.exact.presentation import presentation
from bethecert.algebra.exact.prime_fields import PRIME_BITS, primes_below
from bethecert.algebra.exact.univariate import solve_modulo

PRIME_ATTEMPTS = 8


def primes(seed: int) -> Iterator[int]:
    """Primes of the size that `PrimeField` is quickest with, from a place that depends on the seed."""
    return primes_below((1 << PRIME_BITS) - seed * 1_000_003 % (1 << PRIME_BITS - 2))


def image(system: System, prime: int) -> list[ModularPoints]:
    """What should be every solution modulo a prime, in pieces. Raises Unlucky."""
    return [piece.points() for piece in solve_modulo(presentation(system), prime)]
