"""T(u) = [(u+i)^N Q(u−2i) + (u−i)^N Q(u+2i)] / Q(u), in ball arithmetic."""

from functools import lru_cache

from flint import acb, acb_poly, fmpz_poly

_SHORT = 32


def leading_transfer(length: int, magnons: int) -> tuple[int, list[int]]:
    """a and [b, 0, 2], where the top of T is a·q·u^(N−3) + b·u^(N−2) + 2u^N, and q is Q's coefficient of u^(M−1)."""
    return -4 * (length - 2 * magnons + 2), [length + 4 * magnons - (length - 2 * magnons) ** 2, 0, 2]


def transfer(length: int, q: acb_poly) -> list[acb]:
    """The coefficients of T, constant term first."""
    above, below = (_power(length, sign) * q(acb_poly([acb(0, -2 * sign), 1])) for sign in (1, -1))
    product = above + below
    values = (product // q).coeffs()
    start = int(q[0].is_zero())  # a root at zero divides out
    if length > _SHORT and abs(q[start]) > 0:
        # Division loses bits at every step, so a long one is done from both ends.
        upward = (acb_poly(product.coeffs()[start:][::-1]) // acb_poly(q.coeffs()[start:][::-1])).coeffs()[::-1]
        if len(upward) == len(values):
            values = [up if up.rad() < down.rad() else down for up, down in zip(upward, values, strict=True)]
    factor, leading = leading_transfer(length, q.degree())
    top = [factor * [acb(0), *q.coeffs()][-2], *map(acb, leading)][-length - 1 :]
    return [*values[: -len(top)], *top]


@lru_cache(maxsize=4)
def _power(length: int, sign: int) -> acb_poly:
    """(u ± i)^N, exactly."""
    units = [(1, 0), (0, sign), (-1, 0), (0, -sign)]
    binomials = enumerate((fmpz_poly([1, 1]) ** length).coeffs())
    return acb_poly([acb(*(value * part for part in units[(length - power) % 4])) for power, value in binomials])
