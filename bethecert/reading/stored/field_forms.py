"""The forms that one field of a stored result can have. Each function raises InputError, which names the field."""

import json
import re
from collections import Counter
from collections.abc import Collection, Mapping
from math import inf, isfinite
from typing import Any

from bethecert.algebra.errors import InputError
from bethecert.results import Pair

Fields = dict[str, Any]
Null = type(None)

_DECIMAL = r"-?[0-9]+(?:\.[0-9]+)?(?:e[+-][0-9]{1,9})?"
_REAL = re.compile(_DECIMAL)
_COEFFICIENT = re.compile(rf"({_DECIMAL})(?:(?:\+(?!-)|(?=-))({_DECIMAL})j)?")
_DEEPEST = 8


def parsed(text: str) -> Any:
    """The content of a JSON text in which no object has a key twice."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> Fields:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise fault(Counter(name for name, _ in pairs).most_common(1)[0][0], "is given twice")
    return fields


def fault(name: str, cause: str) -> InputError:
    """The error for one field."""
    return InputError(f"the field {name[:40]!r} {cause}")


def get(fields: Any, name: str, *kinds: type) -> Any:
    """A field of exactly one of these types, so that true is no integer."""
    if not isinstance(fields, dict) or name not in fields or type(fields[name]) not in kinds:
        raise fault(name, "is missing or has the wrong type")
    return fields[name]


def choice(fields: Any, name: str, allowed: Collection[str]) -> Any:
    """One of these words."""
    if get(fields, name, str) not in allowed:
        raise fault(name, f"must be one of {', '.join(allowed)}")
    return fields[name]


def whole(fields: Any, name: str, least: int, most: int, *others: type) -> Any:
    """An integer within the bounds, or a value of one of the `others`."""
    value = get(fields, name, int, *others)
    if isinstance(value, int) and not least <= value <= most:
        raise fault(name, f"must be from {least} to {most:,}")
    return value


def texts(fields: Any, name: str) -> tuple[str, ...]:
    """A list of strings."""
    if not all(isinstance(item, str) for item in get(fields, name, list)):
        raise fault(name, "must be a list of strings")
    return tuple(fields[name])


def record(fields: Any, name: str, shape: Mapping[Any, Any], most: float = inf) -> Fields:
    """An object to which later releases may add keys, with plain values.

    `shape` gives the type or the shape under each key that is known, and under `...` that of all others. An
    `int` is from 0 to `most`.
    """
    found: Fields = get(fields, name, dict)
    if not _is_plain(found, _DEEPEST):
        raise fault(name, "is nested too deeply, or holds a number that is not finite")
    for key in found:
        if isinstance(wanted := shape.get(key, shape.get(...)), Mapping):
            record(found, key, wanted, most)
        elif wanted is not None and (type(found[key]) is not wanted or (wanted is int and not 0 <= found[key] <= most)):
            raise fault(name, f"has a wrong value under {key[:40]!r}")
    return found


def _is_plain(value: Any, depth: int) -> bool:
    if isinstance(value, dict | list):
        items = value.values() if isinstance(value, dict) else value
        return depth > 0 and all(_is_plain(item, depth - 1) for item in items)
    return not isinstance(value, float) or isfinite(value)


def agree(fields: Fields, derived: Mapping[str, Any]) -> None:
    """Those of the `derived` fields that the file has must have these values, in the same types."""
    for name, value in derived.items():
        if name in fields and not _same(fields[name], value):
            raise fault(name, f"contradicts the other fields, by which it is {json.dumps(value)[:80]}")


def _same(stored: Any, value: Any) -> bool:
    if isinstance(value, list | tuple):
        return isinstance(stored, list) and len(stored) == len(value) and all(map(_same, stored, value))
    if isinstance(value, dict):
        return isinstance(stored, dict) and all(key in stored and _same(stored[key], value[key]) for key in value)
    return type(stored) is type(value) and bool(stored == value)


class Decimals:
    """Reads the numbers of one solution, which have at most `digits` digits."""

    def __init__(self, digits: int, length: int) -> None:
        self.digits = digits
        # A coefficient has about N factors. None is further from 1 than the shift of a degenerate chain, which is
        # about 10^-digits, or than the square of a chain's parameter.
        self.exponent = (digits + 100) * (length + 10)

    def real(self, name: str, text: Any, infinite: bool = False) -> str:
        """A decimal string, or if `infinite` also ±inf."""
        if infinite and text in ("inf", "-inf"):
            return str(text)
        if not isinstance(text, str) or not _REAL.fullmatch(text):
            raise fault(name, f"holds {_quoted(text)}, which is not a decimal string")
        return self._sized(name, text)

    def root(self, pair: Any, infinite: bool) -> Pair:
        """An item of `roots`."""
        if not isinstance(pair, list) or len(pair) != 2:
            raise fault("roots", "holds a root that is not a pair of decimal strings")
        return self.real("roots", pair[0], infinite), self.real("roots", pair[1], infinite)

    def coefficient(self, name: str, text: Any) -> Pair:
        """An item of `q` or `t`."""
        match = _COEFFICIENT.fullmatch(text) if isinstance(text, str) else None
        if match is None:
            raise fault(name, f"holds {_quoted(text)}, which is not a coefficient")
        return self._sized(name, match[1]), self._sized(name, match[2]) if match[2] else "0"

    def _sized(self, name: str, text: str) -> str:
        mantissa, _, exponent = text.partition("e")
        # Small numbers have at most six zeros before their first digit, or else an exponent.
        if len(mantissa) > self.digits + 8 or len(mantissa.replace(".", "").lstrip("-0")) > self.digits:
            raise fault(name, f"holds {_quoted(text)}, which has more than {self.digits} digits")
        if exponent and abs(int(exponent)) > self.exponent:
            raise fault(name, f"holds {_quoted(text)}, whose exponent is past ±{self.exponent:,}")
        return text


def _quoted(value: Any) -> str:
    return repr(value[:40]) if isinstance(value, str) else f"a value of type {type(value).__name__}"
