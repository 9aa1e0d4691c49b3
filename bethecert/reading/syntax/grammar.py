"""The grammar of numbers and lists.

White space decides whether `a -b` or `a b` is one number or two, so the grammar stops at signed products, and
terms.py joins those. Any character is a token, so that a fault spoils only the list in which it stands.
"""

import re
from collections.abc import Callable
from functools import cache, partial
from types import SimpleNamespace
from typing import Any

from bethecert.reading.nodes import Failure, Pair
from bethecert.reading.syntax.products import Builder
from bethecert.reading.syntax.terms import FLAT, Bracket, Term
from bethecert.reading.written_numbers import UNSIGNED, ZERO, Complex, Unreadable, decimal

_RULES = r"""
start: _piece*
_piece: term | SEPARATOR | NAME
?term: LITERAL                  -> literal
     | product
     | SIGN product             -> signed
?product: power
     | product TIMES factor     -> times
?factor: power
     | SIGN factor              -> negative
?power: atom
     | atom POWER factor        -> raised
?atom: NUMBER                   -> number
     | FLAT                     -> flat
     | BALL                     -> ball
     | UNIT                     -> unit
     | (WORD | DATE)            -> word
     | JUNK                     -> junk
     | OPEN _piece* CLOSE       -> bracket
     | CALL _piece* CLOSE       -> call
     | ROOT atom                -> root
     | FRACTION atom atom       -> fraction
%ignore /[ \n]+/
"""

_OPERAND = r"(?= *+\n? *+[^\s,;&|)\]}])"
_SUFFIX = r"(?:\[[^\[\]\n]{0,40}\]|\([^()\n]{0,40}\)|\{[^{}\n]{0,40}\}|(?:[_^.]|//| (?=[0-9]))\w*+)"
_RADIUS = r"± *+(?:[0-9](?:\.[0-9]{0,3})?[eE]-(?!0*[12]\b)[0-9]++|0\.000+[0-9]{1,2}(?![0-9]))"
# Shortcuts for the commonest terms, with the meaning that the rules give them: a decimal, a+bi or (a, b) that
# nothing around it can bind more tightly, and a list of such.
_SUM = (
    rf"(?P<sign>[+-]?+)(?P<real>{UNSIGNED})"
    rf"(?:(?:(?P<turn>[+-])| (?P<spaced>[+-]) ++)(?P<imag>{UNSIGNED})(?: ?\*? ?(?:im|[ijI]))|(?P<unit>[ij]))?"
)
_PAIR = rf"(?P<name>mpc\(real=|\()(?P<left>[+-]?+{UNSIGNED}), *+(?:imag=)?(?P<right>[+-]?+{UNSIGNED})\)"
_LITERAL = re.compile(rf"{_SUM}|\({_SUM.replace('?P<', '?P<inner_')}\)|{_PAIR}")
_ONE = "(?:" + re.sub(r"\(\?P<\w+>", "(?:", _LITERAL.pattern) + ")"
_RUN = re.compile(rf"{_ONE}(?:(?:,[ \n]*+{_ONE})++|(?: ++(?![+-]{UNSIGNED}[ij]){_ONE})*+)")

# In order of priority.
_TERMINALS = {
    "SEPARATOR": r"(?:[,;&|\t]|:(?!=)|\\\\|\\cr\b) *+",
    "DATE": r"[0-9]{4}-[0-9]{2}-[0-9]{2}\b|[0-9]{1,2}[./][0-9]{1,2}[./]20[0-9]{2}\b|[0-9]{1,2}:[0-9]{2}:[0-9]{2}\b",
    "LITERAL": rf"{_ONE}(?=[ \n]*+(?:[,;&|\t)\]}}]|$|[+-](?!>))|[ \n]++[0-9(])",
    "FLAT": rf"[\[{{]{_ONE}(?:, *+{_ONE})++[\]}}]",
    "CLOSE": r"[)\]}]",
    "BALL": rf"\[ *+(?:-?{UNSIGNED} *+)?{_RADIUS} *+\]|{UNSIGNED} *+{_RADIUS}(?! ?\*? ?[ijI])",
    "OPEN": r"[(\[{]",
    "NAME": rf"(?:[\\%]?[^\W\d]\w*+{_SUFFIX}{{0,6}}+|%?[0-9]{{1,9}}) *+(?::=|->|=>|<-|==?|:)",
    "NUMBER": UNSIGNED,
    "SIGN": rf"(?:\+ ++-|[+±∓-]){_OPERAND}",
    "POWER": rf"(?:\^|\*\*){_OPERAND}",
    "TIMES": rf"(?://|[*/]){_OPERAND}",
    "UNIT": r"(?:im|ii|[ijIJ]|%i)(?![^\W\d])",
    "FRACTION": rf"\\[dtc]?frac(?![A-Za-z]){_OPERAND}",
    "ROOT": rf"(?:\\sqrt(?:\[[0-9]\])?(?![A-Za-z])|√|sqrt(?=[ 0-9])){_OPERAND}",
    "CALL": r"(?:\w{1,20}\.){0,2}\\?[^\W\d]\w*+(?:\{[\w{}, ]{1,60}\}(?=[(\[]))?[(\[]|\\[a-z]{3,6} *+[({]",
    "WORD": r"#?(?i:n/a)\b|(?!(?i:pi|inf|nan)-)[^\W\d]{2,}+-\w[\w/]*+|[\\%#$]?[^\W\d](?:\w|\.(?=[^\W\d]))*+|\.\.\.",
    "JUNK": r"[^)\]} \n]",
}


class _Literals(Builder):
    def literal(self, token: str) -> Term:
        shape = {")": "(", "j": "j"}.get(token[-1], "i" * token[-1].isalpha())
        return Term([_value(_LITERAL.fullmatch(token))], token[0] if token[0] in "+-" else "", 0, shape)

    def flat(self, token: Any) -> Term:
        if token[0] + token[-1] not in ("[]", "{}"):
            raise Unreadable("the brackets do not match")
        return Term(Bracket(FLAT, list(map(_value, _LITERAL.finditer(token))), token.line))


def _placed(build: Callable[..., Term], children: list[Any]) -> Term:
    """A rule's term, which reaches over its children. A fault becomes its value, so that parsing goes on."""
    try:
        term = build(*children)
    except Unreadable as error:
        term = Term(Failure(str(error)))
    first, last = children[0], children[-1]
    term.start = first.start if isinstance(first, Term) else first.start_pos
    term.end = last.end if isinstance(last, Term) else last.end_pos
    return term


def _value(match: Any) -> Complex:
    groups = match.groups()
    if groups[12]:
        real, imag = (decimal(text.lstrip("+-"), text[0] == "-") for text in groups[13:])
        return Pair((real, imag)) if groups[12] == "(" else (real, imag)
    sign, digits, turn, spaced, second, unit = groups[:6] if groups[1] else groups[6:12]
    first = decimal(digits, sign == "-")
    return (ZERO, first) if unit else (first, decimal(second, (turn or spaced) == "-") if second else ZERO)


def literal(text: str) -> Complex | None:
    """The number, if `text` is just one LITERAL. The cells of a large table are read faster so."""
    match = _LITERAL.fullmatch(text)
    try:
        return _value(match) if match else None
    except Unreadable:
        return None


def literals(text: str) -> list[Complex] | None:
    """The numbers, if `text` is a run of LITERALs that can be read in one way only."""
    try:
        return list(map(_value, _LITERAL.finditer(text))) if _RUN.fullmatch(text) else None
    except Unreadable:
        return None


def parse(text: str) -> Bracket:
    """The terms, names and separators of text that is spelled plainly."""
    from lark import UnexpectedInput

    try:
        return Bracket("", _parser().parse(text).children, 1)
    except UnexpectedInput as error:
        unmatched = text[error.pos_in_stream or 0 :][:1] in ")]}" or sum(map(text.count, "([{")) > 0
        raise Unreadable("the brackets do not match" if unmatched else "an expression is incomplete") from None


@cache
def _parser() -> Any:
    from lark import Lark

    rules = _RULES
    for priority, (name, pattern) in enumerate(reversed(_TERMINALS.items()), 1):
        rules += f"{name}.{priority}: /{pattern.replace('/', chr(92) + '/')}/\n"
    builders = {name: partial(_placed, getattr(_Literals(), name)) for name in re.findall(r"-> (\w+)", _RULES)}
    return Lark(rules, parser="lalr", transformer=SimpleNamespace(**builders))
