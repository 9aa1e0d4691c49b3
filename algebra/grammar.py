"""The grammar of the expressions that arguments hold. Text is parsed into a tree, and never run.

sum     = product { ("+" | "-") product }
product = signed { ("*" | "/") signed }
signed  = { "+" | "-" } atom [ ("^" | "**") integer ]
atom    = number | name | "(" sum ")"

Each use evaluates the tree in its own way: a chain's parameters exactly, and `sum` over a sector's solutions.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, NoReturn

from bethecert.algebra.errors import InputError, LimitError

MAX_DEPTH = 30

DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"


class Node(NamedTuple):
    """An operation on `operands`, or a leaf: "number" and "name" have a `value`, and "^" its exponent.

    So has "e", for a number such as 1e999999999 that may be too long to write out.
    """

    operation: str
    operands: tuple["Node", ...] = ()
    value: Fraction | str | int = 0


class Dialect(NamedTuple):
    """The pattern of a token, and whether "*" may be left out before a name."""

    token: str
    implies_times: bool = False


def parse_tree(text: str, resolve: Callable[[str], str | int], dialect: Dialect) -> Node:
    """The tree of a short text. `resolve` turns a word into a canonical name or a number, or raises InputError."""
    parser = _Parser(text.replace("−", "-"), resolve, dialect)
    tree = parser.sum(0)
    if parser.peek():
        parser.fail("an operator such as *")
    return tree


class _Parser:
    def __init__(self, text: str, resolve: Callable[[str], str | int], dialect: Dialect) -> None:
        self.tokens, self.resolve, self.dialect = list(re.finditer(dialect.token, text))[::-1], resolve, dialect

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
        while operation := self.take("*", "/") or self.implied():
            node = Node(operation, (node, self.signed(depth)))
        return node

    def implied(self) -> str:
        return "*" if self.dialect.implies_times and re.match("[A-Za-z]", self.peek()) else ""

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
            mantissa, _, exponent = self.take(self.peek()).partition("e")
            node = Node("number", value=Fraction(mantissa))
            return Node("e", (node,), int(exponent)) if exponent else node
        if not re.match("[A-Za-z]", self.peek()):
            self.fail("a number, a name or '('")
        meaning = self.resolve(self.take(self.peek()))
        return Node("name", value=meaning) if isinstance(meaning, str) else Node("number", value=Fraction(meaning))
