"""Reading a certificate as a stream, within fixed limits. The format is in docs/formats.md.

Nothing here judges a claim. It only turns the file into integers, or raises InputError.
"""

import gzip
import re
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple, NoReturn

import ijson
from flint import fmpz

from bethecert.algebra.chains.chain import HEISENBERG, Chain, chain_from_json
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.algebra.errors import InputError, LimitError

FORMAT, VERSION = "bethecert-certificate", 2
THIN_KINDS = ("root_boxes", "short_witness")
SINCE_VERSION_2 = ("chain", "digest", *THIN_KINDS)
COUNTS = ("distinct", "singular", "physical_singular", "physical")

MAX_UNKNOWNS = 128
MAX_EXPONENT = 4096
MAX_BOX_DIGITS, MAX_WITNESS_DIGITS = 1300, 100_000
MAX_WITNESS_DEGREE, MAX_MODULAR_DEGREE = 2000, 100_000
MAX_TOKEN_BYTES = 1 << 20
BYTES_PER_COORDINATE = 1000
CHAIN_GROWTH = 10
"""Another chain's parameters make its witnesses longer."""
MAX_EXPANSION = 20
FREE_TOKENS, TOKENS_PER_BYTE = 50_000, 4

Coordinate = tuple[int, int, int, int]
"""(a, b, r, e): the square of the points (a ± r + i(b ± r))·2^e."""


class Part(NamedTuple):
    """A piece of a certificate, named by its key. The "sector" comes before the systems, and each box is a part."""

    name: str
    value: Any
    system: str = ""


def read_parts(path: Path, allowance: Callable[[Sector], int]) -> Iterator[Part]:
    """The parts of a certificate. `allowance` gives a sector's number of solutions, or raises LimitError."""
    try:
        if path.exists() and not path.is_file():
            raise InputError("it is not a regular file")
        with path.open("rb") as raw:
            stream: Any = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
            if stream.peek(3).startswith(b"\xef\xbb\xbf"):
                stream.read(3)
            yield from _Reader(stream, path.stat().st_size, allowance).document()
    except InputError as error:
        raise type(error)(f"cannot read the certificate {path}: {error}") from None
    except (OSError, EOFError, zlib.error, ijson.JSONError, ValueError, ArithmeticError) as error:
        cause = getattr(error, "strerror", None) or f"it is truncated or malformed ({str(error).splitlines()[0][:80]})"
        raise InputError(f"cannot read the certificate {path}: {cause}") from None


class _Reader:
    """Follows the format's one shape, so nothing can nest deeper than that."""

    def __init__(self, stream: IO[bytes], stored: int, allowance: Callable[[Sector], int]) -> None:
        self.stream, self.stored, self.allowance = stream, stored, allowance
        self.tokens_left, self.needed_version = FREE_TOKENS + TOKENS_PER_BYTE * stored, 1
        self.root_bits = self.witness_digits = 0
        self.limit, self.total, self.since_token, self.solutions = MAX_TOKEN_BYTES, 0, 0, 0
        self.events = ijson.basic_parse(self, use_float=True)
        self.kind = ""
        self.value: Any = None

    def read(self, size: int) -> bytes:
        block = self.stream.read(size)
        self.total, self.since_token = self.total + len(block), self.since_token + len(block)
        if self.total > self.limit:
            raise LimitError(f"it is longer than the limit of {self.limit:,} bytes for its sector")
        if self.total > MAX_TOKEN_BYTES + MAX_EXPANSION * self.stored:
            raise LimitError(f"it expands past the limit of {MAX_EXPANSION} times its size")
        if self.since_token > MAX_TOKEN_BYTES:
            raise LimitError(f"it has a token or a gap longer than the limit of {MAX_TOKEN_BYTES:,} bytes")
        return block

    def advance(self) -> Any:
        value, self.since_token, self.tokens_left = self.value, 0, self.tokens_left - 1
        if self.tokens_left < 0:
            raise LimitError(f"it expands past the limit of {TOKENS_PER_BYTE} tokens for each of its bytes")
        self.kind, self.value = next(self.events, ("end", None))
        return value

    def fail(self, expected: str) -> NoReturn:
        found = self.kind.replace("_", " ") if self.value is None else repr(self.value)[:40]
        raise InputError(f"expected {expected}, and found {found}")

    def take(self, kind: str, expected: str) -> Any:
        return self.advance() if self.kind == kind else self.fail(expected)

    def keys(self, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> Iterator[str]:
        self.take("start_map", "an object")
        left = [*required, *optional]
        while self.kind != "end_map":
            if self.value not in left:
                self.fail(f"one of the keys {', '.join(left)}" if left else "the end of an object")
            left.remove(self.value)
            yield self.advance()
        if missing := [key for key in required if key in left]:
            self.fail(f"the key {missing[0]}")
        self.advance()

    def items(self, most: int, read: Callable[[], Any]) -> Iterator[Any]:
        self.take("start_array", "a list")
        for _ in range(most):
            if self.kind != "end_array":
                yield read()
            else:
                break
        if self.kind not in ("end_array", "end"):
            raise LimitError(f"a list is longer than its limit of {most:,} entries")
        self.take("end_array", "the end of a list")

    def integer(self, digits: int = 18) -> int:
        """A JSON integer, or a string of decimal digits."""
        if self.kind not in ("number", "string") or not re.fullmatch("-?[0-9]+", str(self.value)):
            self.fail("an integer")
        if len(str(self.value).lstrip("-")) > digits:
            raise LimitError(f"an integer is longer than its limit of {digits:,} digits")
        return int(fmpz(self.advance()))

    def integers(self, most: int, digits: int) -> tuple[int, ...]:
        return tuple(self.items(most, lambda: self.integer(digits)))

    def document(self) -> Iterator[Part]:
        self.advance()
        head: dict[str, Any] = {}
        required = ("format", "version", "length", "magnons", "counts", "systems")
        for key in self.keys(required, ("made_by", "chain", "digest")):
            if key in SINCE_VERSION_2:
                self.needed_version = 2
            if key == "format" and self.take("string", "the format's name") != FORMAT:
                raise InputError(f"its format is not {FORMAT}")
            if key == "version" and not 1 <= (version := self.integer()) <= VERSION:
                raise InputError(f"it has format version {version}, and this bethecert reads 1 to {VERSION}")
            if key == "made_by":
                self.take("string", "text")
            if key == "digest":
                yield Part(key, self.take("string", "text"))
            if key in ("length", "magnons"):
                head[key] = self.integer()
            if key == "chain":
                if "sector" in head:
                    raise InputError("the chain must come before systems")
                head[key] = self.chain()
            if key == "counts":
                yield Part(key, {name: self.count() for name in self.keys(COUNTS)})
            if key == "systems":
                head["sector"] = self.sector(head)
                yield Part("sector", head["sector"])
                for system in self.keys((), ("wronskian", "singular")):
                    yield from self.system(system)
        self.take("end", "the end of the file")
        if version < self.needed_version:
            raise InputError(f"it has format version {version}, and keys of version {self.needed_version}")

    def count(self) -> int | None:
        return self.advance() if self.kind == "null" else self.integer()

    def chain(self) -> Chain:
        text = partial(self.take, "string", "a parameter as text")
        readers: dict[str, Callable[[], Any]] = {
            "delta": text,
            "twist": text,
            "open": partial(self.take, "boolean", "true or false"),
            "fields": lambda: list(self.items(2, text)),
        }
        return chain_from_json({key: readers[key]() for key in self.keys(tuple(readers))})

    def sector(self, head: dict[str, Any]) -> Sector:
        if "length" not in head or "magnons" not in head:
            raise InputError("length and magnons must come before systems")
        length, magnons, chain = head["length"], head["magnons"], head.get("chain", HEISENBERG)
        absent = InputError(f"there is no sector with N = {length} and M = {magnons}")
        try:
            sector = Sector(length, magnons, chain)
        except ValueError:
            raise absent from None
        if length < 2 or (2 * magnons > length and not sector.model.reaches_past_equator):
            raise absent
        self.solutions = self.allowance(sector)
        growth = CHAIN_GROWTH if sector.family.counting.HAS_PARAMETERS else 1
        self.limit += growth * BYTES_PER_COORDINATE * length * self.solutions
        self.witness_digits = growth * MAX_WITNESS_DIGITS
        # The roots of a string can be as near as N^−N to their ideal places.
        self.root_bits = MAX_EXPONENT + (2 * length * length.bit_length() if magnons > 1 else 0)
        return sector

    def system(self, system: str) -> Iterator[Part]:
        for key in self.keys((), ("boxes", "modular", "witness", *THIN_KINDS)):
            if key in SINCE_VERSION_2:
                self.needed_version = 2
            if key in ("boxes", "root_boxes"):
                limits = (MAX_BOX_DIGITS, MAX_EXPONENT) if key == "boxes" else (self.root_bits // 3, self.root_bits)
                for box in self.items(2 * self.solutions + 16, partial(self.box, *limits)):
                    yield Part(key, box, system)
            elif key == "modular":
                yield Part(key, ModularPoints(**self.points("coordinates", MAX_MODULAR_DEGREE, 19, "prime")), system)
            else:
                yield Part(key, Witness(**self.points("numerators", MAX_WITNESS_DEGREE, self.witness_digits)), system)

    def box(self, digits: int, exponent: int) -> tuple[tuple[int, ...], ...]:
        coordinates = tuple(self.items(MAX_UNKNOWNS, lambda: self.integers(4, digits)))
        if any(len(numbers) != 4 for numbers in coordinates):
            raise InputError("a coordinate of a box does not have four integers")
        if any(abs(numbers[3]) > exponent for numbers in coordinates):
            raise LimitError(f"an exponent is beyond the limit of ±{exponent}")
        return coordinates

    def points(self, rows: str, degree: int, digits: int, *scalars: str) -> dict[str, Any]:
        most = min(degree, 2 * self.solutions + 16) + 1
        readers: dict[str, Callable[[], Any]] = {
            "form": lambda: self.integers(MAX_UNKNOWNS, 100),
            "modulus": lambda: self.integers(most, digits),
            rows: lambda: tuple(self.items(MAX_UNKNOWNS, lambda: self.integers(most, digits))),
        } | dict.fromkeys(scalars, lambda: self.integer(digits))
        return {key: readers[key]() for key in self.keys(tuple(readers))}
