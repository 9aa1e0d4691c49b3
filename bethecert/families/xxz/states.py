"""A state of an XXZ chain with real momenta, from its quantum numbers. See docs/chains.md."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise
from math import pi

import numpy as np
from flint import acb, arb, ctx

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.parameters import Parameter, ball, parts, plus
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError, InputError
from bethecert.algebra.labels.takahashi import Numbered
from bethecert.describing.describe import Enclose
from bethecert.describing.request import Request
from bethecert.families.xxz.counting_function import AngleCounting
from bethecert.families.xxz.ground import GroundPhases, ground_numbers
from bethecert.families.xxz.limit_states import as_limit, eta
from bethecert.families.xxz.logarithmic import AngleEquations
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.momenta import describe_momenta, why_limit
from bethecert.homotopy.real_roots.logarithmic import Reals
from bethecert.judging.model import Candidate
from bethecert.results import Solution, Status
from bethecert.running.progress import progress_bar
from bethecert.running.run import Run
from bethecert.states.real_roots import RealRoots, check_length

_ADMISSIBLE_BITS = 256


def counting_function(sector: Sector) -> AngleCounting:
    return AngleCounting(sector.length, float(sector.chain.delta), float(sector.chain.twist), sector.chain.open)


equations = AngleEquations


def quantum_numbers(length: int, chain: Chain, given: Sequence[Fraction] | None, no_limit: bool) -> Sequence[Fraction]:
    if not _has_real_states(chain):
        scope = "rings with delta > -1, and free ends with -1 < delta <= 1"
        raise InputError(f"single states are found on {scope}; for the {chain}, use solve with --lowest")
    check_length(length, no_limit)
    return ground_numbers(length, chain) if given is None else _checked(length, chain, given)


def real_state(
    sector: Sector, numbers: Sequence[Fraction], is_ground: bool, request: Request, run: Run
) -> tuple[Solution, Status]:
    """The ground state is found even if its roots are not all real."""
    try:
        with progress_bar("refining the roots", None, run.progress):
            return _described(sector, numbers, request)
    except IncompleteError as error:
        if not is_ground:
            raise _refusal(sector, numbers, error) from None
    with progress_bar("following the twist", None, run.progress):
        phases = GroundPhases(sector, numbers)
        return describe_momenta(sector, phases, phases, _momentum(sector, numbers), request).solution, "proved"


def labelled_state(
    length: int, tableau: str | None, strings: Sequence[Numbered], request: Request, run: Run, no_limit: bool
) -> tuple[Solution, Status]:
    raise InputError("tableaux and strings name states of the paper's chain alone: use solve for this one")


def real_unknowns(sector: Sector, roots: Sequence[acb]) -> tuple[Reals, Fraction] | None:
    weights = (sector.model.weights(sector.model.rapidity(root)) for root in roots)
    phases = [(above / below).mid() for above, below in weights]
    if not (phases and _has_real_states(sector.chain) and all(abs(abs(phase) - 1) < 1e-3 for phase in phases)):
        return None
    angles = np.array([float((-1 / phase).mid().arg()) for phase in phases])
    return np.abs(angles) if sector.chain.open else angles, _offset(sector)


def real_candidates(sector: Sector, numbers: Sequence[Fraction]) -> list[Candidate]:
    model, (found, again) = xxz_model(sector), _interacting(sector, numbers)
    with ctx.workprec(_ADMISSIBLE_BITS + 64):
        if not model.are_admissible(found(_ADMISSIBLE_BITS)):
            return []
    zeros = [model.inner_root(phase, acb(1)) for phase in found(ctx.prec)]
    described = partial(describe_momenta, sector, found, again, _momentum(sector, numbers))
    return [Candidate("regular", zeros, described, listed=False)]


def _described(sector: Sector, numbers: Sequence[Fraction], request: Request) -> tuple[Solution, Status]:
    """A state with a root at infinity is given as its limit, from a chain beside this one."""
    model = xxz_model(sector)
    if sector.chain.delta == 0 and _has_exact_string(sector, numbers):
        phases, momentum = partial(_free_phases, sector, numbers), _momentum(sector, numbers)
        note = why_limit(sector, phases)
        return describe_momenta(sector, phases, phases, momentum, request, note).solution, "numerical"
    beside = [] if model.is_isotropic else [replace(sector, chain=model.perturbed(eta(request.digits)))]
    for place in (sector, *beside):
        found, again = _free(place, numbers) if sector.chain.delta == 0 else _interacting(place, numbers)
        bits = _ADMISSIBLE_BITS + 4 * request.digits
        with ctx.workprec(bits + 64):
            if not xxz_model(place).are_admissible(found(bits)):
                continue
            energy = xxz_model(place).energy_of(found(bits))
        ranked = describe_momenta(place, found, again, _momentum(sector, numbers), request)
        if place is sector:
            return ranked.solution, "proved"
        return as_limit(sector, ranked, energy, "it has roots at infinity").solution, "numerical"
    raise IncompleteError("the solution found for these quantum numbers has equal, trivial or infinite roots")


def _interacting(sector: Sector, numbers: Sequence[Fraction], start: Reals | None = None) -> tuple[Enclose, Enclose]:
    """The phases, and the same from a proof of its own, so that a result does not hold on to large matrices."""
    found = RealRoots(sector, numbers, start)
    return partial(_phases, found), partial(_phases, copy(found))


def _phases(found: RealRoots, bits: int) -> list[acb]:
    """exp(ip), from the angles θ = π − p."""
    return [-acb(0, -angle).exp() for angle in found.enclose(bits)]


def _free(sector: Sector, numbers: Sequence[Fraction]) -> tuple[Enclose, Enclose]:
    """As `_interacting`, for the free fermions of Δ = 0, on that chain or one η away.

    There arg D is ±π wherever D < 0, so the same momenta have other quantum numbers.
    """
    if sector.chain.delta == 0:
        return (partial(_free_phases, sector, numbers),) * 2
    with ctx.workprec(_ADMISSIBLE_BITS):
        angles = [ball(angle) for angle in _free_angles(sector, numbers)]
        rests = AngleEquations(sector, numbers).values(angles)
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


def _has_real_states(chain: Chain) -> bool:
    with ctx.workprec(256):
        delta = ball(chain.delta)
        return bool(delta > -1) and not any(chain.fields) and not (chain.open and delta > 1)


def _momentum(sector: Sector, numbers: Sequence[Fraction]) -> int | None:
    """The sum of the equations gives Σp."""
    return None if sector.chain.open else int(Fraction(sector.length * len(numbers), 2) - sum(numbers))


def _offset(sector: Sector) -> Fraction:
    """What the quantum numbers are modulo 1."""
    return Fraction(0 if sector.chain.open else (sector.length - sector.magnons - 1) % 2, 2)


def _checked(length: int, chain: Chain, numbers: Sequence[Fraction]) -> Sequence[Fraction]:
    magnons = len(numbers)
    if 2 * magnons > length:
        raise InputError(f"{magnons} quantum numbers are too many: on {length} sites they name at most {length // 2}")
    sector = Sector(length, magnons, chain)
    offset = _offset(sector)
    kind = "positive integers" if chain.open else "halves of odd integers" if offset else "integers"
    for number in numbers:
        if (number - offset).denominator != 1 or (chain.open and number < 1):
            raise InputError(f"with N = {length} and M = {magnons} the quantum numbers are {kind}, and {number} is not")
    for low, high in pairwise(numbers):
        if low == high:
            raise InputError(f"the quantum number {low} is repeated, and they must differ; solve lists every state")
    # Whatever Δ is, each argument in the equations is at most π.
    widest = length + 1 if chain.delta == 0 and chain.open else 2 * length + 1 if chain.open else length + 0.5
    reach = counting_function(sector).reach(magnons) if chain.delta == 1 else widest
    if outside := _outside(sector, numbers, reach):
        raise InputError(f"{outside[0]} is out of range: in {sector} of this chain no real momentum has an I outside "
                         f"{outside[1]}")  # fmt: skip
    for low, high in combinations(numbers, 2) if chain.delta == 0 else ():
        if (high - low) % length == 0:
            raise InputError(f"at delta = 0 the quantum numbers {low} and {high} name the same momentum")
    return numbers


def _refusal(sector: Sector, numbers: Sequence[Fraction], error: IncompleteError) -> Exception:
    """A failed search proves nothing, even past the numbers of roots at infinity."""
    if outside := _outside(sector, numbers, counting_function(sector).reach(sector.magnons)):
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
