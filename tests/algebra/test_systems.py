from math import comb

import pytest
import sympy

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.elimination import as_dictionaries, eliminated
from bethecert.algebra.equations.tq_ideals import symmetrised_system, tq_system
from bethecert.algebra.exact.groebner import quotient_ring
from bethecert.algebra.exact.prime_fields import PrimeField
from bethecert.families.heisenberg.systems import singular_system, wronskian_system

SECTORS = [Sector(length, magnons) for length in range(2, 21) for magnons in range(length // 2 + 1)]
u = sympy.Symbol("u")


def monic(letter, degree, skip=None):
    return u**degree + sum(sympy.Symbol(f"{letter}{power}") * u**power for power in range(degree) if power != skip)


def shifted(polynomial, shift):
    return polynomial.subs(u, u + shift * sympy.I)


def test_bezout_numbers_are_the_binomials():
    for sector in SECTORS:
        assert wronskian_system(sector).bezout == sector.expected
        if sector.magnons >= 2:
            assert singular_system(sector).bezout == comb(sector.length - 1, sector.magnons - 2)


@pytest.mark.parametrize("system", ["wronskian", "singular"])
@pytest.mark.parametrize(("length", "magnons"), [(4, 2), (7, 3), (8, 4)])
def test_equations_are_the_coefficients_of_the_stated_identity(system, length, magnons):
    dual = length - magnons + 1
    p = monic("p", dual, skip=magnons)
    q = monic("q", magnons) if system == "wronskian" else (u**2 + 1) * monic("q", magnons - 2)
    identity = (shifted(p, 1) * shifted(q, -1) - shifted(p, -1) * shifted(q, 1)) / (2 * sympy.I)
    identity -= (dual - magnons) * u**length
    if system == "singular":
        identity = (identity + sympy.Symbol("c") * shifted(q, 1) * shifted(q, -1) / u) / u
    ours = bethecert.ideal(length, magnons, system=system).to_sympy()
    assert sympy.expand(identity - sum(equation.as_expr() * u**row for row, equation in enumerate(ours))) == 0


def test_tq_equations_are_the_remainder_of_the_tq_relation():
    q = monic("q", 3)
    side = sympy.expand((u + sympy.I) ** 7 * shifted(q, -2) + (u - sympy.I) ** 7 * shifted(q, 2))
    remainder = sympy.Poly(sympy.rem(side, q, u), u).all_coeffs()[::-1]
    for theirs, ours in zip(remainder, bethecert.ideal(7, 3, system="tq").to_sympy(), strict=True):
        assert sympy.cancel(theirs / ours.as_expr()).is_Rational


@pytest.mark.parametrize("sector", [sector for sector in SECTORS if sector.length <= 8 and sector.magnons], ids=str)
def test_tq_and_symmetrised_ideals_are_equal(sector):
    first, second = (
        quotient_ring(as_dictionaries(system), system.weights, PrimeField(2**31 - 1))
        for system in (tq_system(sector), symmetrised_system(sector))
    )
    assert first.groebner_basis() == second.groebner_basis()
    assert len(first.places) == comb(sector.length + sector.magnons - 2, sector.magnons)


def test_keeping_t0_leaves_the_same_ideal_in_q():
    kept, plain = (bethecert.ideal(6, 2, system="tq", keep_t0=keep).to_sympy() for keep in (True, False))
    q0, q1, t0 = kept[0].gens
    basis = sympy.groebner([equation.as_expr() for equation in kept], t0, q0, q1, order="lex")
    without = [element for element in basis.exprs if not element.has(t0)]
    assert sympy.groebner(without, q0, q1) == sympy.groebner([equation.as_expr() for equation in plain], q0, q1)


@pytest.mark.parametrize("build", [wronskian_system, singular_system])
def test_elimination_keeps_the_number_of_solutions(build):
    system = build(Sector(11, 5))
    assert eliminated(system).bezout == system.bezout
    assert len(eliminated(system).unknowns) == system.degree
