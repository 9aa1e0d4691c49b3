"""What the XXZ chains share: one identity between Q and P, whose coefficients are the system. See docs/chains.md.

Three variables occur. Momenta belong to the chain itself. λ, Q and T as users see them belong to the chain with
`sign`·Δ, which is above −1. The system is written in an inner variable y that belongs to `inner_sign`·Δ = |Δ|, since
the roots of a chain near Δ = −1 would otherwise all crowd in one place.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpz_mpoly_ctx

from bethecert.algebra.chains.chain import Chain, altered
from bethecert.algebra.chains.parameters import Parameter, ball, parts, plus
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import BallSystem, Rules, System
from bethecert.algebra.family.model import Eigenvalues, Model

Number = Any
"""An `fmpq` where the model is rational, and else an `acb` at the current precision."""
Poly = Any
"""An `fmpq_poly` or an `acb_poly`, in the same way."""

Multiply = Callable[[Any, Any], Any]
Factor = tuple[Number, Number, Number, Number]
"""(c, cⱼ, cₖ, cⱼₖ), for c + cⱼxⱼ + cₖxₖ + cⱼₖxⱼxₖ with x = exp(ip)."""

NEAR_EXPONENT = 3
NEAR, FAR = Fraction(1, 10**NEAR_EXPONENT), Fraction(1, 8)
"""Distances from a degenerate chain, and from su(2), at which the tracker has no trouble."""
NARROW_GAP = 1e-6

CUT = 2.0**-40
"""Branch cuts are moved by this much, since many roots lie exactly on the usual ones."""


class Side(NamedTuple):
    """A side of the Bethe equation of xⱼ: its `own` factors with their powers, and `shared` ones for each other xₖ."""

    own: list[tuple[Factor, int]]
    shared: list[Factor]


class Route(NamedTuple):
    """The chains `chain_at`(distance), from a `start` that is easy to solve down to `goal`.

    The solutions change on the scale of the distance until that is about `nearest`.
    """

    chain_at: Callable[[Fraction], Chain]
    start: Fraction
    goal: Fraction
    nearest: Fraction


class XXZ(Model):
    """A sector of an XXZ chain. Methods that return balls work at the current precision."""

    def __init__(self, sector: Sector) -> None:
        self.sector, self.chain = sector, sector.chain
        with ctx.workprec(1024):
            self.sign = -1 if self.chain.delta == -1 or ball(self.chain.delta) < -1 else 1
            self.inner_sign = -1 if ball(self.chain.delta) < 0 else 1
        self.is_isotropic = self.chain.delta in (1, -1)

    @property
    @abstractmethod
    def resonance(self) -> int | None:
        """The r for which P + z^r·Q solves the same identity as P, if there is one and no su(2)."""

    @property
    @abstractmethod
    def gap(self) -> float:
        """About how far the chain is from one whose identity loses a top coefficient in this sector. 0 if it is one."""

    @abstractmethod
    def detour(self) -> Route | None:
        """A route to this chain, if it is so near a degenerate one or su(2) that some of its roots are huge."""

    @abstractmethod
    def _brackets(self) -> Callable[[int, int], Poly]:
        """The left side of the identity for P = y^a and Q = y^b."""

    @abstractmethod
    def _squares(self) -> Callable[[int, int], Poly]:
        """z^r·(f₊g₋ + f₋g₊) for f = y^a and g = y^b, up to one constant."""

    @abstractmethod
    def pair(self) -> Poly:
        """The monic polynomial in y that vanishes at λ = ±i/2."""

    @abstractmethod
    def energy(self, q: acb_poly, t: acb_poly) -> arb:
        """The eigenvalue of the Hamiltonian, from Q and T."""

    @abstractmethod
    def exact_kernels(self) -> tuple[list[fmpq_poly], bool]:
        """Of a rational model: the polynomials K_b with c·T·Q = Σ q_b·K_b for a constant c, and whether c is 1."""

    @abstractmethod
    def exact_energy(self, q: Sequence[Any], t: Callable[[], Sequence[Any]], multiply: Multiply) -> tuple[Any, Any]:
        """Of a rational model: `energy` as a numerator and a denominator, in any ring that holds the coefficients of
        Q, and those of the quotient that `exact_kernels` give for T."""

    @abstractmethod
    def momentum(self, t: acb_poly) -> arb | None:
        """A ball around the integer k, if the chain has a momentum."""

    @abstractmethod
    def sides(self) -> tuple[Side, Side]:
        """The Bethe equations in the phases exp(ip), with denominators cleared."""

    @abstractmethod
    def are_admissible(self, phases: Sequence[acb]) -> bool:
        """True proves that the phases stand for distinct finite λ, none of which is ±i/2 or a trivial root."""

    @property
    def is_degenerate(self) -> bool:
        return self.gap == 0

    @property
    def reaches_past_equator(self) -> bool:
        return not self.highest_weight and self.resonance is None

    def system_names(self, physical: bool) -> tuple[str, ...]:
        """One system holds every state."""
        return ("wronskian",)

    def system(self, name: str) -> System:
        """The coefficients of y^0 to y^(N−1) in the identity. α stands where a resonant coefficient of P would."""
        return {"wronskian": self._system}[name]

    def bracket(self, a: int, b: int) -> list[tuple[int, int]]:
        return [(power, int(value.p)) for power, value in enumerate(self._su2_brackets(a, b).coeffs()) if value]

    def number(self, value: Parameter | int) -> Number:
        """A parameter as a Number."""
        if self.is_rational:
            assert isinstance(value, Fraction | int)
            return fmpq(*value.as_integer_ratio())
        return acb(ball(Fraction(value) if isinstance(value, int) else value))

    def polynomial(self, coefficients: Sequence[Number]) -> Poly:
        """A Poly, constant term first."""
        return (fmpq_poly if self.is_rational else acb_poly)(list(coefficients))

    def gamma(self) -> acb:
        """The γ with cos γ = sign·Δ: real, or positive imaginary."""
        delta = self.sign * ball(self.chain.delta)
        return acb(0, delta.acosh()) if delta > 1 else acb(delta.acos())

    def rapidity_scale(self) -> acb:
        """|γ|, unless that is zero."""
        return acb(1 if self.is_isotropic else abs(self.gamma()))

    def weights(self, rapidity: acb) -> tuple[acb, acb]:
        above, below = rapidity + acb(0, 0.5), rapidity - acb(0, 0.5)
        if self.is_isotropic:
            return self.sign * above, below
        gamma = self.gamma()
        return self.sign * (gamma * above).sinh(), (gamma * below).sinh()

    def momentum_of(self, phase: acb) -> acb:
        return logarithm(phase, arb(-CUT)) * acb(0, -1)

    def eigenvalues(self, q: acb_poly, zeros: Sequence[acb]) -> Eigenvalues:
        """From T, since those formulas hold with the pair too."""
        t = self.transfer(q)
        return Eigenvalues(self.energy(q, t) if self.sector.magnons else arb(0), self.momentum(t), t)

    def energy_of(self, phases: Sequence[acb]) -> arb:
        """Σ (cos p − Δ), for a state with these phases exp(ip)."""
        return sum(((x + 1 / x).real / 2 - ball(self.chain.delta) for x in phases), arb(0))

    def outer(self, inner: Sequence[acb]) -> acb_poly:
        scale, shift = map(acb, self.outer_variable())
        return _substituted(inner, 1 / scale, -shift / scale)

    def inner(self, outer: Sequence[acb]) -> acb_poly:
        """The inverse of `outer`."""
        return _substituted(outer, *map(acb, self.outer_variable()))

    def stretch(self) -> arb:
        """The factor that makes y a smooth function of the parameters."""
        return arb(1)

    def perturbed(self, step: Fraction) -> Chain:
        """The chain on which a degenerate one is solved. Its energies differ by at most N·step/2."""
        return self._with_field_moved(step) if self.is_isotropic else self._with_delta_moved(step)

    def split(self, step: Fraction) -> Chain | None:
        """A chain `step` away with a system of the same shape, in which special solutions tend to be ordinary."""
        if self.highest_weight or self.is_degenerate:
            return None
        if self.resonance is not None:
            return self._with_delta_moved(step)
        if self.chain.open:
            return self._with_field_moved(step)
        return altered(self.chain, twist=plus(self.chain.twist, step))

    @property
    def _anisotropy(self) -> float:
        """||Δ| − 1|."""
        return abs(float(plus(self.chain.delta, -self.inner_sign)))

    def _with_delta_moved(self, step: Fraction) -> Chain:
        inward = self._anisotropy < 0.25 and float(plus(self.chain.delta, -self.inner_sign)) * self.inner_sign < 0
        # So the move crosses neither 0 nor ±1.
        return altered(self.chain, delta=plus(self.chain.delta, step * self.inner_sign * (-1 if inward else 1)))

    def _with_field_moved(self, step: Fraction) -> Chain:
        first, last = self.chain.fields
        outward = 1 if float(plus(first, *parts(last))) >= 0 else -1  # so the sum of the fields stays nonzero
        return altered(self.chain, fields=(plus(first, outward * step), last))

    @cached_property
    def _su2_brackets(self) -> Callable[[int, int], Poly]:
        return self._brackets()

    @cached_property
    def _system(self) -> System:
        sector, resonance = self.sector, self.resonance
        magnons, dual = sector.magnons, sector.dual_degree
        names = {f"q{power}": magnons - power for power in range(magnons)}
        for power in range(dual):
            if not (self.highest_weight and power == magnons):
                names["alpha" if power - magnons == resonance else f"p{power}"] = dual - power
        shape = ("wronskian", sector, magnons, tuple(names), tuple(names.values()))
        if not self.is_rational:
            return BallSystem(*shape, (), Rules(None, self.poles, counts_kinds=False), lambda: self._rows(list(names)))
        ring = fmpz_mpoly_ctx.get(tuple(names), "lex")
        equations = []
        for row in self._rows(list(names)):
            exponents = [tuple(map(monomial.count, range(len(names)))) for monomial in row]
            equations.append(ring.from_dict(dict(zip(exponents, _primitive(list(row.values())), strict=True))))
        rules = Rules(tuple(_primitive(self.pair().coeffs())), self.poles, counts_kinds=False)
        return System(*shape, tuple(equations), rules)

    def _rows(self, names: list[str]) -> list[dict[tuple[int, ...], Number]]:
        """The equations, as the coefficient of each monomial in the unknowns."""
        magnons, dual, resonance = self.sector.magnons, self.sector.dual_degree, self.resonance
        rows: list[dict[tuple[int, ...], Number]] = [{} for _ in range(self.sector.length)]

        def add(polynomial: Poly, *factors: str) -> None:
            monomial = tuple(sorted(names.index(name) for name in factors if name in names))  # the rest are 1
            for row, value in zip(rows, polynomial.coeffs(), strict=False):
                if not value == 0:  # noqa: SIM201 (for a ball, != would leave out one that only holds zero)
                    row[monomial] = row.get(monomial, 0) + value

        brackets = self._brackets()
        for a in range(dual + 1):
            if a - magnons == resonance:
                squares = self._squares()
                for b in range(magnons + 1):
                    for c in range(b + 1):
                        add(squares(b, c) * (1 + (c < b)), "alpha", f"q{b}", f"q{c}")
            elif not (self.highest_weight and a == magnons):
                for b in range(magnons + 1):
                    add(brackets(a, b), f"p{a}", f"q{b}")
        return rows


def _substituted(lower: Sequence[acb], scale: acb, shift: acb) -> acb_poly:
    """The monic multiple of f(scale·v + shift), where the monic f has these lower coefficients."""
    moved = acb_poly([*lower, 1])(acb_poly([shift, scale])).coeffs()
    return acb_poly([*(value / scale ** len(lower) for value in moved[:-1]), 1])


def _primitive(values: Sequence[fmpq]) -> list[int]:
    scale = lcm(*(int(value.q) for value in values))
    whole = [int((value * scale).p) for value in values]
    common = gcd(*whole)
    return [value // common for value in whole]


def logarithm(value: acb, lowest: arb) -> acb:
    """The logarithm with its imaginary part in [lowest, lowest + 2π), for a `lowest` in (−π, π)."""
    result = (-value).log() + acb(0, arb.pi()) if value.real.mid() < 0 else value.log()
    if result.imag.mid() < lowest.mid():
        return result + acb(0, 2 * arb.pi())
    return result - acb(0, 2 * arb.pi()) if result.imag.mid() >= (lowest + 2 * arb.pi()).mid() else result


def is_nonzero(value: acb) -> bool:
    """True proves it."""
    return bool(value.is_finite() and abs(value) > 0)
