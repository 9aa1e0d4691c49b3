"""From an enclosure of Q to a Solution of an XXZ chain, through the formulas that its model supplies."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations
from math import log10
from typing import Any, NamedTuple, TypeVar

from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.conventions import POLES, from_rapidity
from bethecert.algebra.chains.parameters import ball
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.describing.clusters import seems_squarefree, zero_clusters
from bethecert.describing.decimals import ZERO_MARGIN, TooWide, floor_lowered_by, to_text
from bethecert.describing.describe import (
    ORDER_DIGITS,
    Enclose,
    Ranked,
    isolate_zeros,
    order_key,
    pair_text,
    with_enough_bits,
)
from bethecert.describing.request import Request
from bethecert.families.xxz.identity import XXZ, is_nonzero
from bethecert.families.xxz.model import model as xxz_model
from bethecert.results import Pair, Solution

KIND_BITS = 1024
"""A kind that cannot be proved is what the solution looks like with this many bits."""


_REAL_DEPTH = 40

Result = TypeVar("Result")
Dyadics = tuple[tuple[tuple[int, int], tuple[int, int]], ...]
"""Complex numbers that pickle: a mantissa and an exponent for each part."""


class Shape(NamedTuple):
    """How often the pair's polynomial divides Q, and whether the other roots are distinct."""

    pairs: int = 0
    distinct: bool = True


def describe_xxz(sector: Sector, enclose: Enclose, request: Request, holds_pair: bool | None = False) -> Ranked:
    """The solution whose Q, in the system's variable, has the lower coefficients that `enclose` gives.

    `holds_pair` is False for a solution that is proved ordinary, True for one that is proved to hold λ = ±i/2, and
    else None.
    """
    model: XXZ = xxz_model(sector)
    shape = Shape() if holds_pair is False else shape_of(model, enclose)
    labels: dict[str, Any] = {"kind": "regular"}
    if shape.pairs:
        labels = {"kind": "physical_singular", "kind_status": "proved" if holds_pair else "numerical"}
    elif not shape.distinct:
        labels = {"kind": "limit", "kind_status": "numerical", "note": "two roots coincide"}

    def attempt(bits: int) -> Ranked:
        lower = enclose(bits)
        zeros = free_zeros(model, acb_poly([*lower, 1]), shape, bits)
        return _from_roots(sector, lower, zeros, shape.pairs, request, labels)

    return with_enough_bits(sector, request, attempt, _spare_bits(sector))


def describe_roots(sector: Sector, enclose: Enclose, request: Request) -> Ranked:
    """The regular solution whose roots themselves, in the system's variable, `enclose` gives."""

    def attempt(bits: int) -> Ranked:
        zeros = enclose(bits)
        return _from_roots(sector, acb_poly.from_roots(zeros).coeffs()[:-1], zeros, 0, request, {"kind": "regular"})

    return with_enough_bits(sector, request, attempt, _spare_bits(sector))


def describe_momenta(sector: Sector, phases: Enclose, again: Enclose, momentum: int | None, request: Request) -> Ranked:
    """The regular solution of a long chain whose phases exp(ip) are given by `phases`.

    Its T costs far more than the rest, and waits until it is read. That calls `again`, which must pickle.
    """
    model: XXZ = xxz_model(sector)
    later = partial(_transfer_text, sector, again, request.digits)
    labels = {"kind": "regular", "momentum": momentum and momentum % sector.length, "t_text": later}

    def attempt(bits: int) -> Ranked:
        found = phases(bits)
        zeros = [model.inner_root(phase, acb(1)) for phase in found]
        energy = sum(((x + 1 / x).real / 2 - ball(sector.chain.delta) for x in found), arb(0))
        lower = acb_poly.from_roots(zeros).coeffs()[:-1]
        return _assembled(sector, lower, _outer_q(model, zeros), zeros, 0, energy, request, labels)

    return with_doubling(sector, request.digits, sector.magnons, attempt)


def _transfer_text(sector: Sector, phases: Enclose, digits: int) -> tuple[Pair, ...]:
    def attempt(bits: int) -> tuple[Pair, ...]:
        q = _outer_q(xxz_model(sector), [sector.model.inner_root(phase, acb(1)) for phase in phases(bits)])
        return trimmed(xxz_model(sector).transfer(q), digits)

    return with_doubling(sector, digits, 8 * sector.length, attempt)


def _outer_q(model: XXZ, zeros: Sequence[acb]) -> acb_poly:
    scale, shift = model.outer_variable()
    return acb_poly.from_roots([scale * zero + shift for zero in zeros])


def with_doubling(sector: Sector, digits: int, spare: int, attempt: Callable[[int], Result]) -> Result:
    """These states have no tight strings, so zeros need not be examined as deeply as `with_enough_bits` would."""
    bits = int(3.33 * (max(digits, ORDER_DIGITS) + ZERO_MARGIN + _REAL_DEPTH)) + 64 + spare
    for doublings in range(8):
        with floor_lowered_by(_REAL_DEPTH), ctx.workprec((bits << doublings) + 64), suppress(TooWide):
            return attempt(bits << doublings)
    raise IncompleteError(f"a solution of {sector} could not be written to {digits} digits")


def free_zeros(model: XXZ, whole: acb_poly, shape: Shape, bits: int) -> list[acb]:
    """A ball for each zero of Q but those of the pair. Raises TooWide."""
    free = _without_pairs(model, whole, shape.pairs)
    if shape.distinct or free.degree() < 2:
        with suppress(TooWide):
            return isolate_zeros(free, bits)
    return zero_clusters(free, bits)


def unpacked(dyadics: Dyadics) -> list[acb]:
    """The exact numbers."""
    return [acb(arb(real), arb(imag)) for real, imag in dyadics]


def _spare_bits(sector: Sector) -> int:
    """Nearly every solution has a part that is exactly zero, and showing that takes these."""
    return 140 + int(sector.length * (10 * log10(sector.length) + 4))


def shape_of(model: XXZ, enclose: Enclose) -> Shape:
    """What Q looks like. The result Shape() proves that the solution is ordinary."""
    with ctx.workprec(KIND_BITS + 128):
        whole, pairs = acb_poly([*enclose(KIND_BITS), 1]), 0
        poles = model.poles()
        while not all(is_nonzero(_without_pairs(model, whole, pairs)(pole)) for pole in poles):
            pairs += 1
        free = _without_pairs(model, whole, pairs)
        if seems_squarefree(free):
            with suppress(TooWide):
                zeros = free_zeros(model, whole, Shape(pairs), KIND_BITS)
                return Shape(pairs, all(is_nonzero(a - b) for a, b in combinations(zeros, 2)))
        return Shape(pairs, distinct=False)


def _from_roots(
    sector: Sector, lower: Sequence[acb], zeros: Sequence[acb], pairs: int, request: Request, labels: dict[str, Any]
) -> Ranked:
    """The solution with this Q in the system's variable, whose roots are `zeros` and the pair. Raises TooWide."""
    model: XXZ = xxz_model(sector)
    q = model.outer(lower)
    t = model.transfer(q)
    labels = labels | {"momentum": _integer(model.momentum(t)), "t_text": trimmed(t, request.digits)}
    return _assembled(sector, lower, q, zeros, pairs, model.energy(q, t) if zeros or pairs else arb(0), request, labels)


def _assembled(
    sector: Sector,
    lower: Sequence[acb],
    q: acb_poly,
    zeros: Sequence[acb],
    pairs: int,
    energy: arb,
    request: Request,
    labels: dict[str, Any],
) -> Ranked:
    roots = [(root, _root(sector, root, request)) for root in map(sector.model.rapidity, zeros)]
    for root in [acb(0, 0.5), acb(0, -0.5)][: len(xxz_model(sector).poles())] * pairs:
        poles = POLES.get(request.convention)
        roots.append((root, poles[root.imag < 0] if poles else _root(sector, root, request)))
    keyed = sorted(((order_key(root.real), order_key(root.imag)), text) for root, text in roots)
    solution = Solution(
        length=sector.length,
        chain=sector.chain,
        digits=request.digits,
        convention=request.convention,
        tableau=None,
        energy_text=to_text(energy, request.digits),
        roots_text=tuple(text for _, text in keyed),
        q_text=tuple(pair_text(value, request.digits) for value in q.coeffs()),
        string_deviation_text=None,
        inner_q=tuple((_dyadic(value.real), _dyadic(value.imag)) for value in lower),
        **labels,
    )
    head = (-1.0, order_key(energy), float(solution.momentum or 0))
    return Ranked((*head, *(part for key, _ in keyed for part in key)), solution)


def _without_pairs(model: XXZ, whole: acb_poly, pairs: int) -> acb_poly:
    if not pairs:
        return whole
    lower = divmod(whole, acb_poly.from_roots(model.poles() * pairs))[0].coeffs()[:-1]
    return acb_poly([*lower, 1])


def _root(sector: Sector, rapidity: acb, request: Request) -> Pair:
    return pair_text(from_rapidity(sector, rapidity, request.convention), request.digits)


def _integer(value: arb | None) -> int | None:
    if value is None:
        return None
    if not value.is_finite() or value.unique_fmpz() is None:
        raise TooWide
    return int(value.unique_fmpz())


def _dyadic(value: arb) -> tuple[int, int]:
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa), int(exponent)


def trimmed(polynomial: acb_poly, digits: int) -> tuple[Pair, ...]:
    """The coefficients. Whether a vanishing top one is there at all would depend on the precision."""
    coefficients = [pair_text(value, digits) for value in polynomial.coeffs()]
    while len(coefficients) > 1 and coefficients[-1] == ("0", "0"):
        coefficients.pop()
    return tuple(coefficients or [("0", "0")])
