"""Many solutions of a sector of the paper's chain at once, in compiled ball arithmetic.

What that cannot decide is left to `describe`. The results are the same, since both give the nearest decimals of the
same numbers.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from flint import ctx

from bethecert.algebra.chains.conventions import POLES
from bethecert.algebra.chains.sector import Sector
from bethecert.describing.compiled import polynomials
from bethecert.describing.compiled.digits import MOST_DIGITS, rounded
from bethecert.describing.decimals import TooWide
from bethecert.describing.describe import (
    ORDER_DIGITS,
    Coefficients,
    Enclose,
    Ranked,
    describe,
    deviation_text,
    floor_for,
    root_text,
    transfer_text,
)
from bethecert.describing.request import Request
from bethecert.results import Kind, Pair, Solution
from bethecert.verify.compiled.balls import Balls, ComplexBalls, Flags

_FEWEST = 24
_BLOCK = 256
_BITS = 160


def is_worth_compiling(sector: Sector, kind: Kind, request: Request, count: int) -> bool:
    """Whether `describe_balls` applies to so many solutions, and repays its fixed cost."""
    free = sector.magnons - 2 * (kind != "regular")
    fits = sector.length > 2 and free > 0
    return fits and request.digits <= MOST_DIGITS and count >= _FEWEST


def describe_many(
    sector: Sector,
    kind: Kind,
    encloses: Sequence[Enclose],
    request: Request,
    tableaux: Sequence[str | None] | None = None,
    *,
    symmetries: Sequence[int] | None = None,
    lasting: bool = False,
) -> list[Ranked]:
    """`describe` for each of `encloses`."""
    words = tableaux or [None] * len(encloses)
    proved = [0] * len(encloses) if symmetries is None else symmetries
    known = [sector.family.solutions.known_symmetry(kind, each) for each in proved]
    found: list[Ranked | None] = [None] * len(encloses)
    for start in range(0, len(encloses), _BLOCK):
        block = slice(start, start + _BLOCK)
        if is_worth_compiling(sector, kind, request, count := len(encloses[block])):
            with ctx.workprec(2 * _BITS):
                values = [value for enclose in encloses[block] for value in enclose(_BITS)]
            sides = (Balls.holding([getattr(value, side) for value in values]) for side in ("real", "imag"))
            free = ComplexBalls(*(Balls(side.data.reshape(4, count, -1).transpose(0, 2, 1)) for side in sides))
            pairs = zip(encloses[block], known[block], strict=True)
            later = [partial(transfer_text, sector, kind, enclose, request.digits, each) for enclose, each in pairs]
            wanted = request._replace(needs_t=request.needs_t or not lasting)
            found[block] = describe_balls(sector, kind, free, np.array(known[block]), wanted, words[block], later)
    return [
        ranked or describe(sector, kind, enclose, request, word, symmetry=symmetry, lasting=lasting)
        for ranked, enclose, word, symmetry in zip(found, encloses, words, known, strict=True)
    ]


@np.errstate(all="ignore")
def describe_balls(
    sector: Sector,
    kind: Kind,
    lower: ComplexBalls,
    symmetries: polynomials.Symmetries,
    request: Request,
    tableaux: Sequence[str | None],
    later: Sequence[Callable[[], Coefficients]],
) -> list[Ranked | None]:
    """The solution for each column of `lower`, which is what an Enclose gives, or None where the balls do not say.

    `later` gives a column's T. It is called at once only if the request needs T and these balls are too wide for it.
    """
    count, digits, paired = len(tableaux), request.digits, kind != "regular"
    free = ComplexBalls.joined([lower, ComplexBalls.around(np.ones((1, count)))])
    free = polynomials.symmetric(free, symmetries, sector.family.solutions.sums_to_zero(sector, kind))
    zeros, sure = polynomials.zeros_of(free, symmetries, paired)
    keys = [rounded(part, ORDER_DIGITS) for part in zeros.times(Balls.around(0.5))]
    sure &= (keys[0].sure & keys[1].sure).all(axis=0)
    real, imag = (key.doubles() for key in keys)
    order = np.lexsort((imag, real), axis=0), np.arange(count)
    zeros, tails = zeros.at(order), np.stack([real[order].T, imag[order].T], axis=2).reshape(count, -1).tolist()
    heads, energies, momenta, decided = _observables(sector, kind, free, digits)
    q = polynomials.with_pair(free) if paired else free
    q_texts, q_sure = _texts(polynomials.in_lambda(q), digits)
    roots, roots_sure = _texts(_converted(zeros, request.convention), digits)
    sure &= decided & q_sure & (roots_sure | (request.convention in POLES))
    t_texts: Sequence[Any] = later
    if request.needs_t:
        t = polynomials.symmetric(polynomials.transfer(sector.length, q), symmetries)
        rows = zip(*_texts(polynomials.in_lambda(t), digits), sure, later, strict=True)
        t_texts = [text if good or not wanted else compute() for text, good, wanted, compute in rows]

    def ranked(row: int) -> Ranked:
        word, deviation, own = tableaux[row], None, roots[row]
        if word is not None or request.convention in POLES:
            balls = [zero / 2 for zero in zeros.at((slice(None), row)).in_arb()]
            guide = list(map(complex, tails[row][::2], tails[row][1::2]))
            deviation = None if word is None else deviation_text(balls, guide, word)
            own = tuple(root_text(sector, root, request) for root in balls) if request.convention in POLES else own
        solution = Solution(
            length=sector.length, kind=kind, digits=digits, convention=request.convention, tableau=word,
            momentum=momenta[row], energy_text=energies[row], roots_text=own, q_text=q_texts[row], t_text=t_texts[row],
            string_deviation_text=deviation,
        )  # fmt: skip
        return Ranked((*heads[row], *tails[row]), solution)

    with ctx.workprec(192), floor_for(sector):
        return list(_where(sure, ranked))


def _where(sure: Flags, ranked: Callable[[int], Ranked]) -> Iterator[Ranked | None]:
    for row, good in enumerate(sure.tolist()):
        try:
            yield ranked(row) if good else None
        except TooWide:
            yield None


def _observables(sector: Sector, kind: Kind, free: ComplexBalls, digits: int) -> tuple[Any, Any, Any, Flags]:
    """The heads of the keys, the energies as text, the momenta, and where all are sure."""
    count = free.rough.shape[1]
    if kind == "unphysical_singular":
        return [(0.0, 0.0, 0.0)] * count, [None] * count, [None] * count, np.ones(count, bool)
    energy, momenta, sure = polynomials.observables(sector.length, free, kind != "regular")
    key, shown = rounded(energy, ORDER_DIGITS), rounded(energy, digits)
    heads = np.stack([np.full(count, -1.0), key.doubles(), momenta], axis=1).tolist()
    return heads, shown.texts(), momenta.tolist(), sure & key.sure & shown.sure


def _converted(zeros: ComplexBalls, convention: str) -> ComplexBalls:
    """The roots in a convention that is a multiple of λ. Arb takes the others from u."""
    if convention == "2lambda":
        return zeros
    halves = zeros.times(Balls.around(0.5))
    return ComplexBalls(-halves.imag, halves.real) if convention == "ilambda" else halves


def _texts(values: ComplexBalls, digits: int) -> tuple[list[tuple[Pair, ...]], Flags]:
    """Each column as text, and whether all of it is sure."""
    real, imag = rounded(values.real, digits), rounded(values.imag, digits)
    columns = map(tuple, map(zip, real.texts().T.tolist(), imag.texts().T.tolist()))
    return list(columns), (real.sure & imag.sure).all(axis=0)
