"""The chain that an input names in its fields, in whole or in part."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

from bethecert.algebra.chains.chain import HEISENBERG, Chain
from bethecert.algebra.chains.parameters import Parameter, read_parameter
from bethecert.algebra.errors import InputError
from bethecert.reading.nodes import NAN, Deferred, Node, Record, Word, is_real, leaves, real_part
from bethecert.reading.root_sets import Wishes
from bethecert.reading.spelling import plain_spelling
from bethecert.reading.syntax.list_reader import ListReader

_NAMES = {
    **dict.fromkeys(("delta", "δ", "anisotropy"), "delta"),
    **dict.fromkeys(("boundary", "bc"), "boundary"),
    **{name: name for name in ("open", "twist", "fields", "hamiltonian", "chain", "h1")},
    "hn": "hN",
}
_HOLDERS = re.compile(r"(?i)chain|model|param(?:eter)?s|settings|options|meta(?:data)?")
_OPEN = dict.fromkeys(("true", "yes", "1", "1.0"), True) | dict.fromkeys(("false", "no", "0", "0.0"), False)
# What a word says, as the value of a boundary or a twist.
_BOUNDARIES = {
    **dict.fromkeys(("open", "obc"), (("open", "true"),)),
    **dict.fromkeys(("periodic", "pbc", "closed", "ring", "twisted"), (("open", "false"),)),
    **dict.fromkeys(("antiperiodic", "apbc"), (("open", "false"), ("twist", "pi"))),
}
# The parameters in our own Hamiltonians, and in our own options.
_OWN = {
    "delta": r"\(([^()]+)\) \(Sz_n Sz|--delta (\S+)",
    "twist": r"exp\(i \(([^()]+)\)\)|--twist (\S+)",
    "h1": r"\(([^()]+)\) \(Sz_1 |--fields ([^\s,]+)",
    "hN": r"\(([^()]+)\) \(Sz_N |--fields [^\s,]+,(\S+)",
}
_MOST_VALUES = 100
_LONG = -3


class StatedChain:
    """Collects what records say of the chain."""

    def __init__(self) -> None:
        self._values: dict[str, dict[Any, None]] = {}

    def learn(self, record: Record) -> None:
        """Take in a record's own fields, and those of any such part as `parameters`."""
        for at, name in _fields(record.names):
            value = record.values[at]
            if isinstance(value, Deferred):
                value = value.load()
            if isinstance(value, Record):
                self.learn(value)
            elif name and len(known := self._values.setdefault(name, {})) < _MOST_VALUES:
                items = tuple(item for item in leaves(value) if isinstance(item, str | tuple | Word) and item != "")
                known.update(dict.fromkeys([items] if name == "fields" and items else items))

    def suggested(self, wishes: Wishes, notes: set[str]) -> Chain | None:
        """The chain, with a note. Fields that name no single chain, or another one, give way to a selection."""
        try:
            chain = self.chain(wishes.chain)
        except InputError as error:
            if wishes.select:
                notes.add(f"{error}: under --select, those fields are passed over")
                return None
            raise type(error)(f"{error}. If those fields mean something else, name the roots with --select") from None
        if chain and not wishes.chain:
            notes.add(f"the input names the {chain}")
        return chain

    def chain(self, given: Chain | None) -> Chain | None:
        """The chain to judge on, or None if none is named. One that the caller gives must agree with the input."""
        stated: dict[str, tuple[Any, float]] = {}
        for name, value in self._parameters():
            if (found := _read(name, value)) and stated.setdefault(name, found)[0] != found[0]:
                raise InputError(f"the input names several chains, with {name} {stated[name][0]} and {found[0]}")
        if not stated:
            return None
        whole = {name: value for name, (value, _) in stated.items()}
        ends = (whole.pop("h1", 0), whole.pop("hN", 0)) if "h1" in whole or "hN" in whole else None
        own = Chain(**whole, fields=ends if ends and (any(ends) or whole.get("open", not whole.get("twist"))) else None)
        if given is None:
            return own
        theirs = {"delta": given.delta, "twist": given.twist, "open": given.open}
        theirs |= zip(("h1", "hN"), given.fields, strict=True)
        for name, (value, doubt) in stated.items():
            if value != theirs[name] and not abs(float(value) - float(theirs[name])) < doubt:
                raise InputError(f"the input says that it is for the {own}, not the {given}")
        return given

    def _parameters(self) -> Iterator[tuple[str, Any]]:
        for name, values in self._values.items():
            for value in values:
                if name in ("hamiltonian", "chain"):
                    yield from _in_own_words(value[:1000]) if isinstance(value, str) else ()
                elif name == "fields":
                    parts = value[0].strip("[]() ").split(",") if isinstance(value[0], str) and not value[1:] else value
                    if len(parts) == 2 and not any(map(_is_name, parts)):
                        yield from zip(("h1", "hN"), parts, strict=True)
                elif name in ("boundary", "open", "twist") and _word(value) in _BOUNDARIES:
                    yield from _BOUNDARIES[_word(value)]
                elif name == "twist" and _word(value) in ("false", "no"):
                    yield name, "0"
                elif name != "boundary" and not (name in ("h1", "hN") and _is_name(value)):
                    yield name, value


@lru_cache(maxsize=256)
def _fields(heads: tuple[str, ...]) -> list[tuple[int, str | None]]:
    """The positions that may tell of the chain, each with its parameter. Without hN, h1 may be a root."""
    found = [_NAMES.get(re.sub(r"[\W_]", "", plain_spelling(head[:40]).lower())) for head in heads]
    if "h1" in found and "hN" not in found and any(re.fullmatch(r"h_?2", head) for head in heads):
        found = [None if name == "h1" else name for name in found]
    return [(at, name) for at, name in enumerate(found) if name or _HOLDERS.fullmatch(heads[at])]


def _word(value: Node) -> str:
    """Text in lower case, with no spaces or hyphens. A number has none."""
    text = value.text if isinstance(value, Word) else value if isinstance(value, str) else ""
    return re.sub(r"[\s-]", "", text[:40].lower())


def _is_name(value: Node) -> bool:
    """Whether it is a word such as `u1`, as in a list of a table's fields."""
    return _word(value).isidentifier() and _word(value) not in ("pi", "π", "inf", "infinity")


def _in_own_words(text: str) -> Iterator[tuple[str, Any]]:
    if text == HEISENBERG.hamiltonian or re.match(r"H = sum_\{n=1\.\.N(?:-1)?\} \[Sx_n |--(?:delta|twist|open)", text):
        yield "open", str("N-1}" in text or "--open" in text)
        for name, pattern in _OWN.items():
            found = re.search(pattern, text)
            yield name, found[1] or found[2] if found else "1" if name == "delta" else "0"


def _read(name: str, value: Node) -> tuple[Parameter | bool, float] | None:
    """A parameter, and how far it may be from the one that was meant. None if the value is missing."""
    text = value.text if isinstance(value, Word) else value if isinstance(value, str) else None
    if name == "open":
        flag = _OPEN.get(str(real_part(value).value) if text is None else text.strip().lower())
        return None if flag is None else (flag, 0)
    number = value if text is None else ListReader().cell(text, None)
    if number is NAN:
        return None
    if not is_real(number) or number[0].infinite:
        raise InputError(f"the input's {name} is not a real number" + f": {str(text)[:40]!r}" * (text is not None))
    real = number[0]
    if real.radius and text is not None and re.search("pi|π", text):
        try:
            return read_parameter(name, text), 0
        except InputError:  # such as cos(pi/5)
            pass
    is_long = real.place is not None and real.place <= _LONG
    doubt = max(1e-15, 10.0 ** max(-15, real.place or 0)) if is_long else 1e-15 if real.radius else 0
    return read_parameter(name, Fraction(round(real.value * 10**30), 10**30) if doubt else real.value), doubt
