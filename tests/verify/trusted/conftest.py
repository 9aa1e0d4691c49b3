"""Quick tests of the trusted code, which need no solver. `make mutants` runs them against each mutant."""

import json
from itertools import product

import pytest
from flint import acb, arb, ctx, fmpz_mpoly_ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import Rules, System
from bethecert.verify.checker import witness as witness_module, zero_sets


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(200):
        yield


@pytest.fixture
def toy():
    """A System from a function of its unknowns. The first `degree` are the lower coefficients of the free roots."""

    def build(equations, degree=1, length=4, **rules):
        names = equations.__code__.co_varnames[: equations.__code__.co_argcount]
        polynomials = tuple(equations(*fmpz_mpoly_ctx.get(names, "lex").gens()))
        return System("toy", Sector(length, 1), degree, names, (1,) * len(names), polynomials, Rules(**rules))

    return build


@pytest.fixture
def square():
    return lambda centre, radius: acb(arb(centre.real, radius), arb(centre.imag, radius))


@pytest.fixture
def corners():
    """The corners of a box, as offsets from its centre."""
    return lambda radii: product(*([radius * z for z in (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j)] for radius in radii))


@pytest.fixture
def witness(data):
    """The witness of the special solutions of (system name, N, M), from the homotopy method."""
    stored = json.loads((data / "witnesses.json").read_text())
    return lambda name, length, magnons: Witness(**stored[f"{name} {length} {magnons}"])


@pytest.fixture
def primes(monkeypatch):
    """Makes these the "random" primes, the last one for ever."""

    def choose(*chosen):
        left = list(chosen)
        for module in (zero_sets, witness_module):
            monkeypatch.setattr(module, "random_prime", lambda: left.pop(0) if left[1:] else left[0])

    return choose


@pytest.fixture
def certificate(data, fixtures):
    """A certificate as a dictionary: "homotopy" or "exact" from the release, or one of tests/data/certificates."""

    def load(name):
        released = fixtures / f"certificate-v1-{name}.json"
        return json.loads((released if released.exists() else data / "certificates" / f"{name}.json").read_text())

    return load


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """Writes bytes, or a dictionary as JSON, and gives the path."""
    path = tmp_path_factory.mktemp("proof") / "certificate.json"

    def write(content):
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return path

    return write
