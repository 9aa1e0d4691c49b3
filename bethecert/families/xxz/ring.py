"""The XXZ ring with a twist: k·P₊Q₋ − k⁻¹·P₋Q₊ = c·y^N, with k = exp(−iφ/2)·q^(M − N/2).

Here q = exp(iγ), z = exp(2γλ), y = (z − 1)/ε, and f± is f at q^±1·z. At |Δ| = 1, y is 2λ and f± is f(y ± i).
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, permutations
from math import comb, log2
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpz_poly

from bethecert.algebra.chains.chain import Chain, altered
from bethecert.algebra.chains.parameters import Parameter, ball, parts, plus
from bethecert.algebra.chains.sector import Sector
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

_RATIONAL_ANGLES: dict[Parameter, Fraction] = {
    Fraction(1, 2): Fraction(1, 3),
    Fraction(0): Fraction(1, 2),
    Fraction(-1, 2): Fraction(2, 3),
}
"""γ/π for each rational Δ other than ±1 at which it is rational (Niven's theorem)."""

_SMALL_TWIST, _SMALL_GAMMA = 4e-3, 5e-4


class Ring(XXZ):
    """A sector of the ring. Turning every second spin changes the signs of Δ and H, and adds Nπ to the twist."""

    def __init__(self, sector: Sector) -> None:
        super().__init__(sector)
        self.variable = "lambda" if self.is_isotropic else "z"
        self._twist = plus(self.chain.twist, multiple=sector.length * (self.sign < 0))
        self._inner_twist = plus(self.chain.twist, multiple=sector.length * (self.inner_sign < 0))
        rational, multiple = parts(self._inner_twist)
        self._half_turns = int(multiple) % 2 if not rational and multiple.denominator == 1 else None

    @property
    def highest_weight(self) -> bool:
        return self.is_isotropic and self._half_turns == 0

    @property
    def is_rational(self) -> bool:
        return self._half_turns is not None and isinstance(self.chain.delta, Fraction)

    @property
    def resonance(self) -> int | None:
        if self.is_isotropic or self._half_turns != 0 or self.sector.length % 2:
            return None
        return self.sector.length // 2 - self.sector.magnons

    @cached_property
    def gap(self) -> float:
        """The top coefficients are sin((nγ − φ)/2) for n = −N, −N + 2, ..., N."""
        length, (rational, multiple) = self.sector.length, parts(self.chain.twist)
        orders = [n for n in range(-length, length + 1, 2) if n or self.resonance is None]
        if self.highest_weight:
            return 1.0
        # Otherwise exp(iφ) is transcendental, or q is no root of unity.
        angle = _RATIONAL_ANGLES.get(self.chain.delta)
        if angle is not None and not rational and any((n * angle - multiple) % 2 == 0 for n in orders):
            return 0.0
        with ctx.workprec(1024):
            top = self._tops()
            return max(1e-300, min(float(abs(acb(top(n)))) for n in orders))

    def detour(self) -> Route | None:
        """Near su(2) the roots of descendants grow like 1/φ or 1/γ."""
        length, size = self.sector.length, self._anisotropy**0.5
        with ctx.workprec(256):
            turn = float((ball(self._inner_twist) / 2).tan()) if self._half_turns is None else 0.0
        if self._half_turns == 0 and 0 < size < _SMALL_GAMMA:
            root = Fraction(size)  # the solutions are analytic in γ, and not in Δ
            return Route(lambda step: self._with_delta_moved(step * (step + 2 * root)), FAR, Fraction(0), root)
        near_su2 = self._half_turns is None and max(size, abs(turn)) < _SMALL_TWIST
        if not near_su2 and self.gap > NARROW_GAP:
            return None
        if self._half_turns is not None:
            return Route(self._with_delta_moved, NEAR, Fraction(0), Fraction(self.gap) / length)

        def twisted(step: Fraction) -> Chain:
            return altered(self.chain, twist=plus(self.chain.twist, step if turn > 0 else -step))

        return Route(twisted, FAR if near_su2 else NEAR, Fraction(0), Fraction(self.gap))

    def stretch(self) -> arb:
        if self.is_isotropic:
            return arb(1)
        return self._epsilon / abs(2 * ball(plus(self.chain.delta, -self.inner_sign))).sqrt()

    def pair(self) -> Poly:
        if self.is_isotropic:
            return self.polynomial([1, 0, 1])
        rest = 2 * (1 - self.inner_sign * self.number(self.chain.delta)) / self._epsilon
        return self.polynomial([rest / self._epsilon, rest, 1])

    def poles(self) -> list[acb]:
        if self.is_isotropic:
            return [acb(0, 1), acb(0, -1)]
        return [((acb(0, side) * self._inner_gamma()).exp() - 1) / self._epsilon for side in (1, -1)]

    def outer_variable(self) -> tuple[Number, Number]:
        turn = self.sign * self.inner_sign
        return (fmpq(1, 2), fmpq(0)) if self.is_isotropic else (turn * self._epsilon, fmpq(turn))

    def transfer(self, q: acb_poly) -> acb_poly:
        """T·Q = k·ω₊·Q₋₋ + k⁻¹·ω₋·Q₊₊, with ω = (z − 1)^N, or λ^N."""
        (base, shift, origin, k), length = self._shifts(), self.sector.length
        ahead, behind = acb_poly([shift, base]), acb_poly([-shift, 1 / base])
        first, second = ((one - origin) ** length * q(other(other)) for one, other in permutations((ahead, behind)))
        return divmod(first * k + second * (1 / k), q)[0]

    def energy(self, q: acb_poly, t: acb_poly) -> arb:
        """From the logarithmic derivative of T at λ = i/2, which holds with the pair ±i/2 too."""
        base, shift, origin, _ = self._shifts()
        above, below = base * origin + shift, origin / base - shift
        return self.sign * (base * ((above - below) * t.derivative()(above) / t(above) - self.sector.length) / 2).real

    def exact_kernels(self) -> tuple[list[Poly], bool]:
        length, magnons, half_turns = self.sector.length, self.sector.magnons, int(parts(self._twist)[1])
        if self.is_isotropic:
            kernels = []
            for power in range(magnons + 1):
                # 2·Re k·(λ + i/2)^N·(λ − i)^power, with k = (−i)^half_turns.
                terms = (fmpq_poly([1, fmpq(1, 2)]) ** length * fmpq_poly([1, -1]) ** power).coeffs()
                signed = [2 * value * (1, 0, -1, 0)[(at - half_turns) % 4] for at, value in enumerate(terms)]
                kernels.append(fmpq_poly(signed[::-1]))
            return kernels, True
        cosine = self._chebyshev(length % 2, half_turns % 2 == 0, self.sign)
        binomials = (fmpq_poly([-1, 1]) ** length * 2 * (-1) ** (half_turns // 2 % 2)).coeffs()
        kernels = []
        for power in range(magnons + 1):
            row = [value * cosine(2 * (magnons + at - 2 * power) - length) for at, value in enumerate(binomials)]
            kernels.append(fmpq_poly(row).left_shift(power))
        return kernels, length % 2 == 0 and half_turns % 2 == 0

    def exact_energy(self, q: Sequence[Any], t: Callable[[], Sequence[Any]], multiply: Multiply) -> tuple[Any, Any]:
        """The mean of the formulas at λ = ±i/2, from T and its derivative modulo the polynomial with those zeros."""
        delta, coefficients = self.sign * self.number(self.chain.delta), t()
        trace, norm, weight = (0, fmpq(1, 4), fmpq(-1, 2)) if self.is_isotropic else (2 * delta, 1, delta**2 - 1)
        slope = [power * value for power, value in enumerate(coefficients)][self.is_isotropic :]

        def remainder(values: Sequence[Any]) -> tuple[Any, Any]:
            low = high = 0 * q[-1]
            for value in reversed(values):
                low, high = value - norm * high, low + trace * high
            return low, high

        (a, b), (c, d) = remainder(coefficients), remainder(slope)
        below = multiply(a, a + trace * b) + norm * multiply(b, b)
        above = weight * (multiply(a, d) - multiply(b, c)) - below * delta * self.sector.length / 2
        return self.sign * above, below

    def momentum(self, t: acb_poly) -> arb:
        """Σp = (2πk + Mφ)/N, where exp(iΣp) = q^M·T/(k·ω₊) at λ = i/2."""
        (q, shift, origin, k), length, magnons = self._shifts(), self.sector.length, self.sector.magnons
        above = q * origin + shift
        phase = (self.sign * q) ** magnons * t(above) / (k * (q * above + shift - origin) ** length)
        phase *= acb(0, -magnons * ball(self.chain.twist) / length).exp()
        return logarithm(phase, -arb.pi() / length).imag * length / (2 * arb.pi())

    def rapidity(self, y: acb) -> acb:
        """Im 2γλ is in (−π, π]."""
        scale, shift = self.outer_variable()
        value = scale * y + shift
        return value if self.is_isotropic else logarithm(value, CUT - arb.pi()) / (2 * self.gamma())

    def inner_root(self, a: acb, b: acb) -> acb:
        above, below = self.poles()
        q = acb(1) if self.is_isotropic else (acb(0, 1) * self._inner_gamma()).exp()
        return (self.inner_sign * a * above - b * q * below) / (self.inner_sign * a - b * q)

    def sides(self) -> tuple[Side, Side]:
        """xⱼ^N ∏(1 − 2Δxₖ + xⱼxₖ) = exp(iφ) ∏ −(1 − 2Δxⱼ + xⱼxₖ)."""
        twice, turn, length = 2 * ball(self.chain.delta), acb(0, ball(self.chain.twist)).exp(), self.sector.length
        left = Side([((0, 1, 0, 0), length)], [(1, 0, -twice, 1)])
        return left, Side([((turn, 0, 0, 0), 1), ((1, 0, 0, 0), length - 1)], [(-1, twice, 0, -1)])

    def are_admissible(self, phases: Sequence[acb]) -> bool:
        twice = 2 * ball(self.chain.delta)
        values = [x * (x * x - twice * x + 1) for x in phases] + [a - b for a, b in combinations(phases, 2)]
        return all(map(is_nonzero, values))

    def _shifts(self) -> tuple[acb, acb, int, acb]:
        """In the variable v of Q and T: the q and d with f₊ = f(qv + d), the zero of ω, and k."""
        turn = acb(0, -ball(self._twist) / 2).exp()
        if self.is_isotropic:
            return acb(1), acb(0, 0.5), 0, turn
        angle = acb(0, 1) * self.gamma()
        return angle.exp(), acb(0), 1, turn * (angle * (2 * self.sector.magnons - self.sector.length) / 2).exp()

    def _inner_gamma(self) -> acb:
        return self.gamma() - (arb.pi() if self.sign != self.inner_sign else 0)

    @cached_property
    def _epsilon(self) -> fmpq:
        """A power of two near |2 sin(γ/2)|. Any would do, and this one keeps the roots y near 1."""
        return fmpq(2) ** min(0, round(log2(2 * self._anisotropy) / 2))

    def _tops(self) -> Callable[[int], Number]:
        """n ↦ sin((nγ − φ)/2), up to one constant. For φ = 0 or π, Chebyshev's recurrence makes it rational."""
        if self._half_turns is None:
            gamma = acb(0) if self.is_isotropic else self._inner_gamma()
            return cache(lambda n: ((n * gamma - ball(self._inner_twist)) / 2).sin())
        return self._chebyshev(self.sector.length % 2, self._half_turns == 1, self.inner_sign)

    def _chebyshev(self, parity: int, even: bool, sign: int) -> Callable[[int], Number]:
        """n ↦ cos(nγ/2) if `even`, or else sin(nγ/2), up to one constant, for the n of this parity and sign·Δ."""
        delta, one = sign * self.number(self.chain.delta), self.number(1)
        values = {1: one, -1: one if even else -one} if parity else {0: one * int(even), 2: delta if even else one}
        for n in range(max(values) + 2, 3 * self.sector.length + 1, 2):  # `exact_kernels` reaches N + 2M
            values[n] = 2 * delta * values[n - 2] - values[n - 4]
        return lambda n: values[abs(n)] * (1 if even or n >= 0 else -1)

    def _brackets(self) -> Callable[[int, int], Poly]:
        if self.is_isotropic:
            return self._isotropic_bracket
        top, offset = self._tops(), 2 * self.sector.magnons - self.sector.length
        return lambda a, b: self._expanded(a, b, lambda difference: top(2 * difference + offset))

    def _squares(self) -> Callable[[int, int], Poly]:
        cosine = self._chebyshev(0, True, self.inner_sign)
        power = self.polynomial([1 / self._epsilon, 1]) ** (self.resonance or 0)
        return lambda a, b: power * self._expanded(a, b, lambda difference: cosine(2 * difference))

    def _expanded(self, a: int, b: int, weight: Callable[[int], Number]) -> Poly:
        """The bilinear map that takes z^i and z^j to weight(i − j)·z^(i+j), at y^a and y^b."""
        coefficients = [self.number(0)] * (a + b + 1)
        for i in range(a + 1):
            for j in range(b + 1):
                coefficients[i + j] += weight(i - j) * ((-1) ** (a + b - i - j) * comb(a, i) * comb(b, j))
        return self.polynomial(coefficients)(self.polynomial([1, self._epsilon])) * self._epsilon ** -(a + b)

    def _isotropic_bracket(self, a: int, b: int) -> Poly:
        """Im exp(−iφ/2)·(y + i)^a·(y − i)^b."""
        if self._half_turns is None:
            sine, cosine = (ball(self._inner_twist) / 2).sin_cos()
        else:
            sine, cosine = self._half_turns, 1 - self._half_turns
        binomials = (fmpz_poly([1, 1]) ** a * fmpz_poly([1, -1]) ** b).coeffs()
        terms = [value * (-1) ** (k // 2) * (cosine if k % 2 else -sine) for k, value in enumerate(binomials)]
        return self.polynomial(terms[::-1])
