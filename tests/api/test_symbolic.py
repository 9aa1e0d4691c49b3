import shutil
import subprocess
from fractions import Fraction
from math import comb

import numpy as np
import pytest
import sympy
from flint import fmpq, fmpq_mat, fmpq_poly

import bethecert
from bethecert.algebra.chains.sector import Sector
from bethecert.running.peers import PEERS, run_peer
from bethecert.spins.operators import apply_hamiltonian


def characteristic(length, magnons):
    doubled = 2 * apply_hamiltonian(Sector(length, magnons), np.eye(comb(length, magnons)))
    return (fmpq_mat(doubled.astype(int).tolist()) * fmpq(1, 2)).charpoly()


@pytest.mark.parametrize("length", range(2, 11))
def test_the_energy_eliminant_is_the_characteristic_polynomial(length):
    for magnons in range(1, length // 2 + 1):
        ours = fmpq_poly(list(bethecert.eliminant(length, magnons).coefficients))
        # The states with one down spin less are the descendants.
        assert ours / ours.leading_coefficient() * characteristic(length, magnons - 1) == characteristic(
            length, magnons
        )
        rule = comb(length - 2, magnons - 1) - (comb(length - 2, magnons - 2) if magnons > 1 else 0)
        assert bethecert.sum(length, magnons, "E") == -length * rule


def test_eliminants_print_and_convert():
    result, energy = bethecert.eliminant(8, 4), sympy.Symbol("E")
    assert sympy.Poly(result.to_sympy(), energy).all_coeffs()[::-1] == list(result.coefficients)
    other = bethecert.eliminant(8, 3, of="t1")
    assert sympy.expand(sympy.sympify(str(other).replace("\n", "")) - other.to_sympy()) == 0


@pytest.mark.parametrize(
    ("expression", "function"),
    [
        ("E^2", lambda s: s.energy**2),
        ("1/E", lambda s: 1 / s.energy),
        ("-q0*T_2 + 0.5*(E - N)**(-3)", lambda s: -s.q[0] * s.t[2] + 0.5 * (s.energy - 9) ** -3),
        ("t0/(1 + q1^2) - M/3 + q3 + E^0", lambda s: s.t[0] / (1 + s.q[1] ** 2) + 1),
    ],
)
def test_sums_agree_with_the_roots(solved, expression, function):
    total = bethecert.sum(9, 3, expression)
    assert isinstance(total, Fraction)
    assert float(total) == pytest.approx(complex(sum(map(function, solved(9, 3, physical=True)))).real, rel=1e-10)


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        ("1/(E+2)", "pole: a denominator is zero on 2 of the 5"),
        ("1/0", "pole"),
        ("__import__('os')", "'_' at character 1"),
        ("sqrt(E)", "unknown quantity 'sqrt'"),
        ("q7", "q0 to q3"),
        ("E^0.5", "whole exponent"),
        ("2E", "an operator"),
        ("(E", "')'"),
        ("", "its end"),
        ("((9^99)^99)^99", "degree"),
        ("(" * 100 + "E" + ")" * 100, "levels"),
        ("E+" * 999 + "E", "characters"),
    ],
)
def test_bad_expressions_are_explained(cli, expression, cause):
    outcome = cli("sum", 6, 3, expression)
    assert outcome.status == 2
    assert cause in outcome.err


@pytest.mark.parametrize("name", PEERS)
@pytest.mark.parametrize("system", ["wronskian", "singular"])
def test_other_solvers_read_the_exports(name, system):
    if not PEERS[name].command():
        pytest.skip(f"{name} is not installed")
    ideal = bethecert.ideal(6, 3, system=system)
    found = run_peer(PEERS[name], ideal.export(PEERS[name].format), 60).found
    # PHCpack's black box can miss solutions with a coordinate that is zero.
    assert found == ideal.dimension or (name == "phcpack" and 0 < found < ideal.dimension)


@pytest.mark.skipif(not shutil.which("Singular"), reason="Singular is not installed")
@pytest.mark.parametrize("options", [{"system": "tq"}, {"system": "tq", "keep_t0": True}, {"system": "symmetrised"}])
def test_singular_confirms_the_dimension_over_the_rationals(options):
    ideal = bethecert.ideal(6, 3, **options)
    script = ideal.export("singular") + "vdim(std(I));\nquit;\n"
    assert subprocess.check_output(["Singular", "-q"], input=script, text=True).split() == [str(ideal.dimension)]


@pytest.mark.parametrize("form", ["singular", "macaulay2", "msolve", "bertini", "phc", "mathematica"])
def test_every_export_holds_the_equations(cli, form):
    text = cli("ideal", 4, 2, "--format", form).out.replace(" ", "")
    assert all(equation in text for equation in ("q0*p1-q0-q1*p0-p1+1", "2*q1-2*p0", "3*q0-p1+2"))
