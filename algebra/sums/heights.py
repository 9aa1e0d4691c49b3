"""Proved bounds on polynomials in the energy and the coefficients of T, on the Heisenberg ring.

docs/exact.md has the proofs. With them, an exact sum or eliminant follows from its residues modulo enough primes.
"""

from fractions import Fraction
from math import ceil, isqrt, lcm
from typing import NamedTuple

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.sums.expression import Node


class Height(NamedTuple):
    """On every state, the value times `denominator` is an algebraic integer, and its modulus is at most `size`.

    `constant` is the value, if it is plainly the same number on all of them.
    """

    denominator: int
    size: Fraction
    constant: Fraction | None = None


def height(node: Node, sector: Sector) -> Height | None:
    """The bounds of an expression. None if it uses Q, or divides by anything but a number, or on another chain."""
    if not sector.chain.is_heisenberg:
        return None
    if isinstance(node.value, Fraction):
        return _number(node.value)
    if isinstance(node.value, str):
        return _observable(node.value, sector)
    operands = [bounds for operand in node.operands if (bounds := height(operand, sector))]
    if len(operands) < len(node.operands):
        return None
    a, b = operands[0], operands[-1]
    if node.operation == "/" or node.value < 0:
        if not b.constant:
            return None
        b = _number(1 / b.constant)
    if node.operation == "^":
        power = abs(node.value)
        return Height(b.denominator**power, b.size**power, None if b.constant is None else b.constant**power)
    if a.constant is not None and b.constant is not None:
        both = {"+": a.constant + b.constant, "-": a.constant - b.constant}
        return _number(both.get(node.operation, a.constant * b.constant))
    if node.operation in "+-":
        return Height(lcm(a.denominator, b.denominator), a.size + b.size)
    return Height(a.denominator * b.denominator, a.size * b.size)


def coefficient_bound(count: int, squares: Fraction) -> int:
    """A bound on the coefficients of ∏(X − a), for `count` real numbers a whose squares add up to `squares`.

    None exceeds ∏(1 + |a|), which is at most (1 + r)^count if r is the root of the mean square.
    """
    sixteenths = isqrt(ceil(256 * squares / count)) + 1
    return int((16 + sixteenths) ** count >> 4 * count) + 1


def _number(value: Fraction) -> Height:
    return Height(value.denominator, abs(value), value)


def _observable(name: str, sector: Sector) -> Height | None:
    length = sector.length
    largest = 2**length * (2**length + 1) * 3**sector.magnons  # of T(2ix + i)/(2i)^N where |x| ≤ 1
    if name == "E":
        return Height(2, Fraction(largest**2 + length, 2))
    power = int(name[1:])
    return Height(2 ** (length - power), Fraction(2**power * largest)) if name[0] == "t" else None
