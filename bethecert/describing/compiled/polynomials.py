"""Zeros, energies and T for many polynomials at once. Coefficients run along the first axis, constant term first."""

from functools import lru_cache

import numpy as np
from flint import arb, fmpz_poly
from numpy.typing import NDArray

from bethecert.algebra.equations.transfer_polynomial import leading_transfer
from bethecert.describing.symmetry import flips
from bethecert.verify.compiled.balls import Balls, ComplexBalls, Flags
from bethecert.verify.compiled.contraction import UNIT

Symmetries = NDArray[np.int64]

_FLIPS = np.array([[flips(symmetry, weight) for symmetry in range(8)] for weight in range(2)])
_NEWTON_STEPS = 2


def symmetric(polynomials: ComplexBalls, symmetries: Symmetries, sums_to_zero: bool = False) -> ComplexBalls:
    """The coefficients, with exact zeros for the parts that must vanish."""
    weights = np.arange(len(polynomials.rough))[::-1] % 2
    parts = _FLIPS[weights[:, None], symmetries]
    parts[-2] |= sums_to_zero
    return _without(polynomials, parts)


def zeros_of(monic: ComplexBalls, symmetries: Symmetries, paired: bool) -> tuple[ComplexBalls, Flags]:
    """Rectangles with one zero each, and with ±i if `paired`, and for which polynomials that is proved."""
    degree, count = len(monic.rough) - 1, len(symmetries)
    rough = np.nan_to_num(monic.rough, posinf=0, neginf=0)
    companion = np.tile(np.eye(degree, k=-1, dtype=np.complex128), (count, 1, 1))
    companion[:, :, -1] = -rough[:-1].T
    guesses = np.linalg.eigvals(companion if companion.imag.any() else companion.real).T
    zeros, slope = ComplexBalls.around(guesses), _derivative(monic)
    for _ in range(_NEWTON_STEPS):
        slopes = np.polynomial.polynomial.polyval(zeros.rough, slope.rough, tensor=False)
        zeros = zeros.plus(ComplexBalls.around(-_values(monic, zeros).rough / slopes)).middle()
    # Some zero lies within degree·|f/f′| of any point.
    value, change = _values(monic, zeros), _values(slope, zeros)
    zeros = zeros.widened(degree * value.most / np.maximum(*(part.least for part in change)))
    if paired:
        zeros = ComplexBalls.joined([zeros, ComplexBalls.around(np.tile([[-1j], [1j]], count))])
    # With this much room, a rectangle that meets its own mirror image is the only one that does.
    room, points = 4 * zeros.slack + 1e-12 * np.abs(zeros.rough), zeros.rough
    apart = (np.abs(points[:, None] - points) > room[:, None] + room) | np.eye(len(points), dtype=bool)[..., None]
    for single in (1, 2, 4):
        flipped = _FLIPS[1, single]
        fixed = (symmetries & single > 0) & np.all([zeros[side].least == 0 for side in np.flatnonzero(flipped)], axis=0)
        zeros = _without(zeros, fixed[..., None] & flipped)
    return zeros, apart.all(axis=(0, 1)) & np.isfinite(room).all(axis=0)


def observables(length: int, free: ComplexBalls, paired: bool) -> tuple[Balls, NDArray[np.int64], Flags]:
    """For real polynomials: E = 2·Im f′(i)/f(i) and the k of f(−i)/f(i), with the pair's share, and where k is sure."""
    unit = ComplexBalls.around(1j)
    value, slope = _values(free, unit), _values(_derivative(free), unit)
    norm = value.real.times(value.real, value.imag.times(value.imag))
    cross = slope.imag.times(value.real, slope.real.times(-value.imag))
    energy = cross.scaled(2).times(norm.reciprocal(), Balls.around(-float(paired)))
    turns = np.nan_to_num((paired / 2 - np.angle(value.rough) / np.pi) * length)
    sure = (value.slack + 64 * UNIT * np.abs(value.rough)) * length < np.abs(value.rough) / 4
    return energy, np.rint(turns).astype(np.int64) % length, sure & (np.abs(turns - np.rint(turns)) < 0.25)


def with_pair(free: ComplexBalls) -> ComplexBalls:
    """The products with u² + 1."""
    nothing = ComplexBalls.around(np.zeros((2, free.rough.shape[1])))
    return ComplexBalls.joined([free, nothing]).plus(ComplexBalls.joined([nothing, free]))


def transfer(length: int, q: ComplexBalls) -> ComplexBalls:
    """T(u) = [(u+i)^N Q(u−2i) + (u−i)^N Q(u+2i)] / Q(u).

    Long division loses bits at every step, so it is done from both ends, and each coefficient takes the narrower ball.
    """
    degree, count = len(q.rough) - 1, q.rough.shape[1]
    product = ComplexBalls.around(0j)
    for power in range(degree + 1):
        product = q.at(power).times(_shifts(length, degree)[power][:, None], product)
    real, imag = q.at(0)
    inverse, back = q.at(0).scaled(1, -1).times(real.times(real, imag.times(imag)).reciprocal()), slice(None, None, -1)
    upward = _quotient(product.at(back).times(inverse), q.at(back).times(inverse)).at(back)
    pairs = zip(upward, _quotient(product, q), strict=True)
    t = ComplexBalls(*(Balls(np.where(up.radii < down.radii, up.data, down.data)) for up, down in pairs))
    factor, leading = leading_transfer(length, degree)
    top = ComplexBalls.around(np.tile(np.array(leading, float)[:, None], count))
    below = q.at(slice(-2, -1)).times(Balls.around(factor))
    return ComplexBalls.joined([t.at(slice(length - 3)), below, top])


def in_lambda(polynomials: ComplexBalls) -> ComplexBalls:
    """The coefficients of 2^−d f(2λ), where f has degree d."""
    powers = [arb((1, -power)) for power in reversed(range(len(polynomials.rough)))]  # a double may underflow
    return polynomials.times(Balls.holding(powers, 1)[:, None])


@lru_cache(maxsize=8)
def _shifts(length: int, degree: int) -> list[Balls]:
    """For each b, the coefficients of 2·Re (u+i)^N (u−2i)^b."""
    columns = []
    for power in range(degree + 1):
        by_i = (fmpz_poly([1, 1]) ** length * fmpz_poly([1, -2]) ** power).coeffs()
        column = [int(value) * (2, 0, -2, 0)[order % 4] for order, value in enumerate(by_i)]
        columns.append(Balls.holding(column[::-1] + [0] * (degree - power)))
    return columns


def _quotient(rest: ComplexBalls, monic: ComplexBalls) -> ComplexBalls:
    """By long division from the top, which overwrites `rest`."""
    degree, lower = len(monic.rough) - 1, monic.at(slice(-1)).scaled(-1, -1)
    for top in range(len(rest.rough) - 1, degree, -1):
        window = slice(top - degree, top)
        for side, part in zip(rest, lower.times(rest.at(top), rest.at(window)), strict=True):
            side.data[:, window] = part.data
    return rest.at(slice(degree, None))


def _values(polynomials: ComplexBalls, points: ComplexBalls) -> ComplexBalls:
    total = ComplexBalls.around(0j)
    for power in reversed(range(len(polynomials.rough))):
        total = total.times(points, polynomials.at(power))
    return total


def _derivative(polynomials: ComplexBalls) -> ComplexBalls:
    return polynomials.at(slice(1, None)).times(Balls.around(np.arange(1.0, len(polynomials.rough))[:, None]))


def _without(values: ComplexBalls, parts: Flags) -> ComplexBalls:
    """Exact zeros for the real and imaginary parts that the last axis marks, unless their balls exclude zero."""
    real, imag = (~(parts[..., side] & (values[side].least == 0)) for side in range(2))
    return values.scaled(real, imag)
