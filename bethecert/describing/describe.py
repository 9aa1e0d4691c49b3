"""From an enclosure of Q to a Solution: roots, T, energy and momentum, all in ball arithmetic."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from math import ceil, log10, prod
from typing import Any, NamedTuple, TypeVar

import numpy as np
from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.conventions import POLES, from_u
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.labels.tableau import rigged_configuration
from bethecert.describing.decimals import ZERO_MARGIN, TooWide, floor_lowered_by, to_decimal, to_text
from bethecert.describing.request import Request
from bethecert.describing.strings import string_deviation
from bethecert.describing.symmetry import Symmetry, symmetric_coefficients, symmetric_zeros
from bethecert.describing.transfer_polynomial import transfer
from bethecert.results import Kind, Pair, Solution
from bethecert.running.flint_lock import in_turn

ORDER_DIGITS, DEVIATION_DIGITS = 14, 3

Result = TypeVar("Result")
Coefficients = tuple[Pair, ...]

Enclose = Callable[[int], Sequence[acb]]
"""Given `bits`, returns the coefficients of u^0, u^1, ... in the monic polynomial of free roots, without the
leading 1, as balls with radii of about 2^−bits. That is Q(u), or Q(u)/(u²+1) for a singular solution."""


class Ranked(NamedTuple):
    """A solution with its place in the documented order. Keys within a sector have one length."""

    key: tuple[float, ...]
    solution: Solution

    @property
    def rough_roots(self) -> list[complex]:
        """The roots λ that the key ends in, whatever the solution's digits and convention."""
        return list(map(complex, self.key[3::2], self.key[4::2]))

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle of the Solution itself would compute its T.
        return _ranked, (self.key, vars(self.solution))


def _ranked(key: tuple[float, ...], fields: dict[str, Any]) -> Ranked:
    solution = object.__new__(Solution)
    vars(solution).update(fields)
    return Ranked(key, solution)


def describe(
    sector: Sector,
    kind: Kind | None,
    enclose: Enclose,
    request: Request,
    tableau: str | None = None,
    *,
    symmetry: Symmetry = Symmetry.NONE,
    lasting: bool = False,
) -> Ranked:
    """The solution with every number to the digits requested, asking `enclose` for bits until they suffice.

    A `symmetry` that the caller has proved saves bits, and does not change the result. If `enclose` is `lasting`,
    which means that it pickles and may be called at any later time, T waits until it is read.
    """
    if kind is None or not sector.chain.is_heisenberg:
        described: Ranked = sector.family.solutions.describe_xxz(  # type: ignore[attr-defined]
            sector, enclose, request, None if kind is None else kind != "regular"
        )
        return described
    symmetry = known_symmetry(kind, symmetry)
    waits = lasting and not request.needs_t
    later = partial(transfer_text, sector, kind, enclose, request.digits, symmetry) if waits else None

    def attempt(bits: int) -> Ranked:
        free = _free(sector, kind, enclose(bits), symmetry)
        zeros = symmetric_zeros(isolate_zeros(free, bits), symmetry)
        return from_zeros(sector, kind, free, zeros, request, tableau, symmetry, later)

    return with_enough_bits(sector, request, attempt, spare=6 * sector.magnons if waits else None)


def known_symmetry(kind: Kind, proved: int) -> Symmetry:
    """What the caller has proved, and that a physical solution is its own conjugate."""
    return Symmetry(proved if kind == "unphysical_singular" else proved | Symmetry.CONJUGATE).closed()


def with_enough_bits(
    sector: Sector, request: Request, attempt: Callable[[int], Result], spare: int | None = None
) -> Result:
    """Call `attempt` with ever more bits, at a precision to match, until it does not raise TooWide.

    The first call has `spare` bits to lose: by default, what T usually costs.
    """
    depth = _depth(sector)
    spare = 3 * sector.length if spare is None else spare
    bits = int(3.33 * (max(request.digits, ORDER_DIGITS) + ZERO_MARGIN)) + spare + 32
    most, step = 32 * (bits + 4 * depth), min(bits, 4 * depth)
    with floor_for(sector):
        while bits <= most:
            with ctx.workprec(bits + spare + 32):
                try:
                    return attempt(bits)
                except TooWide:
                    bits, step = bits + step, 2 * step
    raise IncompleteError(f"a solution of {sector} could not be written to {request.digits} digits")


def floor_for(sector: Sector) -> AbstractContextManager[None]:
    """Puts the floor for zeros and ties far below the deviations of strings, which shrink like N^−N."""
    return floor_lowered_by(_depth(sector))


def _depth(sector: Sector) -> int:
    return 40 + ceil(3 * sector.length * log10(sector.length))


def without_pair(coefficients: Sequence[acb]) -> list[acb]:
    """The lower coefficients of Q/(u²+1) from those of a monic Q that holds the pair."""
    quotient, _ = divmod(acb_poly([*coefficients, 1]), acb_poly([1, 0, 1]))
    return list(quotient.coeffs()[:-1])


def from_zeros(
    sector: Sector,
    kind: Kind,
    free: acb_poly,
    zeros: list[acb],
    request: Request,
    tableau: str | None,
    symmetry: Symmetry = Symmetry.NONE,
    later: Callable[[], Coefficients] | None = None,
) -> Ranked:
    """The solution whose free roots in u are `zeros`, the zeros of `free`. Raises TooWide.

    `later`, if given, computes the coefficients of T when they are read.
    """
    digits, paired, physical = request.digits, kind != "regular", kind != "unphysical_singular"
    full = _whole(kind, free)
    energy = _energy(zeros) - int(paired) if physical else None
    momentum = _momentum(sector.length, zeros, paired) if physical else None
    zeros = zeros + ([acb(0, -1), acb(0, 1)] if paired else [])
    keyed = sorted(((order_key(zero.real / 2), order_key(zero.imag / 2)), index) for index, zero in enumerate(zeros))
    zeros = [zeros[index] for _, index in keyed]
    deviation = None if tableau is None else deviation_text(zeros, [complex(*key) for key, _ in keyed], tableau)
    solution = Solution(
        length=sector.length,
        kind=kind,
        digits=digits,
        convention=request.convention,
        tableau=tableau,
        momentum=momentum,
        energy_text=None if energy is None else to_text(energy, digits),
        roots_text=tuple(root_text(zero, request) for zero in zeros),
        q_text=_in_lambda(full.coeffs(), digits, symmetry),
        t_text=later or _in_lambda(transfer(sector.length, full), digits, symmetry),  # type: ignore[arg-type]
        string_deviation_text=deviation,
    )
    head = (0.0, 0.0, 0.0) if energy is None or momentum is None else (-1.0, order_key(energy), float(momentum))
    return Ranked((*head, *(part for root, _ in keyed for part in root)), solution)


@in_turn
def transfer_text(sector: Sector, kind: Kind, enclose: Enclose, digits: int, symmetry: Symmetry) -> Coefficients:
    """The coefficients of T(λ) alone."""

    def attempt(bits: int) -> Coefficients:
        free = _free(sector, kind, enclose(bits), symmetry)
        return _in_lambda(transfer(sector.length, _whole(kind, free)), digits, symmetry)

    return with_enough_bits(sector, Request(digits), attempt, spare=5 * sector.length // 4)


def sums_to_zero(sector: Sector, kind: Kind) -> bool:
    """Whether the roots must add up to zero. For M = N/2 that is the Wronskian system's equation of weight 1."""
    return kind != "unphysical_singular" and 2 * sector.magnons == sector.length


def _free(sector: Sector, kind: Kind, lower: Sequence[acb], symmetry: Symmetry) -> acb_poly:
    if lower and sums_to_zero(sector, kind) and lower[-1].contains(0):
        lower = [*lower[:-1], acb(0)]
    return acb_poly(symmetric_coefficients([*lower, acb(1)], symmetry))


def _whole(kind: Kind, free: acb_poly) -> acb_poly:
    return free if kind == "regular" else free * acb_poly([1, 0, 1])


def deviation_text(zeros: Sequence[acb], guide: Sequence[complex], tableau: str) -> str:
    """How far the roots in u, whose λ are about `guide`, are from the tableau's strings. Raises TooWide."""
    lengths = [string.length for string in rigged_configuration(tableau)]
    return to_text(string_deviation([zero / 2 for zero in zeros], guide, lengths), DEVIATION_DIGITS)


def root_text(zero: acb, request: Request) -> Pair:
    """A root u in the convention requested. Raises TooWide."""
    if request.convention in POLES and zero in (acb(0, 1), acb(0, -1)):
        return POLES[request.convention][zero.imag < 0]
    value = from_u(zero, request.convention)
    if request.convention == "momenta" and zero.imag.is_zero():
        value = acb(value.real)
    return pair_text(value, request.digits)


def order_key(value: arb) -> float:
    """The number as the order of solutions sees it."""
    return float(to_decimal(value, ORDER_DIGITS))


def pair_text(value: acb, digits: int) -> Pair:
    """The real and imaginary parts as decimals."""
    return to_text(value.real, digits), to_text(value.imag, digits)


def _in_lambda(coefficients: Sequence[acb], digits: int, symmetry: Symmetry) -> Coefficients:
    """The coefficients of 2^−d f(2λ), where f has degree d."""
    values = enumerate(symmetric_coefficients(coefficients, symmetry), 1 - len(coefficients))
    return tuple(pair_text(value * arb((1, power)), digits) for power, value in values)


def isolate_zeros(monic: acb_poly, bits: int) -> list[acb]:
    """Disjoint balls with one zero each. Raises TooWide if the coefficients do not determine them."""
    degree = monic.degree()
    slope, middle = monic.derivative(), acb_poly([value.mid() for value in monic.coeffs()])
    with np.errstate(all="ignore"):
        guesses = np.roots([complex(value) for value in reversed(middle.coeffs())])
    zeros = []
    for guess in guesses.tolist():
        zero = acb(guess)
        for _ in range((bits // 20).bit_length()):
            zero = (zero - middle(zero) / slope(zero).mid()).mid()
        # Some zero lies within degree·|f/f′| of any point.
        reach = arb(0, (degree * abs(monic(zero) / slope(zero))).upper())
        zeros.append(zero + acb(reach, reach))
    accurate = all(zero.rad() < arb((1, -bits // 2)) for zero in zeros)
    if accurate and not any(zeros[i].overlaps(zeros[j]) for i in range(degree) for j in range(i)):
        return zeros
    try:
        return list(monic.roots(tol=arb((1, -bits // 2)), maxprec=4 * bits))
    except ValueError as error:
        raise TooWide from error


def _energy(zeros: Sequence[acb]) -> arb:
    """−2 Σ 1/(u² + 1)."""
    return -2 * sum(((1 / (zero * zero + 1)).real for zero in zeros), arb(0))


def _momentum(length: int, zeros: Sequence[acb], paired: bool) -> int:
    """The k with exp(2πik/N) = ∏(u+i)/(u−i) over the zeros, times −1 for the pair."""
    unit = acb(0, 1)
    factors = [acb(-1 if paired else 1), *((zero + unit) / (zero - unit) for zero in zeros)]
    while len(factors) > 1:  # as a tree, since a running product of complex balls loses up to half a bit a factor
        factors = [prod(factors[start : start + 2]) for start in range(0, len(factors), 2)]
    phase = factors[0]
    if not phase.is_finite():
        raise TooWide
    nearest = round(float(np.angle(complex(phase))) * length / (2 * np.pi))
    if not abs(phase - (acb(2 * nearest) / length).exp_pi_i()) < arb(1) / length:
        raise TooWide
    return nearest % length
