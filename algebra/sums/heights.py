"""Proved bounds on polynomials in the energy and the coefficients of T, from the family's bounds on those.

docs/exact.md has the proofs. With them, an exact sum or eliminant follows from its residues modulo enough primes.
"""

from fractions import Fraction
from math import ceil, isqrt, lcm

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.sums.expression import Node
from bethecert.algebra.sums.observables import Height


def height(node: Node, sector: Sector) -> Height | None:
    """The bounds of an expression. None if it uses a quantity that has none, or divides by anything but a number."""
    known = sector.family.counting.observables().heights(sector)
    return _height(node, known) if known else None


def _height(node: Node, known: dict[str, Height]) -> Height | None:
    if isinstance(node.value, Fraction):
        return _number(node.value)
    if isinstance(node.value, str):
        return known.get(node.value)
    operands = [bounds for operand in node.operands if (bounds := _height(operand, known))]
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
