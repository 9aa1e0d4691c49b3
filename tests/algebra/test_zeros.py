from flint import acb, arb, ctx, fmpz_poly

from bethecert.algebra.zeros import Zeros


def test_zeros_of_a_polynomial_that_cancels_badly():
    polynomial = fmpz_poly([1, 0, 1])
    for root in range(120):
        polynomial *= fmpz_poly([-root, 3])
    balls = Zeros([int(value) for value in polynomial.coeffs()]).refine(200)
    assert all(ball.rad() < arb(2) ** -199 for ball in balls)
    with ctx.workprec(2000):
        for zero in (acb(0, 1), acb(0, -1), *(acb(root) / 3 for root in range(120))):
            assert sum(ball.overlaps(zero) for ball in balls) == 1
