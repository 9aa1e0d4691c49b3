"""Telling a line of data from a title or a remark. In doubt it is data, and gets a verdict."""

import re
from dataclasses import replace

from bethecert.reading import field_names as names
from bethecert.reading.nodes import NAN, Failure, Group, Node, Word, are_numbers, is_integer, leaves

_LONG_DECIMAL = re.compile(r"[0-9]?[.,][0-9]{3,}+(?![.,][0-9])")
_SENTENCE = re.compile(r"[^\W\d]{2} +[^\W\d]")
_BREAKDOWN = re.compile(
    r"(?i)^(?:\S+ +){0,3}(?:no convergence|(?:did )?not converged?|no solution|error|failed|diverged)\b(?! *[,;&\t])"
    r"|\*{4} +\*{4}"
)
_STATUS = re.compile(
    r"(?i)regular|(?:un|non)?physical(?:_singular)?|singular|ok|converged|true|false|yes|no|real|complex|success"
)


def data_of(row: Group, text: str, after_data: bool) -> Group | None:
    """The row without the words that label it, or None if it is text. `text` is how it was written."""
    if row.items and are_numbers(row.items) and row.label is None and row.keys is None:
        return row
    items, words = list(row.items), []
    if len(text) < 60 and _BREAKDOWN.search(text) and not re.search(r"[0-9][.e]-?[0-9]|\b0\b", text):
        return Group([Failure(f"the row reports a failure: {text!r}")], row.line)
    if row.bare:
        start = next((at for at, item in enumerate(items) if not _is_wordy(item)), len(items))
        words, items = [item.text for item in items[:start] if isinstance(item, Word)], items[start:]
        if start and (not words or not items):  # signs and unknown constants, but no label
            items, words = list(row.items), []
        while len(items) > 1 and isinstance(items[-1], Word) and _STATUS.fullmatch(items[-1].text):
            items.pop()
    found = replace(row, items=items, label=row.label or " ".join(words)[:80] or None)
    return found if _holds_data(found, text, words, after_data) else None


def _is_wordy(item: Node) -> bool:
    return isinstance(item, Word) or (isinstance(item, Failure) and item.reason.endswith("out of place"))


def _holds_data(row: Group, text: str, label: list[str], after_data: bool) -> bool:
    found = list(leaves(row))
    words = sum(isinstance(item, Word) for item in found)
    numbers = [item for item in found if isinstance(item, tuple)]
    broken = sum(not is_integer(item) or item[0].place not in (0, None) for item in numbers)
    missing = sum(item is NAN for item in found)
    if not found:
        return bool(row.items) or not row.bare
    if not re.search(r"[^\W_]|\.\.\.", text):
        return False
    decimals = len(_LONG_DECIMAL.findall(text)) if len(numbers) < len(found) else broken
    if label and names.is_other(" ".join(label)) and not names.is_root(label[-1]) and broken < 2:
        return False
    if missing and words + len(label) <= 3:
        return True
    if len(numbers) == len(found):
        named = bool(label) or row.label is not None or row.keys is not None
        listed = (not row.bare and row.keys is None) or any(isinstance(item, Group) for item in row.items)
        lettered = row.keys is not None and bool(re.fullmatch(r"[a-hjo-z]|.*[0-9].*", row.label or ""))
        return not named or listed or broken > 0 or (after_data and len(numbers) > 1) or lettered
    if max(decimals, broken if words < 2 else 0) > 1:
        return True
    worded = bool(_SENTENCE.search(text))
    if re.match(r"\s*[\[{]|[^=:]{0,80}[=:]\s*[\[{]", text):
        return not worded and (len(found) > 1 or not words)
    if re.match(r"\s*[0-9.(+±-]", text) and not worded:
        signed = bool(numbers and re.match(r"[+±-]\w", text))
        return bool(decimals or broken or signed or (words == 0 and re.search(r"[0-9,]|\.\.\.", text)))
    if decimals:
        return after_data and words + len(label) <= 2
    called = isinstance(found[0], Failure) and re.match(r"[\w\\]+[(\[{][0-9., ]+[)\]}]", text)
    return not worded and bool(called or (after_data and words == 0 and len(found) > 1 and re.search("[0-9]", text)))
