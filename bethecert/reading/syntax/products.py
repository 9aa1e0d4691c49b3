"""What each rule of the grammar builds."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial, reduce
from typing import Any

from flint import acb

from bethecert.reading.nodes import NAN, Failure, Word
from bethecert.reading.syntax import arithmetic
from bethecert.reading.syntax.arithmetic import FUNCTIONS, UNIT, add, apply, divide, multiply, negated, power
from bethecert.reading.syntax.terms import Bracket, Term, combined, merged, operand, split_at, whole_sum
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


@cache
def _pi() -> Complex:
    return apply(acb.pi)


_UNARY: dict[str, Callable[[Complex], Complex]] = {
    **{name: partial(apply, function) for name, function in FUNCTIONS.items()},
    **dict.fromkeys(("cbrt", "cuberoot"), partial(_root, degree=(parse_real("3"), ZERO))),
    **dict.fromkeys(("pi", "π"), lambda factor: multiply(_pi(), factor)),
    "i": partial(multiply, UNIT),
    "directedinfinity": partial(multiply, (INFINITY, ZERO)),
}
_BINARY: dict[str, Callable[[Complex, Complex], Complex]] = {
    **dict.fromkeys(("rational", "fraction", "mpq", "fmpq"), divide),
    **dict.fromkeys(("pow", "power"), power),
    "surd": _root,
    "around": _around,
}
_FOLDS = {"add": add, "plus": add, "mul": multiply, "times": multiply}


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
    """The parser calls the method that is named after a rule, with the rule's children. It may raise Unreadable."""

    def number(self, token: str) -> Term:
        return Term([(decimal(str(token)), ZERO)])

    def ball(self, token: str) -> Term:
        centre, radius = token.strip("[]").split("±")
        middle = parse_real(centre) if centre.strip() else Real(Fraction(0))
        return Term([(middle._replace(radius=parse_real(radius).value), ZERO)])

    def unit(self, _: str) -> Term:
        return Term([UNIT], shape="unit")

    def word(self, token: str) -> Term:
        name = token.rpartition(".")[2].lstrip("\\%#$").lower()
        if name in ("pi", "π"):
            return Term([_pi()], shape="symbol")
        if infinite := _INFINITE.fullmatch(name):
            return Term([(ZERO, INFINITY)], shape="j") if infinite[2] else Term([(INFINITY, ZERO)])
        if token == "...":
            raise Unreadable("the printout leaves numbers out at '...'")
        return Term(NAN if _MISSING.fullmatch(name) else Word(str(token)))

    def junk(self, token: str) -> Term:
        raise Unreadable(f"{str(token)!r} is out of place")

    def bracket(self, opener: Any, *rest: Any) -> Term:
        *pieces, closer = rest
        if _CLOSERS[opener[-1]] != closer:
            raise Unreadable("the brackets do not match")
        return Term(Bracket(str(opener), pieces, opener.line))

    def call(self, opener: Any, *rest: Any) -> Term:
        written = re.split(r"[ {(\[]", opener)[0].rpartition(".")[2]
        name, cells = written.lstrip("\\").lower(), _arguments(self.bracket(opener, *rest).value.pieces)
        # Julia's Float64[...] is a list, and Mathematica's Complex[...] and N[...] are numbers.
        scalar = _NUMBERS.fullmatch(name) and (opener[-1] == "(" or opener in ("Complex[", "N["))
        if not scalar and _LISTS.fullmatch(name):
            pieces = [piece for cell in cells for piece in (",", *cell)][1:]
            return Term(Bracket(name + "[", pieces, opener.line))
        arguments = [Term(whole_sum([piece for piece in cell if isinstance(piece, Term)])) for cell in cells]
        return Term(_called(name, written, arguments), shape="(" if _NUMBERS.fullmatch(name) else "symbol")

    def root(self, token: str, term: Term) -> Term:
        degree = re.search("[0-9]", token)
        operation = partial(_root, degree=(parse_real(degree[0]), ZERO)) if degree else _UNARY["sqrt"]
        return Term(combined(operation, term), shape="symbol")

    def fraction(self, _: str, above: Term, below: Term) -> Term:
        return Term(combined(divide, above, below), shape="symbol")

    def raised(self, base: Term, _: str, exponent: Term) -> Term:
        if base.value in (Word("e"), Word("E"), Word("%e")):
            return Term(combined(_UNARY["exp"], exponent), shape="symbol")
        return Term(combined(power, base, exponent), shape="symbol")

    def times(self, first: Term, token: str, second: Term) -> Term:
        value = combined(multiply if token == "*" else divide, first, second)
        return Term(value, shape=_shape(first, second), quotient=token != "*")

    def negative(self, token: str, term: Term) -> Term:
        return Term(_signed(str(token), term), shape=_shape(term))

    def signed(self, token: Any, term: Term) -> Term:
        sign = {"∓": "±"}.get(token[-1], token[-1])
        shape = "(" if isinstance(term.value, Bracket) else term.shape
        return Term(_signed(token[-1], term), sign, term.start - token.start_pos - 1, shape, term.quotient)


def _arguments(pieces: list[Any]) -> list[list[Any]]:
    """The pieces between commas, but for such settings as dtype=float."""
    cells = split_at(pieces, (",",))
    return [cell for cell in cells if not (cell and isinstance(cell[0], str) and _SETTINGS.match(cell[0]))]


def _called(name: str, written: str, arguments: list[Term]) -> Any:
    count = len(arguments)
    if count == 1 and name in _UNARY:
        return combined(_UNARY[name], *arguments)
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
