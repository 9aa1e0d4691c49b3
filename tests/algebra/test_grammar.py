"""The trees of texts. A certificate's chain is read by this grammar, so `make mutants` covers it."""

import pytest

from bethecert.algebra.errors import InputError, LimitError
from bethecert.algebra.grammar import DECIMAL, MAX_DEPTH, Dialect, parse_tree

TOKEN = rf"{DECIMAL}(?:e[+-]?[0-9]+)?|[A-Za-z]+|\*\*|\S"


def shown(node):
    inner = " ".join([*map(shown, node.operands), *[str(node.value)] * (node.operation in "e^")])
    return f"({node.operation} {inner})" if node.operands else f"{node.value}{'?' * (node.operation == 'name')}"


def read(text, *implies_times):
    return shown(parse_tree(text, lambda word: 7 if word == "N" else word, Dialect(TOKEN, *implies_times)))


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("1 − 2 + x", "(+ (- 1 2) x?)"),
        ("1 + .5 / 3. * N", "(+ 1 (* (/ 1/2 3) 7))"),
        ("(1 + 2) * -x^2", "(* (+ 1 2) (- 0 (^ x? 2)))"),
        ("-+-x ** (-12)", "(^ x? -12)"),
        ("+x^-1", "(^ x? -1)"),
        ("(x^2)", "(^ x? 2)"),
        ("0.25e-3", "(e 1/4 -3)"),
    ],
)
def test_a_text_has_its_tree(text, tree):
    assert read(text) == read(text, True) == tree


def test_times_is_implied_only_before_a_name_and_only_in_its_dialect():
    assert read("2pi/3", True) == "(/ (* 2 pi?) 3)"
    for arguments in (("2pi",), ("2 3", True)):
        with pytest.raises(InputError, match="where an operator"):
            read(*arguments)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "its end, where a number"),
        ("1 + * 2 3", r"'\*' at character 5, where a number"),
        ("(1", r"its end, where '\)' should"),
        ("x^1.5", "where a whole exponent"),
        ("x^(1", "after a whole exponent"),
    ],
)
def test_a_fault_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_parentheses_nest_only_so_deep():
    text = "(" * MAX_DEPTH + "1" + ")" * MAX_DEPTH
    assert read(text) == "1"
    with pytest.raises(LimitError, match="levels"):
        read(f"({text})")
