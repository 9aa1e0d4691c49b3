"""Rational expressions in the observables, and their limits."""

from collections.abc import Callable

from bethecert.algebra.errors import InputError, LimitError
from bethecert.algebra.grammar import DECIMAL, Dialect, Node, parse_tree

MAX_LETTERS, MAX_DEGREE = 500, 200

_DIALECT = Dialect(rf"{DECIMAL}|[A-Za-z][A-Za-z0-9_]*|\*\*|\S")


def parse(text: str, resolve: Callable[[str], str | int]) -> Node:
    """The tree of `text`. `resolve` turns a word into a canonical name or a number, or raises InputError."""
    if not isinstance(text, str):
        raise InputError(f"the expression must be text, not {type(text).__name__}")
    if len(text) > MAX_LETTERS:
        raise LimitError(f"the expression has {len(text)} characters, and the limit is {MAX_LETTERS}")
    tree = parse_tree(text, resolve, _DIALECT)
    if (degree := _degree(tree)) > MAX_DEGREE:
        raise LimitError(f"the expression has degree {degree}, and the limit is {MAX_DEGREE}")
    return tree


def _degree(node: Node) -> int:
    """A bound on the growth of the numbers. Constants count too, so that towers of powers are refused."""
    degrees = [_degree(operand) for operand in node.operands]
    if node.operation == "^":
        return degrees[0] * max(1, abs(int(node.value)))
    return sum(degrees) if node.operation in "*/" else max(degrees, default=1)
