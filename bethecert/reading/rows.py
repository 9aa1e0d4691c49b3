"""One row of complex numbers, or nested lists of them, in the notations of people and their programs."""

import re
from fractions import Fraction
from typing import NamedTuple

from bethecert.reading.numbers import UNSIGNED, ZERO, Ambiguous, Complex, Real, Unreadable, parse_real

MAX_DEPTH = 8

_SPELLINGS = [
    (r"[−–—‒﹣－]", "-"),
    (r"\+/-|\+-|\\pm|\\\[PlusMinus\]", "±"),
    (r"\\\[ImaginaryI\]|[ⅈ𝑖]|\\(?:mathrm|text)\{i\}|\\imath", "i"),
    (r" ?(?:\\times|×) ?10\^\{?([+-]?[0-9]+)\}?", r"e\1"),
    (r"\\infty|Infinity|\bInf\b|∞", "inf"),
    (r"\\,|[\u200b\ufeff]", ""),
    (r"[\u00a0\u2009\u202f]", " "),
    (r"\b(?:real|imag) ?=|, ?dtype=\w{1,20}|['\"]", ""),
    (r"\b(?:\w{1,20}\.)?(?:[cC]omplex|mpc)([(\[])", r"pair\1"),
    (r"\b(?:Vector\{\w{1,20}\}|(?:\w{1,20}\.)?(?:array|complex128|float64|mpf|ComplexF64|Float64|Any))(?=[(\[])", ""),
    (r"(?<![\w\]])[^\W\d]\w{0,20}(?:\[[0-9]{1,9}\])? ?->", ""),
]
_UNIT = r"(?:im|[ijIJ])(?![A-Za-z])"
_NUMBER = rf"(?:{UNSIGNED})(?:/(?:{UNSIGNED}))?"
_TOKEN = re.compile(
    rf"(?P<gap>[ \n]*+)(?:(?P<separator>[,;&\t])|(?P<open>(?:pair)?[(\[{{])|(?P<close>[)\]}}])"
    rf"|(?P<sign>[+±-]?)(?P<space>[ \n]*+)"
    rf"(?:(?P<number>{_NUMBER})(?P<after>(?: ?\* ?| (?=[Ii])(?![Ii][*/]))?{_UNIT}(?:/(?P<under>[0-9]+))?)?"
    rf"|{_UNIT}(?: ?\* ?(?P<factor>{_NUMBER})|(?P<suffix>{_NUMBER})|/(?P<over>[0-9]+))?))"
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class _Term(NamedTuple):
    """A signed real or imaginary number, with the white space before and after its sign."""

    value: Real
    imaginary: bool
    sign: str
    gap: int
    space: int
    text: str


class Nested(NamedTuple):
    """The content of a bracket or of a whole row."""

    items: list["Complex | Nested"]


def tidy(text: str) -> str:
    """`text` with each notation's own spellings replaced by plain ones."""
    for pattern, plain in _SPELLINGS:
        text = re.sub(pattern, plain, text)
    return text


def parse_row(text: str, notes: set[str]) -> Nested:
    """Tidied text as a tree. Adds to `notes` any reading that the user should know of."""
    text, position = text.strip(), 0
    tokens: list[re.Match[str]] = []
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            raise Unreadable(f"{text[position:].split()[0][:40]!r} is not a number")
        if tokens and _is_term(tokens[-1]) and _is_term(match) and not (match["gap"] or match["sign"]):
            raise Unreadable(f"{(tokens[-1][0] + match[0]).strip()[:40]!r} is not a number")
        tokens.append(match)
        position = match.end()
    if re.fullmatch(r"\([^(),]*, [^(),]*\)", text) and not re.search("[ijIJ]", text):
        raise Ambiguous(f"{text[:40]!r} may be two roots or one complex root: write [a, b] or a+bi")
    return _nested(tokens[::-1], "", 0, notes)


def _is_term(token: re.Match[str]) -> bool:
    return token["sign"] is not None


def _nested(tokens: list[re.Match[str]], opener: str, depth: int, notes: set[str]) -> Nested:
    """Consume tokens, from the end of the list, up to the bracket that closes `opener`."""
    if depth > MAX_DEPTH:
        raise Unreadable(f"brackets nest deeper than the limit of {MAX_DEPTH}")
    rows: list[list[list[_Term | Nested | list[Complex]]]] = [[[]]]
    while True:
        token = tokens.pop() if tokens else None
        if token is None or token["close"]:
            if (token["close"] if token else None) != _CLOSERS.get(opener[-1:]):
                raise Unreadable("the brackets do not match")
            break
        if token["open"]:
            rows[-1][-1].append(_unwrapped(_nested(tokens, token["open"], depth + 1, notes), token["open"], notes))
        elif token["separator"] == ";" and opener == "[":
            rows.append([[]])  # MATLAB's new row
        elif token["separator"]:
            rows[-1].append([])
        else:
            rows[-1][-1].append(_term(token))
    parsed = [Nested([item for cell in row for item in _cell(cell, len(row) > 1 or opener == "(")]) for row in rows]
    if len(parsed) > 1 and all(len(row.items) <= 1 for row in parsed):  # a column vector
        return Nested([item for row in parsed for item in row.items])
    return parsed[0] if len(parsed) == 1 else Nested([row for row in parsed if row.items])


def _unwrapped(inner: Nested, opener: str, notes: set[str]) -> Nested | list[Complex]:
    """Parentheses around one number only group it, and around two real numbers they make a complex one."""
    numbers = [item for item in inner.items if not isinstance(item, Nested)]
    if opener in "[{" or len(numbers) < len(inner.items):
        return inner
    if len(numbers) == 2 and all(imag is ZERO for _, imag in numbers):
        if opener == "(":
            notes.add("(a, b) is read as a + bi")
        return [(numbers[0][0], numbers[1][0])]
    if opener != "(":
        raise Unreadable("a complex number needs two real parts")
    return numbers if len(numbers) == 1 else inner


def _term(token: re.Match[str]) -> _Term:
    written = token["number"] or token["factor"] or token["suffix"]
    divisor = token["under"] or token["over"]
    value = parse_real(f"{written or 1}/{divisor}" if divisor else written) if written or divisor else Real(Fraction(1))
    imaginary = bool(token["after"] or not token["number"])
    gap = len(token["gap"])
    return _Term(value, imaginary, token["sign"], gap, len(token["space"]), token[0].strip())


def _cell(items: list[_Term | Nested | list[Complex]], delimited: bool) -> list[Complex | Nested]:
    """The numbers between two separators. Only white space can tell a + bi from the two roots a and bi."""
    terms = [item for item in items if isinstance(item, _Term)]
    # One number to a cell, or numpy's padded columns, in which every number has both parts.
    always_joined = len(terms) == len(items) and (
        (delimited and len(terms) == 2)
        or all(term.text.endswith("j") == bool(at % 2) for at, term in enumerate(terms + terms[:1] * (len(terms) % 2)))
    )
    found: list[Complex | Nested] = []
    pending = items[::-1]
    while pending:
        item = pending.pop()
        if not isinstance(item, _Term):
            found += [item] if isinstance(item, Nested) else item
            continue
        parts = [item]
        if pending and isinstance(other := pending[-1], _Term) and _joins(item, other, always_joined):
            parts.append(other)
            pending.pop()
        real, imag = ([part for part in parts if part.imaginary == side] for side in (False, True))
        found += [(a, b) for a in _signed(real) for b in _signed(imag)]
    return found


def _joins(first: _Term, second: _Term, always: bool) -> bool:
    if first.imaginary == second.imaginary or not second.sign:
        return False
    if always or second.gap == 0:
        return True
    if first.imaginary or second.gap > max(1, second.space):
        return False
    if second.space == 0 or first.sign == second.sign == "±":
        raise Ambiguous(f"'{first.text[:30]} {second.text[:30]}' may be one complex root or separate roots: add commas")
    return True


def _signed(terms: list[_Term]) -> list[Real]:
    signs = {"±": (1, -1), "-": (-1,)}
    return [term.value.scaled(sign) for term in terms for sign in signs.get(term.sign, (1,))] or [ZERO]
