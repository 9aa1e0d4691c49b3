from math import prod

import pytest
import sympy
from flint import acb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.in_roots import RootEquations

POINT = [sympy.Rational(a, 8) + sympy.Rational(b, 4) * sympy.I for a, b in [(3, 1), (-5, 2), (7, -3), (1, 5)]]


def formula(length, paired, roots):
    """The paper's equations, with the pair's two roots among the others and their common factor divided out."""
    i = sympy.I
    pair = [i / 2, -i / 2] if paired else []
    for root in roots:
        others = [other for other in (*roots, *pair) if other is not root]
        sides = [(root + s / 2) ** length * prod(root - other - s for other in others) for s in (i, -i)]
        yield (sides[0] - sides[1]) / prod(root - other for other in pair)


def exactly(value):
    return acb(*(int(part.p) / acb(int(part.q)).real for part in sympy.expand(value).as_real_imag()))


@pytest.mark.parametrize(("magnons", "paired"), [(1, False), (2, False), (4, False), (3, True), (5, True)])
def test_values_and_slopes_are_those_of_the_formula(magnons, paired):
    equations = RootEquations(Sector(11, magnons), paired)
    roots = [sympy.Symbol(name) for name in equations.unknowns]
    at, polynomials = dict(zip(roots, POINT, strict=False)), list(formula(11, paired, roots))
    with ctx.workprec(300):
        point = [exactly(value) for value in at.values()]
        wanted = [f.subs(at) for f in polynomials] + [f.diff(x).subs(at) for f in polynomials for x in roots]
        for ball, value in zip(equations.values(point) + equations.slopes(point), wanted, strict=True):
            assert abs(ball - exactly(value)) < 1e-60
