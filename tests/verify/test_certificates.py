import copy
import gzip
import json
import random
import subprocess
import sys

import pytest

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.families.heisenberg import systems

TRUTH = {(6, 3): (9, 5, 1, 5)}
KINDS = pytest.mark.parametrize("kind", ["homotopy", "exact"])


@pytest.fixture
def certificate(fixtures):
    return lambda kind: json.loads((fixtures / f"certificate-v1-{kind}.json").read_text())


@pytest.fixture
def written(tmp_path):
    def write(content):
        path = tmp_path / "certificate.json"
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return path

    return write


@KINDS
def test_version_1_still_verifies(fixtures, certificate, written, kind):
    assert bethecert.verify(fixtures / f"certificate-v1-{kind}.json").counts.numbers == TRUTH[6, 3]
    assert bethecert.verify(written(b"\xef\xbb\xbf" + json.dumps(certificate(kind), indent=4, sort_keys=True).encode()))


@KINDS
@pytest.mark.parametrize("longest", [10, pytest.param(14, marks=pytest.mark.slow)])
def test_every_sector_certifies_and_verifies(tmp_path, reference_counts, kind, longest):
    for (length, magnons), truth in {(5, 0): (1, 0, 0, 1), **reference_counts}.items():
        if length <= longest:
            bethecert.certify(length, magnons, tmp_path / "c.json.gz", method=kind)
            assert bethecert.verify(tmp_path / "c.json.gz").counts.numbers == truth
    assert json.loads(gzip.decompress((tmp_path / "c.json.gz").read_bytes()))["version"] == 1


@KINDS
def test_verifying_loads_no_solver(fixtures, kind):
    script = (
        "import sys; from bethecert.cli.main import run; assert run(['verify', sys.argv[1]]) == 0;"
        "solvers = ('numba', 'bethecert.homotopy', 'bethecert.algebra.exact.groebner', 'bethecert.methods.exact');"
        "assert not [name for name in sys.modules if name.startswith(solvers)]"
    )
    subprocess.run([sys.executable, "-c", script, fixtures / f"certificate-v1-{kind}.json"], check=True)


def move(content):
    coordinate = content["systems"]["singular"]["boxes"][1][0]
    coordinate[0] = str(int(coordinate[0]) + 3 * coordinate[2])


@pytest.mark.parametrize(
    ("change", "step"),
    [
        (lambda c: c["systems"]["singular"]["boxes"].pop(), "4 solutions of the singular system are proved"),
        (
            lambda c: c["systems"]["wronskian"]["boxes"].__setitem__(0, c["systems"]["wronskian"]["boxes"][1]),
            "not apart",
        ),
        (move, "box 2 fails Krawczyk's test"),
        (lambda c: c["systems"]["wronskian"].pop("witness"), "4 solutions of the wronskian system"),
        (lambda c: c["systems"]["singular"]["witness"]["numerators"].__setitem__(2, ["77"]), "does not satisfy"),
        (lambda c: c["counts"].update(distinct=8, singular=4), "claims distinct = 8"),
        (lambda c: c["systems"].pop("singular"), "0 solutions of the singular system"),
        (lambda c: c.update(length=7), "wronskian system"),
    ],
)
def test_a_false_certificate_names_the_step_that_failed(cli, certificate, written, change, step):
    content = certificate("homotopy")
    change(content)
    outcome = cli("verify", written(content))
    assert outcome.status == 1
    assert step in outcome.out


def test_a_special_solution_cannot_pass_in_a_box(written, tmp_path):
    bethecert.certify(4, 2, tmp_path / "c.json")
    content = json.loads((tmp_path / "c.json").read_text())
    content["systems"]["wronskian"]["boxes"].append([[str(value << 40), "0", 1, -40] for value in (1, 0, 0, 5)])
    del content["systems"]["wronskian"]["witness"]
    assert "free of special solutions" in bethecert.verify(written(content)).failure


def test_the_two_kinds_of_evidence_cannot_be_added(certificate, written):
    content = certificate("homotopy")
    content["systems"]["singular"]["modular"] = certificate("exact")["systems"]["singular"]["modular"]
    assert "both" in bethecert.verify(written(content)).failure


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
        yield node, key
        yield from places(node[key])


def mutate(content, generator):
    spots = list(places(content))
    deep = generator.random() < 0.6
    (node, key), (other, other_key) = generator.choices(
        spots if deep else [s for s in spots if len(str(s[0][s[1]])) > 60] or spots, k=2
    )
    action = generator.choice(["change", "change", "drop", "duplicate", "swap"])
    if action == "change" and str(node[key]).lstrip("-").isdigit():
        value = int(node[key])
        node[key] = type(node[key])(generator.choice([value + 1, value - 1, -value, 0, 2 * value, value + 10**6]))
    elif action == "drop":
        del node[key]
    elif action == "duplicate" and isinstance(node, list):
        node.insert(key, copy.deepcopy(node[key]))
    else:
        node[key], other[other_key] = copy.deepcopy(other[other_key]), copy.deepcopy(node[key])


@KINDS
def test_no_mutation_gets_a_false_statement_accepted(certificate, written, kind):
    generator, outcomes = random.Random(1), set()
    for _ in range(600):
        content = certificate(kind)
        for _ in range(generator.choice([1, 1, 2, 3])):
            mutate(content, generator)
        # Half the time, claim what a forger who lost or added a solution would claim.
        if generator.random() < 0.5 and isinstance(content.get("counts"), dict):
            shift = generator.choice([-1, 1])
            content["counts"] = {"distinct": 9 + shift, "singular": 5 + shift, "physical_singular": 1, "physical": 5}
        try:
            outcome = bethecert.verify(written(content), jobs=1)
        except bethecert.InputError:
            outcomes.add("malformed")
            continue
        outcomes.add(outcome.verified)
        if outcome:
            assert tuple(map(int, content["counts"].values())) == outcome.counts.numbers
            assert outcome.counts.numbers == TRUTH[outcome.length, outcome.magnons]
    assert outcomes >= {"malformed", False}


@KINDS
def test_damaged_bytes_never_give_a_traceback(cli, fixtures, written, kind):
    original, generator = (fixtures / f"certificate-v1-{kind}.json").read_bytes(), random.Random(2)
    for _ in range(300):
        data = bytearray(gzip.compress(original, mtime=0) if generator.random() < 0.2 else original)
        at = generator.randrange(len(data))
        junk = generator.choice(
            [b"", b"[", b"{", b'"', b"1e999", b"NaN", b"\xff", b"null", b".5", b"9" * 30, b"\\ud800"]
        )
        data[at : at + generator.choice([0, 1, 9])] = junk
        outcome = cli("verify", written(bytes(data)), "--format", "json")
        assert outcome.status in (1, 2) or json.loads(outcome.out)["distinct"] == 9


HEAD = b'{"format":"bethecert-certificate","version":1,"length":6,"magnons":3,"systems":{"wronskian":{"boxes":'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "truncated"),
        (HEAD + b'[[["1","0",1,', "truncated"),
        (b'{"format":"bethecert-certificate","version":3}', "version 3"),
        (b'{"format":"other"}', "format"),
        (HEAD + b"[" * 100_000, "expected an integer"),
        (HEAD + b'[[["1","0",1,-999999999]]]}}}', "exponent"),
        (HEAD + b'[[["' + b"9" * 2000 + b'","0",1,0]]]}}}', "digits"),
        (HEAD + b"[[[1.5,0,1,0]]]}}}", "expected an integer"),
        (HEAD + b"[" + b"[]," * 1000, "limit"),
        (gzip.compress(HEAD + b" " * 30_000_000, 1), "limit"),
        (HEAD.replace(b'6,"magnons":3', b'60,"magnons":30'), "--no-limit"),
        (HEAD.replace(b'"length":6', b'"length":6,"length":8'), "one of the keys"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_certificate_is_bad_input(cli, written, content, cause):
    outcome = cli("verify", written(content))
    assert outcome.status == 2
    assert cause in outcome.err


def test_no_certificate_is_written_without_a_proof(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(Sector(6, 3).family.counting, "bezout_number", lambda *_: 6)  # as if a solution were missing
    target = tmp_path / "c.json"
    target.write_text("precious")
    assert cli("certify", 6, 3, "-j", 1, "-o", target).status == 3
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


@pytest.mark.parametrize(("length", "magnons"), [(16, 0), (200, 1), (17, 2), (18, 2), (18, 3)])
def test_a_thin_sector_is_certified_in_its_roots(cli, tmp_path, monkeypatch, length, magnons):
    monkeypatch.setattr(systems, "_generators", None)  # no system in N unknowns can be built
    counts = bethecert.certify(length, magnons, path := tmp_path / "c.json", jobs=1)
    assert json.loads(path.read_text())["version"] == 2
    assert counts.physical == counts.expected
    outcome = cli("verify", path, "-j", 1)
    assert (outcome.status, "around their roots" in outcome.out) == (0, True)


@pytest.mark.parametrize(
    "options",
    ["--delta 0.3", "--delta 0.3 --method exact", "--delta 2 --twist 0.7", "--fields 0.2,0.45", "--open --delta -3"],
)
def test_another_chain_is_certified(cli, tmp_path, options):
    path = tmp_path / "c.json"
    assert cli("certify", 6, 3, "-o", path, "-j", 1, *options.split()).status == 0
    outcome = bethecert.verify(path, jobs=1)
    assert outcome.counts.physical == 20
    assert outcome.to_dict()["chain"] == json.loads(path.read_text())["chain"]
    assert outcome.chain.hamiltonian in cli("verify", path).out


def test_a_degenerate_chain_has_no_certificate(cli, tmp_path):
    outcome = cli("certify", 6, 3, "--delta", "1/2", "-o", tmp_path / "c.json")
    assert (outcome.status, "degenerate" in outcome.err) == (2, True)
