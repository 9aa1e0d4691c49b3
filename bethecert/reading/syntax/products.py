"""What each rule of the grammar builds. A fault becomes a value, so that parsing goes on."""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial, reduce
from typing import Any

from flint import acb

from bethecert.reading.nodes import NAN, Failure, Word
from bethecert.reading.syntax import arithmetic
from bethecert.reading.syntax.arithmetic import FUNCTIONS, UNIT, add, apply, divide, multiply, negated, power
from bethecert.reading.syntax.terms import Bracket, Term, combined, merged, operand, whole_sum
from bethecert.reading.written_numbers import INFINITY, ZERO, Complex, Real, Unreadable, decimal, parse_real

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_INFINITE = re.compile(r"(inf|infty|infinity|complexinfinity|oo|zoo)(im|[ij])?")
_MISSING = re.compile(r"nan(?:im|[ij])?|n/?a|none|null|nothing|missing|indeterminate|undefined|failed|fail|diverged")
_SCALARS = r"(?:float|complex|longdouble|clongdouble|int)[0-9]*|(?:complex)?f[0-9]+|big(?:float)?|mp[fc]|a[rc]b"
_NUMBERS = re.compile(rf"{_SCALARS}|decimal|integer|n|evalf|rr|cc|rdf|cdf|cmplx|dcmplx")
_LISTS = re.compile(
    rf"{_SCALARS}|(?:as|nd)?array|\w*matrix|mat|vec|col|vector|list|tuple|set|finiteset|tensor|any|c|dict|association"
    r"|matrixform|tableform|number|real"
)
_SETTINGS = re.compile(r"(?:dtype|prec|precision|dps|storage|shape|datatype|order)\b")


def _root(number: Complex, degree: Complex) -> Complex:
    """The real root of a negative number, for an odd degree."""
    if number[1] is ZERO and number[0].value < 0 and degree[0].value % 2 == 1:
        return negated(_root(negated(number), degree))
    return power(number, divide((arithmetic.ONE, ZERO), degree))


def _complex(real: Complex, imag: Complex) -> Complex:
    if real[1] is not ZERO or imag[1] is not ZERO:
        raise Unreadable("a complex number needs two real parts")
    return real[0], imag[0]


def _around(centre: Complex, radius: Complex) -> Complex:
    return centre[0]._replace(radius=abs(radius[0].value)), centre[1]


_BINARY: dict[str, Callable[[Complex, Complex], Complex]] = {
    **dict.fromkeys(("rational", "fraction", "mpq", "fmpq"), divide),
    **dict.fromkeys(("pow", "power"), power),
    "surd": _root,
    "around": _around,
}
_FOLDS = {"add": add, "plus": add, "mul": multiply, "times": multiply}


@cache
def _pi() -> Complex:
    return apply(acb.pi)


def _signed(sign: str, term: Term) -> Any:
    values = operand(term)
    if isinstance(values, Failure) or sign == "+":
        return values
    opposite = list(map(negated, values))
    if len(values) > 8:
        return Failure("an expression has too many ± signs")
    return values + opposite if sign == "±" else opposite + values if sign == "∓" else opposite


def _shape(*terms: Term) -> str:
    if any(term.shape == "symbol" or isinstance(term.value, Bracket) for term in terms):
        return "symbol"
    return "i*" if terms[0].shape in ("unit", "i*") else "i" if terms[-1].shape in ("unit", "i") else terms[0].shape


class Builder:
    """The parser calls the method that is named after a rule, with the rule's children."""

    def failed(self, reason: str, first: Any, last: Any) -> Term:
        """A fault that reaches from one token to another."""
        return Term(first.start_pos, last.end_pos, Failure(reason))

    def start(self, children: list[Any]) -> list[Any]:
        return children

    def number(self, children: list[Any]) -> Term:
        (token,) = children
        try:
            return Term(token.start_pos, token.end_pos, [(decimal(str(token)), ZERO)])
        except Unreadable as error:
            return self.failed(str(error), token, token)

    def ball(self, children: list[Any]) -> Term:
        (token,) = children
        centre, radius = token.strip("[]").split("±")
        try:
            middle = parse_real(centre) if centre.strip() else Real(Fraction(0))
            value = middle._replace(radius=parse_real(radius).value)
        except Unreadable as error:
            return self.failed(str(error), token, token)
        return Term(token.start_pos, token.end_pos, [(value, ZERO)])

    def unit(self, children: list[Any]) -> Term:
        return Term(children[0].start_pos, children[0].end_pos, [UNIT], shape="unit")

    def word(self, children: list[Any]) -> Term:
        (token,) = children
        name = token.rpartition(".")[2].lstrip("\\%#$").lower()
        term = Term(token.start_pos, token.end_pos, Word(str(token)))
        if name in ("pi", "π"):
            term.value, term.shape = [_pi()], "symbol"
        elif infinite := _INFINITE.fullmatch(name):
            term.value, term.shape = ([(ZERO, INFINITY)], "j") if infinite[2] else ([(INFINITY, ZERO)], "")
        elif _MISSING.fullmatch(name):
            term.value = NAN
        elif token == "...":
            term.value = Failure("the printout leaves numbers out at '...'")
        return term

    def junk(self, children: list[Any]) -> Term:
        return self.failed(f"{str(children[0])!r} is out of place", children[0], children[0])

    def bracket(self, children: list[Any]) -> Term:
        opener, *pieces, closer = children
        if _CLOSERS[opener[-1]] != closer:
            return self.failed("the brackets do not match", opener, closer)
        return Term(opener.start_pos, closer.end_pos, Bracket(str(opener), pieces, opener.line))

    def call(self, children: list[Any]) -> Term:
        term, opener = self.bracket(children), children[0]
        if not isinstance(term.value, Bracket):
            return term
        written = re.split(r"[ {(\[]", opener)[0].rpartition(".")[2]
        name, cells = written.lstrip("\\").lower(), _arguments(term.value.pieces)
        # Julia's Float64[...] is a list, and Mathematica's Complex[...] and N[...] are numbers.
        scalar = _NUMBERS.fullmatch(name) and (opener[-1] == "(" or opener in ("Complex[", "N["))
        if not scalar and _LISTS.fullmatch(name):
            pieces = [piece for cell in cells for piece in (",", *cell)][1:]
            return replace(term, value=Bracket(name + "[", pieces, opener.line))
        arguments = [Term(0, 0, whole_sum([piece for piece in cell if isinstance(piece, Term)])) for cell in cells]
        term.value, term.shape = _called(name, written, arguments), "(" if _NUMBERS.fullmatch(name) else "symbol"
        return term

    def root(self, children: list[Any]) -> Term:
        token, term = children
        degree = re.search("[0-9]", token)
        operation = partial(_root, degree=(parse_real(degree[0]), ZERO)) if degree else partial(apply, acb.sqrt)
        return Term(token.start_pos, term.end, combined(operation, term), shape="symbol")

    def fraction(self, children: list[Any]) -> Term:
        token, above, below = children
        return Term(token.start_pos, below.end, combined(divide, above, below), shape="symbol")

    def raised(self, children: list[Any]) -> Term:
        base, _, exponent = children
        if base.value in (Word("e"), Word("E"), Word("%e")):
            return Term(base.start, exponent.end, combined(partial(apply, acb.exp), exponent), shape="symbol")
        return Term(base.start, exponent.end, combined(power, base, exponent), shape="symbol")

    def times(self, children: list[Any]) -> Term:
        first, token, second = children
        value = combined(multiply if token == "*" else divide, first, second)
        return Term(first.start, second.end, value, shape=_shape(first, second), quotient=token != "*")

    def negative(self, children: list[Any]) -> Term:
        token, term = children
        return replace(term, start=token.start_pos, value=_signed(str(token), term), shape=_shape(term))

    def signed(self, children: list[Any]) -> Term:
        token, term = children
        sign = {"∓": "±"}.get(token[-1], token[-1])
        shape = "(" if isinstance(term.value, Bracket) else term.shape
        return Term(
            token.start_pos, term.end, _signed(token[-1], term), sign, term.start - token.start_pos - 1, shape,
            term.quotient,
        )  # fmt: skip


def _arguments(pieces: list[Any]) -> list[list[Any]]:
    """The pieces between commas, but for such settings as dtype=float."""
    cells: list[list[Any]] = [[]]
    for piece in pieces:
        if isinstance(piece, str) and piece[0] == ",":
            cells.append([])
        else:
            cells[-1].append(piece)
    return [cell for cell in cells if not (cell and isinstance(cell[0], str) and _SETTINGS.match(cell[0]))]


def _called(name: str, written: str, arguments: list[Term]) -> Any:
    count = len(arguments)
    if count == 1 and name in FUNCTIONS:
        return combined(partial(apply, FUNCTIONS[name]), *arguments)
    if count == 1 and name in ("cbrt", "cuberoot"):
        return combined(partial(_root, degree=(parse_real("3"), ZERO)), *arguments)
    if count == 1 and name in ("i", "pi", "π"):
        return combined(partial(multiply, UNIT if name == "i" else _pi()), *arguments)
    if count == 1 and name == "directedinfinity":
        return combined(partial(multiply, (INFINITY, ZERO)), *arguments)
    if count == 2 and name in _BINARY:
        return combined(_BINARY[name], *arguments)
    if count == 2 and re.match(r"complex|mpc|acb|cc|cdf|d?cmplx", name):
        return combined(_complex, *arguments)
    if name in _FOLDS:
        return reduce(partial(merged, _FOLDS[name]), arguments).value
    if _NUMBERS.fullmatch(name) and (count == 1 or (count == 2 and name in ("n", "evalf"))):
        return arguments[0].value
    if _MISSING.fullmatch(name):
        return NAN
    return Failure(f"{written[:40]!r} is not a known function of {count} argument{'s' * (count > 1)}")
