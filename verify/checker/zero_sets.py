"""Exact tests on all the zeros of a squarefree polynomial at once, over ℚ or over a prime field.

A set of points is a squarefree `modulus` in z, and a function on it is a polynomial in z. Polynomials are
all `fmpq_poly` or all `nmod_poly`. A subset is a factor of the modulus. A list of `coefficients` is a polynomial
in u, constant term first, whose leading coefficient is nonzero at every point.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import prod
from secrets import randbits
from typing import Any

from flint import fmpq_poly, fmpz, nmod_poly

from bethecert.algebra.equations.systems import Rules

Poly = Any

_PAPER = Rules()


def random_prime() -> int:
    """A prime of 62 bits that the author of a file cannot foresee. No proof depends on which it is."""
    while not fmpz(number := randbits(61) | 1 << 61 | 1).is_prime():
        pass
    return number


def stays_squarefree(modulus: Poly, prime: int) -> bool:
    """Whether an integer polynomial keeps its degree modulo `prime`, and has no repeated zero there."""
    image = nmod_poly(modulus, prime)
    return bool(image.degree() == modulus.degree() and image.gcd(image.derivative()).degree() == 0)


def split(modulus: Poly, value: Poly) -> tuple[Poly, Poly]:
    """The points where `value` is zero, and those where it is not."""
    zero = modulus.gcd(value)
    return zero, modulus // zero


def modulo_pair(coefficients: Sequence[Poly], pair: Any = _PAPER.pair) -> list[Poly]:
    """A multiple of the remainder by the integer polynomial `pair`. For u² + 1 it is [A, B] with f(±i) = A ± iB."""
    *lower, lead = pair
    rest = [0 * coefficients[-1]] * len(lower)
    for steps, coefficient in enumerate(reversed(coefficients)):
        rest = [lead * a - rest[-1] * b for a, b in zip([lead**steps * coefficient, *rest], lower, strict=False)]
    return rest


def meeting_criterion(modulus: Poly, coefficients: Sequence[Poly], length: int) -> Poly:
    """The points where (−q(−i))^N = q(i)^N, for q with these coefficients and N = `length`."""
    rest = modulus
    # Equal d-th powers give equal N-th powers if d divides N. Small d are cheaper, and find nearly all the points.
    for power in (power for power in range(1, length + 1) if length % power == 0):
        if rest.degree() > 0 and not _passes_modulo_a_prime(partial(_unequal_powers, power), rest, coefficients):
            rest = _unequal_powers(power, rest, coefficients)
    return modulus // rest


def _unequal_powers(power: int, modulus: Poly, coefficients: Sequence[Poly]) -> Poly:
    """The points where (−A+iB)^d ≠ (A+iB)^d, for d = `power`. With (B+iA)^d = x + iy, that is where y ≠ 0."""
    a, b = modulo_pair(coefficients)
    x, y = b, a
    for bit in bin(power)[3:]:
        x, y = x * x - y * y, 2 * x * y
        if bit == "1":
            x, y = x * b - y * a, x * a + y * b
        if isinstance(modulus, nmod_poly):  # over ℚ, a remainder is larger than its dividend
            x, y = x % modulus, y % modulus
    return split(modulus, y)[1]


def classify(
    modulus: Poly, coefficients: Sequence[Poly], length: int, rules: Rules = _PAPER
) -> tuple[Poly, Poly, Poly]:
    """The ordinary points, and of the others the physical and the unphysical singular ones.

    The polynomial is that of the free roots. The points that are in none of the three have a repeated root, or
    only one of ±i/2. Where the rules count no kinds, every point that holds the pair is physical.
    """
    distinct, paired, none = with_distinct_roots(modulus, coefficients, rules), modulus, modulus**0
    if rules.criterion:
        physical = meeting_criterion(distinct, coefficients, length)
        return distinct // physical, physical, none
    for value in modulo_pair(coefficients, rules.pair):
        paired = split(paired, value)[0]
    if paired.degree() < 1 or not rules.counts_kinds:
        return distinct, paired, none
    quotient = list(coefficients[2:])  # becomes Q/(u²+1)
    for power in reversed(range(len(quotient) - 2)):
        quotient[power] = quotient[power] - quotient[power + 2]
    singular = with_distinct_roots(paired, quotient)
    physical = meeting_criterion(singular, quotient, length)
    return distinct, physical, singular // physical


def with_distinct_roots(modulus: Poly, coefficients: Sequence[Poly], rules: Rules = _PAPER) -> Poly:
    """The points where the polynomial has no repeated zero, and no zero at a pole of the rules."""
    pair: Any = rules.pair
    resultant, *others = modulo_pair(coefficients, pair)
    if others:
        a, b = resultant, others[0]
        resultant = pair[2] * a * a - pair[1] * a * b + pair[0] * b * b
    points = split(modulus, resultant)[1]
    if isinstance(points, nmod_poly):
        return _squarefree_at(points, coefficients)
    # Euclid's algorithm is dear over ℚ, so it gets only the factors that nothing cheaper decides.
    if len(coefficients) > 2:
        points //= points.gcd(coefficients[0]).gcd(coefficients[1])  # a double zero at u = 0
    if _passes_modulo_a_prime(_squarefree_at, points, coefficients):
        return points
    parts = [
        factor if _passes_modulo_a_prime(_squarefree_at, factor, coefficients) else _squarefree_at(factor, coefficients)
        for factor, _ in points.factor()[1]
    ]
    return prod(parts, start=points**0)


def _passes_modulo_a_prime(
    test: Callable[[Poly, Sequence[Poly]], Poly], modulus: Poly, coefficients: Sequence[Poly]
) -> bool:
    """True proves that `test` keeps every point over ℚ. False proves nothing.

    `test` keeps the points where some integer polynomial in the coefficients is nonzero, and what is nonzero
    modulo a prime is nonzero.
    """
    if not (isinstance(modulus, fmpq_poly) and all(value.denom() == 1 for value in coefficients)):
        return False
    prime = random_prime()
    image, *residues = (nmod_poly(value.numer(), prime) for value in (modulus, *coefficients))
    keeps_shape = stays_squarefree(modulus.numer(), prime) and image.gcd(residues[-1]).degree() == 0
    return bool(keeps_shape and test(image, residues).degree() == image.degree())


def _squarefree_at(modulus: Poly, coefficients: Sequence[Poly]) -> Poly:
    """The points where the polynomial with these coefficients has no repeated zero.

    This is Euclid's algorithm on the polynomial and its derivative. It splits the set of points wherever a
    leading coefficient vanishes on part of it.
    """
    derivative = [power * value for power, value in enumerate(coefficients)][1:]
    found = modulus**0
    pending = [(modulus, list(coefficients), derivative)]
    while pending:
        points, dividend, divisor = pending.pop()
        if points.degree() < 1:
            continue
        if not divisor:
            found *= points if len(dividend) == 1 else 1
            continue
        zero, nonzero = split(points, divisor[-1])
        pending.append((zero, dividend, divisor[:-1]))
        if nonzero.degree() > 0:
            pending.append((nonzero, divisor, _remainder(nonzero, dividend, divisor)))
    return found


def _remainder(modulus: Poly, dividend: Sequence[Poly], divisor: Sequence[Poly]) -> list[Poly]:
    """The remainder of a division whose divisor has a leading coefficient that is nonzero at every point."""
    _, inverse, _ = (divisor[-1] % modulus).xgcd(modulus)
    rest = [value % modulus for value in dividend]
    while len(rest) >= len(divisor):
        factor = rest.pop() * inverse % modulus
        for place, value in enumerate(divisor[:-1], len(rest) - len(divisor) + 1):
            rest[place] = (rest[place] - factor * value) % modulus
    return rest
