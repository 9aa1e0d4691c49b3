"""From an enclosure of Q to a Solution, in ball arithmetic. The sector's model supplies the formulas."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from math import ceil, log10
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.conventions import PAIR, POLES, from_rapidity
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.algebra.labels.tableau import rigged_configuration
from bethecert.describing.decimals import ZERO_MARGIN, TooWide, floor_lowered_by, to_decimal, to_text
from bethecert.describing.request import Request
from bethecert.describing.strings import string_deviation
from bethecert.describing.symmetry import Symmetry, symmetric_coefficients, symmetric_zeros
from bethecert.describing.zeros import Shape, free_part, free_zeros, isolate_zeros, shape_of
from bethecert.results import Kind, Pair, Solution
from bethecert.running.flint_lock import in_turn

ORDER_DIGITS, DEVIATION_DIGITS = 14, 3

_LEAST_DEPTH = 40

Result = TypeVar("Result")
Coefficients = tuple[Pair, ...]
Dyadics = tuple[tuple[tuple[int, int], tuple[int, int]], ...]
"""Complex numbers that pickle: a mantissa and an exponent for each part."""

Enclose = Callable[[int], Sequence[acb]]
"""Given `bits`, returns the coefficients of the monic Q in the system's variable, from the constant term and without
the leading 1, as balls with radii of about 2^−bits. A solution that is proved singular may leave out the pair."""


class Root(NamedTuple):
    """A root's place in the order of roots, its text, and its λ."""

    key: tuple[float, float]
    text: Pair
    rapidity: acb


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
    shape: Shape | None = None,
) -> Ranked:
    """The solution with every number to the digits requested, asking `enclose` for bits until they suffice.

    A `kind` is proved, and says that the roots are distinct unless a `shape` is given. With None, it is read off Q.
    A `symmetry` that the caller has proved saves bits, and does not change the result. If `enclose` is `lasting`,
    which means that it pickles and may be called at any later time, T may wait until it is read.
    """
    model, family, doubts = sector.model, sector.family.solutions, dict[str, Any]()
    if kind is None:
        shape = shape or shape_of(model, enclose)
        kind = shape.kind
        if kind != "regular":
            doubts = {"kind_status": "numerical", "note": "two roots coincide" if kind == "limit" else None}
    symmetry = family.known_symmetry(kind, symmetry)
    waits = lasting and not request.needs_t
    later = partial(transfer_text, sector, kind, enclose, request.digits, symmetry) if waits else None

    def attempt(bits: int) -> Ranked:
        q = _pinned(sector, kind, enclose(bits), symmetry)
        if shape is None:
            zeros = isolate_zeros(free_part(model, q, kind != "regular" and q.degree() == sector.magnons), bits)
        else:
            zeros = free_zeros(model, q, shape, bits)
        return from_zeros(
            sector, kind, q, symmetric_zeros(zeros, symmetry), request, tableau, symmetry, later, **doubts
        )

    return with_enough_bits(sector, request, attempt, family.spare_bits(sector, not waits))


def from_zeros(
    sector: Sector,
    kind: Kind,
    q: acb_poly,
    zeros: Sequence[acb],
    request: Request,
    tableau: str | None = None,
    symmetry: Symmetry = Symmetry.NONE,
    later: Callable[[], Coefficients] | None = None,
    **fields: Any,
) -> Ranked:
    """The solution with this Q, as an Enclose gives it, whose roots are `zeros` and the pair. Raises TooWide.

    `later`, if given, computes the coefficients of T when they are read.
    """
    model, digits, lower = sector.model, request.digits, _whole(sector, q)
    outer, poles = model.outer(lower), len(model.poles())
    energy, momentum, t = (None, None, None) if kind == "unphysical_singular" else model.eigenvalues(outer, zeros)
    if t is None and later is None:
        t = model.transfer(outer)
    rapidities = [*map(model.rapidity, zeros), *map(acb, PAIR[:poles] * ((sector.magnons - len(zeros)) // poles))]
    return assemble(
        sector,
        request,
        in_order(sector, [written(sector, rapidity, request) for rapidity in rapidities]),
        energy,
        _integer(momentum),
        tableau,
        kind=kind,
        q_text=coefficients_text(outer, digits, symmetry),
        t_text=later if t is None else coefficients_text(t, digits, symmetry),
        inner_q=sector.family.solutions.inner_q(lower),
        **fields,
    )


def assemble(
    sector: Sector,
    request: Request,
    roots: Sequence[Root],
    energy: arb | None,
    momentum: int | None,
    tableau: str | None = None,
    **fields: Any,
) -> Ranked:
    """The Solution with these further fields, and its key. Each level of `roots` is `in_order`. Raises TooWide."""
    guide = [complex(*root.key) for root in roots]
    solution = Solution(
        length=sector.length,
        chain=sector.chain,
        digits=request.digits,
        convention=request.convention,
        tableau=tableau,
        momentum=momentum,
        energy_text=None if energy is None else to_text(energy, request.digits),
        roots_text=tuple(root.text for root in roots),
        string_deviation_text=None if tableau is None else deviation_text([r.rapidity for r in roots], guide, tableau),
        **fields,
    )
    head = (0.0, 0.0, 0.0) if energy is None else (-1.0, order_key(energy), float(momentum or 0))
    return Ranked((*head, *(part for root in roots for part in root.key)), solution)


@in_turn
def transfer_text(sector: Sector, kind: Kind, enclose: Enclose, digits: int, symmetry: Symmetry) -> Coefficients:
    """The coefficients of T alone."""

    def attempt(bits: int) -> Coefficients:
        q = sector.model.outer(_whole(sector, _pinned(sector, kind, enclose(bits), symmetry)))
        return coefficients_text(sector.model.transfer(q), digits, symmetry)

    return with_enough_bits(sector, Request(digits), attempt, spare=5 * sector.length // 4)


def with_enough_bits(
    sector: Sector, request: Request, attempt: Callable[[int], Result], spare: int | None = None, strings: bool = True
) -> Result:
    """Call `attempt` with ever more bits, at a precision to match, until it does not raise TooWide.

    The first call has `spare` bits to lose: by default, what a description with T usually costs. A state with no
    tight `strings` needs no more than those, and its zeros are examined less deeply.
    """
    depth = _depth(sector)
    spare = sector.family.solutions.spare_bits(sector, True) if spare is None else spare
    bits = int(3.33 * (max(request.digits, ORDER_DIGITS) + ZERO_MARGIN)) + spare + 32
    most, step = 32 * (bits + 4 * depth), min(bits, 4 * depth)
    with floor_lowered_by(depth if strings else _LEAST_DEPTH):
        while bits <= most:
            with ctx.workprec(bits + (spare if strings else 32) + 32):
                try:
                    return attempt(bits)
                except TooWide:
                    bits, step = bits + step, 2 * step
    raise IncompleteError(f"a solution of {sector} could not be written to {request.digits} digits")


def floor_for(sector: Sector) -> AbstractContextManager[None]:
    """Puts the floor for zeros and ties far below the deviations of strings, which shrink like N^−N."""
    return floor_lowered_by(_depth(sector))


def written(sector: Sector, rapidity: acb, request: Request) -> Root:
    """The root with this λ. Raises TooWide."""
    return Root((order_key(rapidity.real), order_key(rapidity.imag)), root_text(sector, rapidity, request), rapidity)


def in_order(sector: Sector, roots: Sequence[Root]) -> list[Root]:
    """The roots of one level, by Re λ and then by Im λ."""
    return sorted(roots, key=itemgetter(0, 1) if sector.family.solutions.TIES_BY_TEXT else itemgetter(0))


def root_text(sector: Sector, rapidity: acb, request: Request) -> Pair:
    """A root λ in the convention requested. Raises TooWide."""
    if request.convention in POLES and rapidity in PAIR:
        return POLES[request.convention][rapidity.imag < 0]
    value = from_rapidity(sector, rapidity, request.convention)
    if request.convention == "momenta" and rapidity.imag.is_zero():
        value = acb(value.real)
    return pair_text(value, request.digits)


def deviation_text(rapidities: Sequence[acb], guide: Sequence[complex], tableau: str) -> str:
    """How far the roots, which are about `guide`, are from the tableau's strings. Raises TooWide."""
    lengths = [string.length for string in rigged_configuration(tableau)]
    return to_text(string_deviation(rapidities, guide, lengths), DEVIATION_DIGITS)


def coefficients_text(polynomial: acb_poly, digits: int, symmetry: Symmetry = Symmetry.NONE) -> Coefficients:
    """Without vanishing top ones, since whether those are there at all would depend on the precision."""
    texts = [pair_text(value, digits) for value in symmetric_coefficients(polynomial.coeffs(), symmetry)]
    while texts and texts[-1] == ("0", "0"):
        texts.pop()
    return tuple(texts or [("0", "0")])


def order_key(value: arb) -> float:
    """The number as the order of solutions sees it."""
    return float(to_decimal(value, ORDER_DIGITS))


def pair_text(value: acb, digits: int) -> Pair:
    """The real and imaginary parts as decimals."""
    return to_text(value.real, digits), to_text(value.imag, digits)


def _depth(sector: Sector) -> int:
    return _LEAST_DEPTH + ceil(3 * sector.length * log10(sector.length))


def _pinned(sector: Sector, kind: Kind, lower: Sequence[acb], symmetry: Symmetry) -> acb_poly:
    """The monic polynomial, with exact zeros for the parts that must vanish."""
    if lower and sector.family.solutions.sums_to_zero(sector, kind) and lower[-1].contains(0):
        lower = [*lower[:-1], acb(0)]
    return acb_poly(symmetric_coefficients([*lower, acb(1)], symmetry))


def _whole(sector: Sector, q: acb_poly) -> list[acb]:
    """The lower coefficients of Q, with the pair if that was left out."""
    whole = q if q.degree() == sector.magnons else q * acb_poly.from_roots(sector.model.poles())
    return list(whole.coeffs()[:-1])


def _integer(value: arb | None) -> int | None:
    if value is None:
        return None
    if not value.is_finite() or value.unique_fmpz() is None:
        raise TooWide
    return int(value.unique_fmpz())
