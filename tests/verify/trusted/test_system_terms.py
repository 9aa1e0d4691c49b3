"""The two systems, against their identities at a point."""

import pytest
from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import bracket, build_system, system_names

u, i = acb_poly([0, 1]), acb(0, 1)


def wronskian(p, q):
    return (p(u + i) * q(u - i) - p(u - i) * q(u + i)) * (1 / (2 * i))


@pytest.mark.parametrize("name", ["wronskian", "singular"])
@pytest.mark.parametrize(("length", "magnons"), [(4, 2), (7, 3), (9, 4)])
def test_the_equations_are_the_coefficients_of_the_identity(name, length, magnons):
    system, dual = build_system(name, Sector(length, magnons)), length - magnons + 1
    point = [3 * k * k + 2 for k in range(len(system.unknowns))]
    lower, rest = point[: system.degree], point[system.degree :]
    c = rest.pop(magnons) if name == "singular" else 0
    p, q = acb_poly([*rest[:magnons], 0, *rest[magnons:], 1]), acb_poly([*lower, 1]) * (u * u + 1) ** int(c != 0)
    assert (p.degree(), q.degree(), system.rules.criterion) == (dual, magnons, name == "singular")
    identity = u * (wronskian(p, q) - (dual - magnons) * u**length) + c * q(u + i) * q(u - i)
    assert identity.coeffs() == [0] * (1 + (c != 0)) + [equation(*point) for equation in system.equations]
    assert system.equation_weights == tuple(range(len(point), 0, -1))
    assert system.weights[: system.degree] == tuple(range(system.degree, 0, -1))


def test_brackets_are_wronskians_of_powers():
    for a in range(5):
        for b in range(5):
            assert sum((weight * u**power for power, weight in bracket(a, b)), 0 * u).coeffs() == (
                wronskian(u**a, u**b).coeffs()
            )


def test_the_systems_of_a_sector():
    assert [len(system_names(Sector(6, magnons))) for magnons in range(4)] == [1, 1, 2, 2]
    assert system_names(Sector(6, 3), physical=True) == ("wronskian",)


def test_the_states_of_a_sector():
    assert [Sector(6, magnons).expected for magnons in range(4)] == [1, 5, 9, 5]
    assert [Sector(4, magnons, Chain(twist=1)).expected for magnons in range(5)] == [1, 4, 6, 4, 1]
    assert [Sector(4, 2, Chain(open=True, delta=delta)).expected for delta in (1, 2)] == [2, 6]
    for magnons, chain in ((-1, Chain()), (3, Chain()), (6, Chain(twist=1))):
        with pytest.raises(ValueError, match="no sector"):
            Sector(5, magnons, chain)


def test_irrational_terms_and_their_derivatives_are_as_narrow_as_the_precision():
    system = build_system("wronskian", Sector(3, 1, Chain(delta=2, twist=1)))
    for bits in (64, 257, 1500):
        with ctx.workprec(bits):
            values = [value for terms in (*system.terms, *system.jacobian_terms) for value in terms.values()]
        assert (len(system.terms), len(system.jacobian_terms)) == (3, 9)
        assert all(value.rad() < arb((1, -bits)) for value in values)
