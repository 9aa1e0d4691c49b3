"""The T-Q and symmetrised Bethe ideals, built as the paper states them, in u = 2λ."""

from functools import lru_cache
from typing import Any

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import System

Complex = tuple[Any, Any]


@lru_cache(maxsize=16)
def tq_system(sector: Sector, keep_t0: bool = False) -> System:
    """The paper's section 4: the coefficients c_j of T·Q − (u+i)^N Q(u−2i) − (u−i)^N Q(u+2i).

    c_(M+N), ..., c_(M+1) give T_N, ..., T_1 in turn. That leaves c_0, ..., c_M in Q and T_0, of which c_M
    gives T_0 unless it is kept.
    """
    length, magnons = sector.length, sector.magnons
    weights = {f"q{power}": magnons - power for power in range(magnons)} | (
        {"t0": max(1, length - 2)} if keep_t0 else {}
    )
    ring = fmpz_mpoly_ctx.get(tuple(weights), "lex")
    q = [*ring.gens()[:magnons], ring.constant(1)]
    residue = _without_t(length, 0, q)
    for power in reversed(range(length + 1)):
        t = ring.gens()[-1] if keep_t0 and power == 0 else -residue[magnons + power]
        for b, coefficient in enumerate(q):
            residue[power + b] = residue[power + b] + t * coefficient
    equations = tuple(equation.primitive()[1] for equation in residue[: len(weights)])
    return System("tq", sector, magnons, tuple(weights), tuple(weights.values()), equations)


@lru_cache(maxsize=16)
def layer_system(sector: Sector, pairs: int) -> System:
    """T·q = (u+i)^(N−k) (u−3i)^k q(u−2i) + its conjugate: the T-Q equation of Q = (u²+1)^k q, for k = `pairs`.

    The coefficients of T below its leading 2 stay as unknowns, so no equation is more than quadratic. Only single
    solutions are checked against this system, and its `bezout` means nothing.
    """
    length, degree = sector.length, sector.magnons - 2 * pairs
    weights = {f"q{power}": degree - power for power in range(degree)}
    weights |= {f"t{power}": length - power for power in range(length)}
    ring = fmpz_mpoly_ctx.get(tuple(weights), "lex")
    q, transfer = [*ring.gens()[:degree], ring.constant(1)], [*ring.gens()[degree:], ring.constant(2)]
    residue = _without_t(length, pairs, q)
    for b, coefficient in enumerate(q):
        for power, value in enumerate(transfer, b):
            residue[power] = residue[power] + value * coefficient
    return System("tq", sector, degree, tuple(weights), tuple(weights.values()), tuple(residue[:-1]))


@lru_cache(maxsize=16)
def symmetrised_system(sector: Sector) -> System:
    """Divided differences of the Bethe polynomials, in the coefficients of Q = ∏(u − u_j).

    The polynomial of root k is f(u_k), where f(x) = (x+i)^N R(x−2i) − (x−i)^N R(x+2i) and R = Q/(u − x) has
    the other roots. Equation m is the divided difference of x^m·f(x) over all the roots, which is symmetric:
    that of x^n is the complete symmetric function h_(n−M+1).
    """
    length, magnons = sector.length, sector.magnons
    names = tuple(f"q{power}" for power in range(magnons))
    x, *q = fmpz_mpoly_ctx.get(("x", *names), "lex").gens()
    q.append(x**0)
    others = [x**0]  # the coefficients of R from the top, by synthetic division
    for coefficient in reversed(q[1:-1]):
        others.append(others[-1] * x + coefficient)
    value: Complex = (0 * x, 0 * x)
    for coefficient in others:
        real, imag = _times(value, (x, -2))
        value = (real + coefficient, imag)
    for _ in range(length):
        value = _times(value, (x, 1))
    ring = fmpz_mpoly_ctx.get(names, "lex")
    by_power: dict[int, dict[Any, Any]] = {}
    for exponents, number in value[1].terms():  # f/2i
        by_power.setdefault(int(exponents[0]), {})[exponents[1:]] = number
    symmetric = _complete_symmetric(ring, length + magnons)
    symmetric = [0] * (magnons - 1) + symmetric  # h_n is zero for negative n
    sums: list[Any] = [
        sum(ring.from_dict(terms) * symmetric[power + shift] for power, terms in by_power.items())
        for shift in range(magnons)
    ]
    equations = tuple(total.primitive()[1] for total in sums)
    return System("symmetrised", sector, magnons, names, tuple(range(magnons, 0, -1)), equations)


def _without_t(length: int, pairs: int, q: list[fmpz_mpoly]) -> list[fmpz_mpoly]:
    """The coefficients of −(u+i)^(N−k) (u−3i)^k q(u−2i) − its conjugate, for k = `pairs`."""
    u, residue = fmpz_poly([0, 1]), [0 * q[-1]] * (length + len(q))
    factor: Complex = (u**0, 0 * u)
    for shift in [1] * (length - pairs) + [-3] * pairs:
        factor = _times(factor, (u, shift))
    for coefficient in q:
        for power, value in enumerate(factor[0].coeffs()):
            residue[power] = residue[power] - 2 * value * coefficient
        factor = _times(factor, (u, -2))
    return residue


def _times(a: Complex, b: Complex) -> Complex:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def _complete_symmetric(ring: fmpz_mpoly_ctx, count: int) -> list[fmpz_mpoly]:
    """h_0, h_1, ... in the coefficients of Q, from Σ h_n s^n = 1 / (s^M Q(1/s))."""
    values, descending = [ring.constant(1)], ring.gens()[::-1]
    for _ in range(count):
        values.append(-sum((a * b for a, b in zip(descending, reversed(values), strict=False)), ring.constant(0)))
    return values
