"""Lines of CSV in which a spreadsheet finds nothing to run."""

import csv
import io
import re
from collections.abc import Iterable

from bethecert.results.tables import printable

_FRACTION = r"[0-9]+(?:/[0-9]+)?"
_PI = r"[0-9]*pi(?:/[0-9]+)?"
_NUMBERS = re.compile(
    r"[+-](?:[0-9]+(?:\.[0-9]+)?(?:e[+-]?[0-9]+)?|inf)"  # a decimal
    rf"|-{_FRACTION}(?: -?{_FRACTION})*"  # a fraction, or the quantum numbers of a state
    rf"|-(?:{_FRACTION}[+-])?{_PI}"  # a parameter of a chain
)
# Where the decimal mark is a comma, spreadsheets start a new cell at each semicolon.
_FORMULA = re.compile(r'(^|;)(?=[ "]*[=+@-])')


def csv_line(values: Iterable[object]) -> str:
    """One row. Text that would be taken for a formula gets an apostrophe in front, and numbers stay as they are."""
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow("" if value is None else _inert(str(value)) for value in values)
    return line.getvalue()


def _inert(text: str) -> str:
    if text.replace(".", "").isalnum() or _NUMBERS.fullmatch(text):
        return text
    return _FORMULA.sub(r"\1'", printable(text))
