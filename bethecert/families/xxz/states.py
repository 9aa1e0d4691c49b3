"""A state of an XXZ chain with real momenta, from its quantum numbers. See docs/chains.md."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise
from math import pi
from typing import Any

import numpy as np
from flint import acb, arb, arb_mat, ctx

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.parameters import Parameter, ball, parts, plus
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError, InputError, LimitError
from bethecert.describing.describe import Enclose, Ranked
from bethecert.describing.request import Request
from bethecert.families.xxz.ground import GroundPhases, ground_numbers
from bethecert.families.xxz.limit_states import as_limit, eta
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.momenta import describe_free, describe_momenta, why_limit
from bethecert.homotopy.real_roots.counting_function import Counting, Reals
from bethecert.results import Solution, State, Status
from bethecert.running.limits import LONGEST_REAL
from bethecert.running.progress import progress_bar
from bethecert.running.run import Run
from bethecert.states.refining import Refining
from bethecert.verify.momentum_cube import MomentumCube, MomentumEquations

_ADMISSIBLE_BITS = 256


class _RealMomenta(Refining):
    """The proved angles θ = π − p with these quantum numbers. The constructor raises IncompleteError otherwise."""

    def __init__(self, sector: Sector, numbers: Sequence[Fraction], start: Reals | None = None) -> None:
        counting, self.equations = _counting(sector), MomentumEquations(sector, numbers)
        try:
            with np.errstate(all="ignore"):
                angles = counting.solve(np.array(numbers, float)) if start is None else start
                values, slopes = counting.linearised(angles)
                inverse = np.linalg.inv(slopes).astype(np.float64)
        except np.linalg.LinAlgError:
            values = np.full(len(numbers), np.nan)
        if not np.allclose(values, np.pi * np.array(numbers, float), rtol=0, atol=1e-7):
            raise IncompleteError("no state with real momenta and these quantum numbers was found")
        self.start(angles, inverse, 96 + len(numbers) // 16 + 2 * sector.length.bit_length())

    def make_cube(self) -> MomentumCube:
        return MomentumCube(self.equations, self.point, self.inverse)

    def residual(self) -> arb_mat:
        return self.equations.residual(self.point)

    def jacobian(self) -> arb_mat:
        return self.equations.jacobian(self.point)

    def phases(self, bits: int) -> list[acb]:
        """exp(ip) for each root."""
        return [-acb(0, -angle).exp() for angle in self.enclose(bits)]


def real_state(
    length: int, chain: Chain, numbers: Sequence[Fraction] | None, request: Request, run: Run, no_limit: bool
) -> State:
    """The state with these ascending quantum numbers, or with None the ground state."""
    if not _has_real_states(chain):
        scope = "rings with delta > -1, and free ends with -1 < delta <= 1"
        raise InputError(f"single states are found on {scope}; for the {chain}, use solve with --lowest")
    if length > LONGEST_REAL and not no_limit:
        work = f"this state needs up to {length // 2:,} roots, and the limit is {LONGEST_REAL} sites"
        raise LimitError(f"{work}; --no-limit (no_limit=True) lifts it")
    chosen = ground_numbers(length, chain) if numbers is None else _checked(length, chain, numbers)
    sector = Sector(length, len(chosen), chain)
    try:
        with progress_bar("refining the roots", None, run.progress):
            solution, status = _described(sector, chosen, request)
    except IncompleteError as error:
        if numbers is not None:
            raise _refusal(sector, numbers, error) from None
        with progress_bar("following the twist", None, run.progress):
            phases, status = GroundPhases(sector, chosen), "proved"
            solution = describe_momenta(sector, phases, phases, _momentum(sector, chosen), request).solution
    fields: dict[str, Any] = vars(solution) | {"quantum_numbers": tuple(map(str, chosen))}
    return State(**fields, status=status, method="logarithmic")


def _described(sector: Sector, numbers: Sequence[Fraction], request: Request) -> tuple[Solution, Status]:
    """A state with a root at infinity is given as its limit, from a chain beside this one."""
    model = xxz_model(sector)
    if sector.chain.delta == 0 and _has_exact_string(sector, numbers):
        phases, momentum = partial(_free_phases, sector, numbers), _momentum(sector, numbers)
        momentum = momentum and momentum % sector.length
        return describe_free(sector, phases, momentum, why_limit(sector, phases), request).solution, "numerical"
    beside = [] if model.is_isotropic else [replace(sector, chain=model.perturbed(eta(request.digits)))]
    for place in (sector, *beside):
        found, again = _free(place, numbers) if sector.chain.delta == 0 else _interacting(place, numbers)
        bits = _ADMISSIBLE_BITS + 4 * request.digits
        with ctx.workprec(bits + 64):
            if not xxz_model(place).are_admissible(found(bits)):
                continue
            energy = sum((phase.real - ball(place.chain.delta) for phase in found(bits)), arb(0))
        ranked = describe_momenta(place, found, again, _momentum(sector, numbers), request)
        if place is sector:
            return ranked.solution, "proved"
        return as_limit(sector, ranked, energy, "it has roots at infinity").solution, "numerical"
    raise IncompleteError("the solution found for these quantum numbers has equal, trivial or infinite roots")


def _interacting(sector: Sector, numbers: Sequence[Fraction], start: Reals | None = None) -> tuple[Enclose, Enclose]:
    """The phases, and the same from a function that pickles."""
    return _RealMomenta(sector, numbers, start).phases, partial(_phases, sector, numbers, start=start)


def _free(sector: Sector, numbers: Sequence[Fraction]) -> tuple[Enclose, Enclose]:
    """As `_interacting`, for the free fermions of Δ = 0, on that chain or one η away.

    There arg D is ±π wherever D < 0, so the same momenta have other quantum numbers.
    """
    if sector.chain.delta == 0:
        return (partial(_free_phases, sector, numbers),) * 2
    with ctx.workprec(_ADMISSIBLE_BITS):
        angles = [ball(angle) for angle in _free_angles(sector, numbers)]
        rests = MomentumEquations(sector, numbers).by_arguments(angles)
    shifted = [number + round(float(rest) / pi) for number, rest in zip(numbers, rests, strict=True)]
    return _interacting(sector, shifted, np.array(list(map(float, angles))))


def _free_angles(sector: Sector, numbers: Sequence[Fraction]) -> list[Parameter]:
    """The exact θ at Δ = 0."""
    length, (rational, multiple) = sector.length, parts(sector.chain.twist)
    if sector.chain.open:
        return [plus(Fraction(0), multiple=number / (length + 1)) for number in numbers]
    return [plus(-rational / length, multiple=(2 * number - multiple) / length) for number in numbers]


def _has_exact_string(sector: Sector, numbers: Sequence[Fraction]) -> bool:
    """Whether two free momenta add up to π. No state of a chain beside this one need then tend to theirs."""
    angles = map(parts, _free_angles(sector, numbers))
    return any(not rational and (a + b) % 2 == 1 for (rational, a), (_, b) in combinations(angles, 2))


def _free_phases(sector: Sector, numbers: Sequence[Fraction], bits: int) -> list[acb]:
    with ctx.workprec(bits + 32):
        return [-acb(0, -ball(angle)).exp() for angle in _free_angles(sector, numbers)]


def real_state_with(sector: Sector, numbers: Sequence[Fraction]) -> tuple[Enclose, Callable[[Request], Ranked]] | None:
    """The phases and the description of the regular state with these ascending quantum numbers, if one is proved."""
    if not _has_real_states(sector.chain):
        return None
    try:
        found = _RealMomenta(sector, numbers)
    except IncompleteError:
        return None
    with ctx.workprec(_ADMISSIBLE_BITS + 64):
        if not xxz_model(sector).are_admissible(found.phases(_ADMISSIBLE_BITS)):
            return None
    again = partial(_phases, sector, numbers)
    return found.phases, partial(describe_momenta, sector, found.phases, again, _momentum(sector, numbers))


def _has_real_states(chain: Chain) -> bool:
    with ctx.workprec(256):
        delta = ball(chain.delta)
        return bool(delta > -1) and not any(chain.fields) and not (chain.open and delta > 1)


def _phases(sector: Sector, numbers: Sequence[Fraction], bits: int, start: Reals | None = None) -> list[acb]:
    """From a proof of its own, so that a result does not hold on to large matrices."""
    return _RealMomenta(sector, numbers, start).phases(bits)


def _momentum(sector: Sector, numbers: Sequence[Fraction]) -> int | None:
    """The sum of the equations gives Σp."""
    return None if sector.chain.open else int(Fraction(sector.length * len(numbers), 2) - sum(numbers))


def _counting(sector: Sector) -> Counting:
    return Counting(sector.length, float(sector.chain.delta), float(sector.chain.twist), sector.chain.open)


def _checked(length: int, chain: Chain, numbers: Sequence[Fraction]) -> Sequence[Fraction]:
    magnons = len(numbers)
    if 2 * magnons > length:
        raise InputError(f"{magnons} quantum numbers are too many: on {length} sites they name at most {length // 2}")
    offset = Fraction(0 if chain.open else (length - magnons - 1) % 2, 2)
    kind = "positive integers" if chain.open else "halves of odd integers" if offset else "integers"
    for number in numbers:
        if (number - offset).denominator != 1 or (chain.open and number < 1):
            raise InputError(f"with N = {length} and M = {magnons} the quantum numbers are {kind}, and {number} is not")
    for low, high in pairwise(numbers):
        if low == high:
            raise InputError(f"the quantum number {low} is repeated, and they must differ; solve lists every state")
    sector = Sector(length, magnons, chain)
    # Whatever Δ is, each argument in the equations is at most π.
    widest = length + 1 if chain.delta == 0 and chain.open else 2 * length + 1 if chain.open else length + 0.5
    if outside := _outside(sector, numbers, _counting(sector).reach(magnons) if chain.delta == 1 else widest):
        raise InputError(f"{outside[0]} is out of range: in {sector} of this chain no real momentum has an I outside "
                         f"{outside[1]}")  # fmt: skip
    for low, high in combinations(numbers, 2) if chain.delta == 0 else ():
        if (high - low) % length == 0:
            raise InputError(f"at delta = 0 the quantum numbers {low} and {high} name the same momentum")
    return numbers


def _refusal(sector: Sector, numbers: Sequence[Fraction], error: IncompleteError) -> Exception:
    """A failed search proves nothing, even past the numbers of roots at infinity."""
    if outside := _outside(sector, numbers, _counting(sector).reach(sector.magnons)):
        return InputError(
            f"no state was found with the quantum number {outside[0]}: in {sector} of this chain the search can miss "
            f"a state outside {outside[1]}, if there is one; solve lists every state"
        )
    return IncompleteError(f"{error}; its roots may form a string, and solve lists every state")


def _outside(sector: Sector, numbers: Sequence[Fraction], reach: float) -> tuple[Fraction, str] | None:
    """The first number that is not within `reach` of φ/2π, and that range as text."""
    with ctx.workprec(_ADMISSIBLE_BITS):
        centre = ball(sector.chain.twist) / (2 * arb.pi())
        beyond = [number for number in numbers if not abs(ball(number) - centre) < reach]
    bounds = f"{0 if sector.chain.open else float(centre) - reach:.6g} < I < {float(centre) + reach:.6g}"
    return (beyond[0], bounds) if beyond else None
