import gzip
import io
import json

import pytest

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.algebra.errors import InputError, LimitError
from bethecert.verify.checker import certificate_file
from bethecert.verify.checker.certificate_file import COUNTS, Part, read_parts

HEAD = {"format": "bethecert-certificate", "version": 2, "length": 6, "magnons": 3, "counts": dict.fromkeys(COUNTS, 1)}
TWIST = Chain(twist=1).to_dict()
WITNESS = {"form": [1], "modulus": [0, 1], "numerators": [[5]]}
MODULAR = {"prime": 7, "form": [1], "modulus": [0, 1], "coordinates": [[5]]}


def document(system=None, **head):
    return HEAD | head | {"systems": {"wronskian": system or {}}}


@pytest.fixture
def read(written):
    return lambda content, solutions=3: list(read_parts(written(content), lambda _: solutions))


def test_every_part_is_read(read):
    system = {"boxes": [[[1, "-2", 3, -4]], []], "root_boxes": [[]], "modular": MODULAR}
    system |= {"witness": WITNESS, "short_witness": WITNESS}
    counts, witness = dict(zip(COUNTS, (None, 2, 3, 4), strict=True)), Witness((1,), (0, 1), ((5,),))
    kinds = [("boxes", ((1, -2, 3, -4),)), ("boxes", ()), ("root_boxes", ())]
    kinds += [("modular", ModularPoints(7, (1,), (0, 1), ((5,),))), ("witness", witness), ("short_witness", witness)]
    text = json.dumps(document(system, made_by="x", chain=TWIST, magnons=6, digest="y", counts=counts)).encode()
    for content in (text, b"\xef\xbb\xbf" + text, gzip.compress(text)):
        assert read(content) == [
            Part("counts", counts),
            Part("digest", "y"),
            Part("sector", Sector(6, 6, Chain(twist=1))),
            *(Part(*kind, "wronskian") for kind in kinds),
        ]
    assert read(document(length=2, magnons=0, version=1))[-1].value == Sector(2, 0)
    assert read(document(chain=Chain(delta=2).to_dict()))[-1].value.magnons == 3


MALFORMED = [
    (document(format="other"), "its format is not"),
    (document(format="a"), "its format is not"),
    (document(version=0), "version 0, and this"),
    (document(version=3), "version 3, and this"),
    (document(version=1, digest=""), "keys of version 2"),
    (document({"root_boxes": []}, version=1), "keys of version 2"),
    (document(length=1, magnons=0), "no sector"),
    (document(magnons=-1), "no sector with"),
    (document(magnons=4), "no sector with"),
    (document(magnons=7, chain=TWIST), "no sector with"),
    (document(magnons=4, chain=Chain(delta=2).to_dict()), "no sector with"),
    (document() | {"chain": TWIST}, "chain must come before"),
    (document(chain=TWIST | {"delta": 1}), "expected a parameter as text, and found 1"),
    ({"length": 6, "systems": {}}, "must come before"),
    ({"magnons": 3, "systems": {}}, "must come before"),
    ({"length": 6}, "expected the key format, and found end map"),
    *(({k: v for k, v in document().items() if k != key}, f"the key {key}") for key in ("format", "systems")),
    (document(extra=1), "expected one of the keys systems, made_by, chain, digest, and found 'extra'"),
    (document(counts=HEAD["counts"] | {"extra": 1}), "expected the end of an object"),
    (b'{"length": 6, "length": 6}', "one of the keys"),
    (document(counts=HEAD["counts"] | {"physical": "x"}), "expected an integer"),
    (document(made_by=1), "expected text"),
    *((document(length=bad), "expected an integer") for bad in (1.5, "", "1e3", True, [], None)),
    *((document({"boxes": [[[1] * 4, [1] * 3][::side]]}), "four integers") for side in (1, -1)),
    (document({"boxes": 1}), "expected a list"),
    (b"[]", "expected an object"),
    (document(counts="x"), "expected an object"),
    (b"", "truncated"),
    (json.dumps(document()).encode() + b"{}", "malformed"),
    (gzip.compress(json.dumps(document()).encode())[:-9], "truncated"),
]


@pytest.mark.parametrize(("content", "cause"), MALFORMED, ids=[cause for _, cause in MALFORMED])
def test_a_malformed_file_is_refused(read, content, cause):
    with pytest.raises(InputError, match=f"cannot read the certificate .*{cause}"):
        read(content)


def test_only_a_regular_file_is_read(tmp_path):
    for path, cause in ((tmp_path, "not a regular file"), (tmp_path / "absent", "absent: No such file")):
        with pytest.raises(InputError, match=cause):
            list(read_parts(path, None))


ROOT_BITS = 4096 + 2 * 6 * 3
LIMITS = {
    "boxes": (22, lambda n: document({"boxes": [[]] * n})),
    "coordinates": (128, lambda n: document({"boxes": [[[1] * 4] * n]})),
    "integers": (4, lambda n: document({"boxes": [[[1] * n]]})),
    "box digits": (1300, lambda n: document({"boxes": [[["-" + "9" * n, 1, 1, 1]]]})),
    "exponent": (4096, lambda n: document({"boxes": [[[1, 1, 1, -n], [1] * 4]]})),
    "last exponent": (4096, lambda n: document({"boxes": [[[1] * 4, [1, 1, 1, n]]]})),
    "root digits": (ROOT_BITS // 3, lambda n: document({"root_boxes": [[["9" * n, 1, 1, 1]]]})),
    "root exponent": (ROOT_BITS, lambda n: document({"root_boxes": [[[1, 1, 1, -n]]]}, magnons=2)),
    "one root": (4096, lambda n: document({"root_boxes": [[[1, 1, 1, -n]]]}, magnons=1)),
    "degree": (23, lambda n: document({"witness": WITNESS | {"modulus": [1] * n}})),
    "witness digits": (100_000, lambda n: document({"witness": WITNESS | {"modulus": ["9" * n]}})),
    "modular digits": (19, lambda n: document({"modular": MODULAR | {"prime": "9" * n}})),
}


@pytest.mark.parametrize("name", LIMITS)
def test_each_limit_is_reached_and_not_passed(read, name):
    limit, content = LIMITS[name]
    assert read(content(limit))
    with pytest.raises(LimitError):
        read(content(limit + 1))


def test_the_degree_has_a_limit_in_any_sector(read):
    assert read(document({"witness": WITNESS | {"modulus": [1] * 2001}}), 5000)
    with pytest.raises(LimitError, match="2,001"):
        read(document({"witness": WITNESS | {"modulus": [1] * 2002}}), 5000)


def test_another_chain_has_longer_witnesses(read):
    assert read(document({"witness": WITNESS | {"modulus": ["9" * 100_001]}}, chain=TWIST))


def padded(content, size):
    text = json.dumps(content).encode()
    return text.replace(b"[],", b"[]," + b" " * ((size - len(text)) // 20)).ljust(size)


@pytest.mark.parametrize(("head", "growth"), [({}, 1), ({"chain": TWIST}, 10)])
def test_the_length_follows_the_sector(read, head, growth):
    content, limit = document({"boxes": [[]] * 21}, **head), 2**20 + growth * 1000 * 6 * 3
    assert read(padded(content, limit))
    with pytest.raises(LimitError, match="for its sector"):
        read(padded(content, limit + 1))


def test_a_gap_has_a_limit(read):
    text = json.dumps(document({"boxes": [[], []]})).encode()
    with pytest.raises(LimitError, match="gap"):
        read(text.replace(b"[],", b"[]," + b" " * 1_200_000), 1000)


def test_a_gap_may_be_as_long_as_its_limit():
    reader = certificate_file._Reader(io.BytesIO(b" " * 2**21), 2**21, None)
    reader.limit = 2**21
    assert len(reader.read(2**20)) == 2**20
    with pytest.raises(LimitError, match="gap"):
        reader.read(1)


def test_the_last_token_within_the_limit_is_read(monkeypatch):
    monkeypatch.setattr(certificate_file, "FREE_TOKENS", 1)
    reader = certificate_file._Reader(io.BytesIO(b"[1, 2, 3, 4, 5, 6]"), 1, None)
    for _ in range(1 + 4):
        reader.advance()
    assert reader.value == 4
    with pytest.raises(LimitError, match="4 tokens for each"):
        reader.advance()


def test_a_compressed_file_may_expand_only_so_far(read):
    def packed(size):
        return gzip.compress(padded(document({"boxes": [[]] * 21}), size), 1).ljust(10_000, b"\0")

    assert read(packed(2**20 + 200_000), 1000)
    with pytest.raises(LimitError, match="20 times its size"):
        read(packed(2**20 + 200_001), 1000)


def test_a_compressed_file_may_hold_only_so_many_tokens(read, monkeypatch):
    def packed(zeros):
        content = json.dumps(document({"witness": WITNESS | {"modulus": [0] * zeros}})).encode()
        return gzip.compress(content).ljust(300, b"\0")

    monkeypatch.setattr(certificate_file, "FREE_TOKENS", 100)
    assert read(packed(1250), 1000)
    with pytest.raises(LimitError, match="4 tokens for each"):
        read(packed(1270), 1000)
