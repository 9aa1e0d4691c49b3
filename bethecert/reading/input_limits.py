"""The limits on input, tested before the slow work of parsing starts."""

import re
from string import ascii_letters

import numpy as np

from bethecert.algebra.errors import LimitError
from bethecert.reading.spelling import plain_spelling
from bethecert.reading.written_numbers import MAX_EXPONENT

MAX_NUMBERS, MAX_LINES, MAX_DEPTH = 2_000_000, 10_000_000, 24
FREE_STEPS, STEPS_PER_BYTE, BYTES_PER_STEP = 100_000, 4, 32
"""The work that a packed or binary file may cause, whatever its size and for each byte. A number takes one step."""
FREE_DIGITS, DIGITS_PER_LETTER, LARGE_EXPONENT = 200_000, 4, 325
"""The sum of the exponents beyond those of doubles that any input may have, and that each character adds."""

_CHUNK = 2**22
_EXPONENT = re.compile(r"[eEdDbf^](?<![^0-9.*?`) ].)[{(]?[+-]?0*+([1-9][0-9]{2,4})(?![0-9])")
_PLAIN = np.array([chr(code).isalnum() or code == ord(".") for code in range(256)])
_BRACKET = re.compile(r"[(\[{]|([)\]}])")


def check_count(count: int, what: str = "numbers") -> None:
    """Refuse more numbers than the limit."""
    if count > MAX_NUMBERS:
        raise LimitError(f"the input has about {count:,} {what}, and the limit is {MAX_NUMBERS:,}: split it")


def check_lines(text: str) -> None:
    """Refuse more lines than the limit."""
    if (lines := text.count("\n")) > MAX_LINES:
        raise LimitError(f"the input has {lines:,} lines, and the limit is {MAX_LINES:,}: split it")


def check_text(text: str) -> None:
    """Refuse text with too many lines or numbers. Here a+bi is one number, and the digits in a name are none."""
    check_lines(text)
    if re.match(r"length\W.*magnons\W.*convention\W", text[:1000]):  # our own CSV, which has much else
        check_count(text.count(".") // 2, "roots")
        return check_exponents(text)
    if deep := re.search(rf"(?:[(\[{{]\s*+){{{MAX_DEPTH + 1}}}", text[:_CHUNK]):
        raise too_deep(text.count("\n", 0, deep.start()) + 1)
    count = text.count("nan") + text.count("NaN")
    for start in range(0, len(text) if len(text) > MAX_NUMBERS else 0, _CHUNK):
        count += _numbers_in(text[max(0, start - 2) : start + _CHUNK])
        if count > MAX_NUMBERS:
            check_count(max(count, count * len(text) // (start + _CHUNK)))
    return check_exponents(text)


def check_exponents(text: str) -> None:
    """Refuse text that would grow a thousandfold as it is read."""
    check_digits(exponent_digits(text), len(text))


def exponent_digits(text: str) -> int:
    """The digits that its large exponents stand for. One beyond the limit for a single number is never expanded."""
    exponents = map(int, _EXPONENT.findall(plain_spelling(text)))
    return sum(exponent for exponent in exponents if LARGE_EXPONENT <= exponent <= MAX_EXPONENT)


def check_digits(digits: int, letters: int) -> None:
    """Refuse exponents that add up to so many digits, in input of so many characters."""
    if digits > (most := FREE_DIGITS + DIGITS_PER_LETTER * letters):
        raise LimitError(
            f"the input's exponents of {LARGE_EXPONENT} or more add up to {digits:,} digits, and the limit for its "
            f"size is {most:,}: write 0 or inf for such numbers"
        )


def text_steps(text: str | bytes) -> int:
    """The work of reading it: a step for each word, number, sign and line, and for every few bytes."""
    if len(text) < BYTES_PER_STEP:
        return 0
    codes = np.frombuffer(text.encode(errors="replace") if isinstance(text, str) else text, np.uint8)
    plain = _PLAIN[codes]
    marks = np.count_nonzero(~plain & (codes != ord(" ")) & (codes != 0))
    return int(len(codes) // BYTES_PER_STEP + marks + np.count_nonzero(plain[1:] > plain[:-1]))


def _numbers_in(text: str) -> int:
    """Those that start after the first two characters."""
    codes = np.frombuffer(text.encode("ascii", "replace"), np.uint8)

    def among(letters: bytes) -> np.ndarray:
        table = np.zeros(128, bool)
        table[list(letters)] = True
        return table[codes]

    digit, letter = among(b"0123456789."), among(ascii_letters.encode() + b"^_`")
    exponent = among(b"+-")[1:-1] & letter[:-2] & ~among(b"ijIm")[:-2]
    starts = digit[2:] & ~digit[1:-1] & ~letter[1:-1] & ~exponent
    units = among(b"ijI")[2:] & (digit[1:-1] | (among(b"* ")[1:-1] & digit[:-2]))
    # A pure imaginary number has a unit too, but no sign that follows a number.
    sums = among(b"+-")[2:] & (digit[1:-1] | ((codes[1:-1] == ord(" ")) & digit[:-2]))
    return int(starts.sum() - min(units.sum(), sums.sum()))


def check_depth(text: str, line: int | None) -> None:
    """Refuse brackets that nest too deep."""
    if len(text) <= MAX_DEPTH or sum(map(text.count, "([{")) <= MAX_DEPTH:
        return
    depth = 0
    for match in _BRACKET.finditer(text):
        depth = max(0, depth - 1) if match[1] else depth + 1
        check_nesting(depth, line)


def check_nesting(depth: int, line: int | None = None) -> None:
    """Refuse a list that lies so deep."""
    if depth > MAX_DEPTH:
        raise too_deep(line)


def too_deep(line: int | None = None) -> LimitError:
    """The error for lists that nest too deep."""
    return LimitError(on_line(line, f"lists nest deeper than the limit of {MAX_DEPTH}"))


def on_line(line: int | None, message: str) -> str:
    """The message, after its line if that is known."""
    return f"line {line}: {message}" if line else message
