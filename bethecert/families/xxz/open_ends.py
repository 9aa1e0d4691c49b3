"""The open XXZ chain with a field on each end: (g₊P₊Q₋ − g₋P₋Q₊)/2w = c·y^N.

Here y = (cosh 2γλ − 1)/(1 − Δ), or 4λ² at Δ = 1, and f± is f at λ ± i/2. Everything is rational in Δ and the fields:

    y± = Δy − 1 ± w,   w² = −(1 + Δ)·y·σ,   σ = (1 − Δ)y + 2,   g± = 4h₁h_N·y − (1 + Δ)σ ± 2(h₁ + h_N)w.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq

from bethecert.algebra.chains.parameters import ball
from bethecert.families.xxz.identity import (
    CUT,
    FAR,
    NARROW_GAP,
    NEAR,
    XXZ,
    Multiply,
    Number,
    Poly,
    Route,
    Side,
    is_nonzero,
    logarithm,
)

_SMALL = 0.02


class _Surd(NamedTuple):
    """even + odd·w, with polynomials in y for both, and w² beside them."""

    even: Poly
    odd: Poly
    square: Poly

    def times(self, other: "_Surd") -> "_Surd":
        even = self.even * other.even + self.odd * other.odd * self.square
        return _Surd(even, self.even * other.odd + self.odd * other.even, self.square)

    def mixed(self, weight: Any, other: "_Surd", other_weight: Any, constant: Any = 0) -> "_Surd":
        even = self.even * weight + other.even * other_weight + constant
        return _Surd(even, self.odd * weight + other.odd * other_weight, self.square)

    def conjugate(self) -> "_Surd":
        return _Surd(self.even, -self.odd, self.square)

    def powers(self, highest: int) -> list["_Surd"]:
        found = [self.mixed(0, self, 0, 1)]
        for _ in range(highest):
            found.append(found[-1].times(self))
        return found


class _Curve:
    """y, w and y₊ for the chain with Δ and the fields multiplied by `sign`."""

    def __init__(self, model: XXZ, sign: int) -> None:
        chain, zero = model.chain, model.polynomial([])
        self.delta, first, last = (sign * model.number(value) for value in (chain.delta, *chain.fields))
        self.slope, self.level = 4 * first * last - 1 + self.delta * self.delta, 2 * (first + last)
        square = model.polynomial([0, 2, 1 - self.delta]) * -(1 + self.delta)
        self.y, self.w = _Surd(model.polynomial([0, 1]), zero, square), _Surd(zero, zero + 1, square)
        self.ahead = self.y.mixed(self.delta, self.w, 1, -1)

    def boundary(self, y: _Surd, w: _Surd) -> _Surd:
        """g₊ at this point."""
        return y.mixed(self.slope, w, self.level, -2 * (1 + self.delta))


class OpenEnds(XXZ):
    """A sector of the open chain. Turning every second spin changes the signs of Δ, the fields and H."""

    variable = "y"

    @property
    def highest_weight(self) -> bool:
        return self.is_isotropic and not any(self.chain.fields)

    @property
    def is_rational(self) -> bool:
        return all(isinstance(value, Fraction) for value in (self.chain.delta, *self.chain.fields))

    @property
    def resonance(self) -> int | None:
        first, last = self.chain.fields
        return 0 if first == -last and not self.highest_weight else None

    @cached_property
    def gap(self) -> float:
        """The top coefficient for y^a and y^b depends on n = a − b alone, and obeys Chebyshev's recurrence in n.

        A ball that holds zero counts as zero, which can only cost a proof.
        """
        if self.highest_weight:
            return 1.0
        with ctx.workprec(4096):
            curve, sizes = _Curve(self, self.inner_sign), []
            for side, highest in ((1, self.sector.dual_degree), (-1, self.sector.magnons)):
                tops = [curve.level, curve.level * curve.delta + side * curve.slope]
                while len(tops) <= highest:
                    tops.append(2 * curve.delta * tops[-1] - tops[-2])
                sizes += [abs(acb(top)) for top in tops[self.resonance is not None : highest + 1]]
            if not all(size > 0 for size in sizes):
                return 0.0
            scale = abs(acb(curve.slope)) if self.resonance is not None else 1
            return max(1e-300, min(float(size / scale) for size in sizes))

    def detour(self) -> Route | None:
        """Near su(2) the roots y of descendants grow like 1/h² or 1/(1 − |Δ|)."""
        size = max(self._anisotropy**0.5, *(abs(float(field)) for field in self.chain.fields))
        near_su2 = 0 < size < _SMALL
        if not near_su2 and self.gap > NARROW_GAP:
            return None
        nearest = Fraction(min(self.gap / self.sector.length, size if self.resonance is None else size**2))
        if self.resonance is None:
            return Route(self._with_field_moved, FAR if near_su2 else NEAR, Fraction(0), nearest)
        return Route(self._with_delta_moved, FAR**2 if near_su2 else NEAR, Fraction(0), nearest)

    def pair(self) -> Poly:
        return self.polynomial([1, 1])

    def poles(self) -> list[acb]:
        return [acb(-1)]

    def outer_variable(self) -> tuple[Number, Number]:
        if self.sign == self.inner_sign:
            return fmpq(1), fmpq(0)
        delta = self.number(self.chain.delta)
        return -(1 + delta) / (1 - delta), -2 / (1 - delta)

    def transfer(self, q: acb_poly) -> acb_poly:
        return divmod(sum(value * kernel for value, kernel in zip(q.coeffs(), self._balls(), strict=True)), q)[0]

    def energy(self, q: acb_poly, t: acb_poly) -> arb:
        """(1 + Δ)·Q′/Q at y = −1. Where Q may vanish there, T and the T of the state with no roots give it."""
        scale, point = self.sign + ball(self.chain.delta), acb(-1)
        if is_nonzero(q(point)):
            return (scale * q.derivative()(point) / q(point)).real
        empty = self._balls()[0]
        return (scale * (empty.derivative()(point) / empty(point) - t.derivative()(point) / t(point)) / 2).real

    def exact_kernels(self) -> tuple[list[Poly], bool]:
        return self._rational_kernels, True

    def exact_energy(self, q: Sequence[Any], t: Callable[[], Sequence[Any]], multiply: Multiply) -> tuple[Any, Any]:
        value = sum(coefficient * (-1) ** power for power, coefficient in enumerate(q))
        slope = sum(coefficient * power * -((-1) ** power) for power, coefficient in enumerate(q))
        return slope * (self.sign + self.number(self.chain.delta)), value

    def momentum(self, t: acb_poly) -> None:
        return None

    def rapidity(self, y: acb) -> acb:
        """Im 2γλ is in (−π, π], and of ±λ this is the one further right, or else the upper one."""
        scale, shift = self.outer_variable()
        value = scale * y + shift
        if self.is_isotropic:
            both = [side * _root(value) / 2 for side in (1, -1)]
        else:
            rest = (1 - self.sign * ball(self.chain.delta)) * value
            z = max((1 + rest + side * _root(rest * (rest + 2)) for side in (1, -1)), key=lambda z: abs(z).mid())
            both = [logarithm(each, CUT - arb.pi()) / (2 * self.gamma()) for each in (z, 1 / z)]
        return max(both, key=lambda each: (each.real + CUT * each.imag).mid())

    def inner_root(self, a: acb, b: acb) -> acb:
        return -((self.inner_sign * a + b) ** 2) / (a * a - 2 * ball(self.chain.delta) * a * b + b * b)

    def sides(self) -> tuple[Side, Side]:
        """xⱼ^2N ∏(xⱼ − δ) ∏(1 − 2Δxₖ + xⱼxₖ)(xⱼ + xₖ − 2Δ) equals the same with each x inverted."""
        delta, power = ball(self.chain.delta), 2 * self.sector.length
        ends = [delta - 2 * ball(field) for field in self.chain.fields]
        left = [((0, 1, 0, 0), power), *(((-end, 1, 0, 0), 1) for end in ends)]
        right = [((1, 0, 0, 0), power), *(((1, -end, 0, 0), 1) for end in ends)]
        shared: list[Any] = [(1, 0, -2 * delta, 1), (-2 * delta, 1, 1, 0)]
        return Side(left, shared), Side(right, [factor[::-1] for factor in shared])

    def are_admissible(self, phases: Sequence[acb]) -> bool:
        twice = 2 * ball(self.chain.delta)
        values = [x * (x * x - 1) * (x * x - twice * x + 1) for x in phases]
        return all(map(is_nonzero, values + [(a - b) * (a * b - 1) for a, b in combinations(phases, 2)]))

    def _balls(self) -> list[acb_poly]:
        kernels = self._rational_kernels if self.is_rational else self._kernels()
        return [acb_poly(kernel.coeffs()) for kernel in kernels]

    @cached_property
    def _rational_kernels(self) -> list[Poly]:
        return self._kernels()

    def _kernels(self) -> list[Poly]:
        """T·Q is the part odd in w, over w, of g₊(λ − i/2)·w(λ + i/2)·y₊^N·Q(λ − i)."""
        curve = _Curve(self, self.sign)
        behind, w_ahead = curve.ahead.conjugate(), curve.ahead.mixed(curve.delta, curve.y, -1, -1)
        w_behind = behind.mixed(-curve.delta, curve.y, 1, 1)
        factor = curve.boundary(behind, w_behind).times(w_ahead).times(curve.ahead.powers(self.sector.length)[-1])
        twice_behind = behind.mixed(2 * curve.delta, curve.y, -1, -2)
        return [factor.times(power).odd for power in twice_behind.powers(self.sector.magnons)]

    def _brackets(self) -> Callable[[int, int], Poly]:
        curve = _Curve(self, self.inner_sign)
        powers = curve.ahead.powers(max(self.sector.dual_degree, self.sector.magnons))
        factor = powers[0] if self.highest_weight else curve.boundary(curve.y, curve.w)
        return lambda a, b: factor.times(powers[a]).times(powers[b].conjugate()).odd

    def _squares(self) -> Callable[[int, int], Poly]:
        powers = _Curve(self, self.inner_sign).ahead.powers(self.sector.magnons)
        return lambda a, b: powers[a].times(powers[b].conjugate()).even


def _root(value: acb) -> acb:
    """One of the two square roots, away from the cut."""
    return acb(0, 1) * (-value).sqrt() if value.real.mid() < 0 else value.sqrt()
