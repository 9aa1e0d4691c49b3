from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import BallSystem
from bethecert.verify.compiled.coefficient_tables import Table, doubles, tables


def size(ball):
    return abs(ball.real) + abs(ball.imag)


def with_balls(*equations):
    return BallSystem("toy", Sector(2, 1), 1, ("x", "y"), (1, 1), (), build=lambda: equations)


def assert_describes(table, polynomials, scales, relative):
    """Each coefficient is within its doubt of the sum of its rows, and the doubt is small."""
    for column, (terms, scale) in enumerate(zip(polynomials, scales, strict=True)):
        rests, doubts = {key: acb(value) * scale for key, value in terms.items()}, dict.fromkeys(terms, 0)
        for row, monomial in enumerate(table.monomials.tolist()):
            if table.matrix[row, column] or table.doubts[row, column]:
                key = tuple(index for index in monomial if index < 2)
                rests[key] -= table.matrix[row, column] * 1j ** monomial.count(2)
                doubts[key] += table.doubts[row, column]
        for key, value in terms.items():
            assert size(rests[key]) <= doubts[key] * (1 + 2.0**-20)
            assert doubts[key] <= size(acb(value)) * scale * relative
    assert table.terms == max(np.count_nonzero(column) for column in table.matrix.T)


@pytest.mark.parametrize("large", [5, 2**50 - 1, 2**53 - 1, 2**52 + 1, -(2**53) - 1, 3**40, -(7**90)])
def test_integers_of_any_size_are_held_with_their_doubt(toy, large):
    system = toy(lambda x, y: (large * x * x * x + 3 * y - 1, x * y - 7 * y * y))
    scale = arb((1, min(0, 50 - large.bit_length())))
    with ctx.workprec(600):
        assert_describes(tables(system)[0], system.terms, [scale, 1], 2.0**-104)
        assert_describes(tables(system)[1], system.jacobian_terms, [scale, scale, 1, 1], 2.0**-52)


def test_complex_balls_are_held_with_their_doubt():
    wide, tiny = acb(arb(1, 2.0**-110), arb(-1, 2.0**-108)), arb((1, -300))
    system = with_balls({(0, 1): acb(2, 3).sqrt(), (): wide, (1,): acb(0, 1) / 3}, {(0, 0): tiny * acb(arb.pi())})
    with ctx.workprec(256):
        assert_describes(tables(system)[0], system.terms, [1, 2**299], 2.0**-104)
        assert_describes(tables(system)[1], system.jacobian_terms, [1, 1, 2**299, 2**299], 2.0**-52)


def test_a_quartic_has_no_tables(toy):
    assert tables(toy(lambda x, y: (x + x**4 + x**3, y))) is None
    for equations in (lambda x, y: (y, x**4 + 1), lambda x, y: (x**4 + 1, y), lambda x, y: (x**5 + x, y**4)):
        assert tables(toy(equations)) is None


def test_doubles_leave_a_rest():
    [high, low], rest = doubles(acb(1, -2) / 3, 2)
    error = [
        Fraction(n, 3) - Fraction(a) - Fraction(b) for n, a, b in ((1, high.real, low.real), (-2, high.imag, low.imag))
    ]
    assert rest == pytest.approx(float(sum(map(abs, error))), rel=1e-12, abs=0)


# −2·x·y + 3·i·y − 5, with doubts.
TABLE = Table(np.array([[0, 1], [1, 2], [3, 3]]), np.array([[-2.0], [3], [-5]]), np.array([[0.5], [0.25], [0.125]]), 3)


def test_a_table_is_evaluated():
    assert TABLE.values(np.array([[1 + 1j, 7]])) == -14 * (1 + 1j) + 21j - 5
    assert TABLE.close_values(np.array([[[1 + 1j, 0], [6, 1]]])) == -14 * (1 + 1j) + 21j - 5


def test_the_bounds_of_a_table():
    sizes, reach = np.array([[3.0, 7]]), np.array([[0.5, 0.125]])
    assert TABLE.errors(sizes, 1 / 64) == (2 * 21 + 3 * 7 + 5) / 64 + 0.5 * 21 + 0.25 * 7 + 0.125
    assert TABLE.variations(sizes, reach) == 2.5 * (0.5 * 7.125 + 0.125 * 3.5) + 3.25 * 0.125
