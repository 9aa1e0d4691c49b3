"""A small grammar for rational expressions. Text is parsed into a tree, and never run.

sum     = product { ("+" | "-") product }
product = signed { ("*" | "/") signed }
signed  = { "+" | "-" } atom [ ("^" | "**") integer ]
atom    = number | name | "(" sum ")"
"""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, NoReturn

from bethecert.algebra.errors import InputError, LimitError

MAX_LETTERS, MAX_DEPTH, MAX_DEGREE = 500, 30, 200

_TOKEN = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+|[A-Za-z][A-Za-z0-9_]*|\*\*|\S")


class Node(NamedTuple):
    """An operation on `operands`, or a leaf: "number" and "name" have a `value`, and "^" its exponent."""

    operation: str
    operands: tuple["Node", ...] = ()
    value: Fraction | str | int = 0


def parse(text: str, resolve: Callable[[str], str | int]) -> Node:
    """The tree of `text`. `resolve` turns a word into a canonical name or a number, or raises InputError."""
    if not isinstance(text, str):
        raise InputError(f"the expression must be text, not {type(text).__name__}")
    if len(text) > MAX_LETTERS:
        raise LimitError(f"the expression has {len(text)} characters, and the limit is {MAX_LETTERS}")
    parser = _Parser(text.replace("−", "-"), resolve)
    tree = parser.sum(0)
    if parser.peek():
        parser.fail("an operator such as *")
    if (degree := _degree(tree)) > MAX_DEGREE:
        raise LimitError(f"the expression has degree {degree}, and the limit is {MAX_DEGREE}")
    return tree


def _degree(node: Node) -> int:
    """A bound on the growth of the numbers. Constants count too, so that towers of powers are refused."""
    degrees = [_degree(operand) for operand in node.operands]
    if node.operation == "^":
        return degrees[0] * max(1, abs(int(node.value)))
    return sum(degrees) if node.operation in "*/" else max(degrees, default=1)


class _Parser:
    def __init__(self, text: str, resolve: Callable[[str], str | int]) -> None:
        self.tokens, self.resolve = list(_TOKEN.finditer(text))[::-1], resolve

    def peek(self) -> str:
        return self.tokens[-1][0] if self.tokens else ""

    def take(self, *wanted: str) -> str:
        return self.tokens.pop()[0] if self.peek() in wanted and self.tokens else ""

    def fail(self, expected: str) -> NoReturn:
        found = f"{self.peek()!r} at character {self.tokens[-1].start() + 1}" if self.tokens else "its end"
        raise InputError(f"the expression has {found}, where {expected} should be")

    def sum(self, depth: int) -> Node:
        if depth > MAX_DEPTH:
            raise LimitError(f"the expression has more than {MAX_DEPTH} levels of parentheses")
        node = self.product(depth)
        while operation := self.take("+", "-"):
            node = Node(operation, (node, self.product(depth)))
        return node

    def product(self, depth: int) -> Node:
        node = self.signed(depth)
        while operation := self.take("*", "/"):
            node = Node(operation, (node, self.signed(depth)))
        return node

    def signed(self, depth: int) -> Node:
        negative, node = self.sign() < 0, self.atom(depth)
        if self.take("^", "**"):
            bracketed, sign = self.take("("), self.sign()
            if not re.fullmatch("[0-9]+", self.peek()):
                self.fail("a whole exponent")
            node = Node("^", (node,), sign * int(self.take(self.peek())))
            if bracketed and not self.take(")"):
                self.fail("')' after a whole exponent")
        return Node("-", (Node("number", value=Fraction(0)), node)) if negative else node

    def sign(self) -> int:
        sign = 1
        while symbol := self.take("+", "-"):
            sign *= -1 if symbol == "-" else 1
        return sign

    def atom(self, depth: int) -> Node:
        if self.take("("):
            node = self.sum(depth + 1)
            if not self.take(")"):
                self.fail("')'")
            return node
        if re.match(r"\.?[0-9]", self.peek()):
            return Node("number", value=Fraction(self.take(self.peek())))
        if not re.match("[A-Za-z]", self.peek()):
            self.fail("a number, a name or '('")
        meaning = self.resolve(self.take(self.peek()))
        return Node("name", value=meaning) if isinstance(meaning, str) else Node("number", value=Fraction(meaning))
