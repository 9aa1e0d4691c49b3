"""The primes of the exact track, and a system's checked solutions modulo one of them."""

from collections.abc import Iterator

from bethecert.algebra.equations.point_sets import ModularPoints
from bethecert.algebra.equations.systems import System
from bethecert.algebra.exact.presentation import presentation
from bethecert.algebra.exact.prime_fields import PRIME_BITS, primes_below
from bethecert.algebra.exact.univariate import solve_modulo
from bethecert.verify.checker.hensel import Checked
from bethecert.verify.partitions import check_pieces

PRIME_ATTEMPTS = 8


def primes(seed: int) -> Iterator[int]:
    """Primes of the size that `PrimeField` is quickest with, from a place that depends on the seed."""
    return primes_below((1 << PRIME_BITS) - seed * 1_000_003 % (1 << PRIME_BITS - 2))


def checked_image(system: System, prime: int) -> tuple[list[ModularPoints], list[Checked]]:
    """Every solution modulo a prime, in pieces, and what is proved of each piece. Raises Unlucky or Refuted."""
    pieces = [piece.points() for piece in solve_modulo(presentation(system), prime)]
    return pieces, check_pieces(system, pieces)
