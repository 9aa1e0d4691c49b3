"""The equations of each family of chains, against stored certificates. tests/families ties them to the Hamiltonian."""

from math import comb
from pathlib import Path

import pytest
from flint import acb_poly, fmpq

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system
from bethecert.families.xxz.identity import _primitive
from bethecert.gate.certificate import check_certificate
from bethecert.verify.checker.certificate_file import read_parts

STORED = sorted((Path(__file__).parents[2] / "data" / "certificates" / "chains").glob("*.json"))


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_stored_certificate_verifies(path):
    parts = list(read_parts(path, lambda sector: sector.expected))
    proved = check_certificate(parts, lambda function, steps: [(step, function(step)) for step in steps])
    sector = next(part.value for part in parts if part.name == "sector")
    assert proved.physical == sector.expected


@pytest.mark.parametrize("twist", ["2pi", "pi", 1])
@pytest.mark.parametrize("delta", [1, -1, "3/10", "-3/10", "99/100", 2, -2])
def test_the_poles_on_a_ring_are_where_the_phase_is_zero_or_infinite(delta, twist):
    sector = Sector(5, 2, Chain(delta=delta, twist=twist))
    model, rules = sector.model, build_system("wronskian", sector).rules
    poles = rules.poles()
    above, below = (model.weights(model.rapidity(pole)) for pole in poles)
    assert all(abs(zero) < 1e-30 < abs(other) for zero, other in (above[::-1], below))
    assert (rules.pair is None, rules.criterion, rules.counts_kinds) == (twist == 1, False, False)
    if rules.pair:
        assert all(acb_poly(list(rules.pair))(pole).contains(0) for pole in poles)


def test_an_equation_is_cleared_of_all_its_denominators():
    assert _primitive([fmpq(2, 3), fmpq(-4), fmpq(2, 5)]) == [5, -30, 3]


def test_the_pole_of_an_open_chain():
    rules = build_system("wronskian", Sector(4, 2, Chain(delta=2, open=True))).rules
    assert (rules.pair, rules.poles(), rules.counts_kinds) == ((1, 1), [-1], False)


@pytest.mark.parametrize(
    ("length", "chain", "states", "past_equator"),
    [
        (4, Chain(delta=2), 6, False),
        (5, Chain(delta=2), 10, True),
        (4, Chain(delta=2, twist="2pi"), 6, False),
        (4, Chain(delta=2, twist="pi/2"), 6, True),
        (4, Chain(twist="2pi"), 2, False),
        (5, Chain(delta=-1), 10, True),
        (5, Chain(delta=-1, twist="pi"), 5, False),
        (4, Chain(delta=-1, open=True), 2, False),
        (4, Chain(fields=(1, -1)), 6, False),
        (4, Chain(fields=(0, 3)), 6, True),
        (4, Chain(fields=(3, 0)), 6, True),
    ],
)
def test_the_symmetry_of_a_chain(length, chain, states, past_equator):
    sector = Sector(length, 2, chain)
    assert (sector.expected, sector.model.reaches_past_equator) == (states, past_equator)


def test_one_irrational_parameter_makes_an_open_chain_irrational():
    for delta, *fields in (("pi", 1, 2), (3, "pi", 2), (3, 1, "pi")):
        assert not Sector(4, 2, Chain(delta=delta, fields=fields)).model.is_rational


@pytest.mark.parametrize(("length", "twist"), [(5, 0), (4, "pi")])
def test_the_kernels_of_t_reach_the_sector_with_every_spin_down(length, twist):
    """The coefficient of z^(b+j) in K_b is a multiple of the cosine or sine of (N + 2j − 4b)γ/2."""
    model = Sector(length, length, Chain(delta="3/10", twist=twist)).model
    kernels, half = model.exact_kernels()[0], model.gamma().real / 2
    for power, kernel in enumerate(kernels):
        for at in range(length + 1):
            angle = (length + 2 * at - 4 * power) * half
            wave = angle.sin() / (2 * half).sin() if twist else angle.cos() / half.cos()
            assert abs(2 * (-1) ** (length - at) * comb(length, at) * wave - kernel[power + at]) < 1e-40


@pytest.mark.parametrize("length", [4, 5])
def test_turning_every_second_spin_adds_n_half_turns_to_the_twist_of_t(length):
    chains = Chain(delta=-2), Chain(delta=2, twist=f"{length}pi")
    turned, plain = (Sector(length, 1, chain).model.exact_kernels() for chain in chains)
    assert turned == plain
