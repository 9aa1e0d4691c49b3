from itertools import combinations

import pytest
from flint import acb, arb, ctx, fmpq, fmpz_poly

from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.exact.zero_isolation import Zeros


@pytest.mark.parametrize(
    "roots",
    [
        [fmpq(root, 3) for root in range(120)],
        [*map(fmpq, range(1, 40)), 1 + fmpq(1, 10**40)],
        [a + b * fmpq(1, 10**25) + c * fmpq(1, 10**70) for a in range(3) for b in range(4) for c in range(3)],
        pytest.param([*map(fmpq, range(1, 25)), fmpq(10**400), fmpq(1, 10**400)], marks=pytest.mark.slow),
        [fmpq(0), fmpq(1, 10**30)],
        [],
    ],
    ids=["cancelling", "closer than doubles", "nested", "wider than doubles", "tiny", "two"],
)
def test_zeros_are_isolated_and_refined(roots):
    polynomial = fmpz_poly([1, 0, 1])
    for root in roots:
        polynomial *= fmpz_poly([-root.p, root.q])
    zeros = Zeros(polynomial.coeffs())
    discs = zeros.discs()
    balls = [zeros.refine(disc, 2000) for disc in discs]
    assert all(ball.rad() < arb(2) ** -1999 for ball in balls)
    with ctx.workprec(5000):
        for zero in (acb(0, 1), acb(0, -1), *map(acb, roots)):
            assert sum(ball.overlaps(zero) for ball in balls) == 1
        for a, b in combinations([(acb(arb(disc.real), arb(disc.imag)), arb(disc.radius)) for disc in discs], 2):
            assert abs(a[0] - b[0]) > a[1] + b[1]


def test_a_disc_without_a_zero_is_refused():
    zeros = Zeros([-2, 0, 1])
    with pytest.raises(IncompleteError):
        zeros.refine(zeros.discs()[0]._replace(real=(fmpq(3).p, fmpq(0).p)), 64)
