"""The proof that some points are all the solutions of the T-Q equations. docs/tq-proof.md gives the argument.

Layer k holds the solutions Q = (u²+1)^k q with q(±i) ≠ 0. Each has a multiplicity of at least C(N,k), or C(N+1,k)
if it is heavy. No solution is missing if these add up to the dimension of the ideal.
"""

from collections import Counter
from collections.abc import Sequence
from math import comb
from typing import NamedTuple

from flint import nmod_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.algebra.equations.tq_ideals import layer_system
from bethecert.verify.checker.hensel import check_modular
from bethecert.verify.checker.witness import Refuted, check_points
from bethecert.verify.checker.zero_sets import Poly, meeting_criterion, modulo_pair, split, with_distinct_roots

CLASSES = ("regular", "physical_singular", "unphysical_singular", "repeated_roots")

Shares = dict[str, dict[str, int]]
"""For each class, its number of "points" and their total "multiplicity"."""


class Layer(NamedTuple):
    """Claimed solutions of a layer's system: modulo a prime for the ordinary ones, and over ℚ for the others."""

    points: ModularPoints | None = None
    witness: Witness | None = None


class Sort(NamedTuple):
    """A class of solution, and whether it is heavy."""

    name: str
    heavy: bool


def check_layers(sector: Sector, layers: Sequence[Layer]) -> Shares:
    """Prove that the layers k = 0, 1, ... hold every solution, and classify them, or raise Refuted."""
    points: Counter[str] = Counter()
    multiplicity: Counter[str] = Counter()
    for pairs, layer in enumerate(layers[: sector.magnons // 2 + 1]):
        for sort, number in _check_layer(sector, pairs, layer).items():
            points[sort.name] += number
            multiplicity[sort.name] += number * comb(sector.length + sort.heavy, pairs)
    dimension = comb(sector.length + sector.magnons - 2, sector.magnons)
    if multiplicity.total() != dimension:
        raise Refuted(f"the solutions account for {multiplicity.total()} of the ideal's {dimension} dimensions")
    return {name: {"points": points[name], "multiplicity": multiplicity[name]} for name in CLASSES}


def ordinary(pairs: int) -> Sort:
    """The sort that is defined by inequalities alone, so that it passes from a point modulo p to its lift."""
    return Sort({0: "regular", 1: "unphysical_singular"}.get(pairs, "repeated_roots"), False)


def sorted_points(modulus: Poly, q: Sequence[Poly], length: int, pairs: int) -> dict[Sort, Poly]:
    """The points with q(±i) ≠ 0, split by sort."""
    real, imag = modulo_pair(q)
    inside = split(modulus, real**2 + imag**2)[1]
    distinct = with_distinct_roots(inside, q) if pairs < 2 else inside**0
    classes = {"repeated_roots": inside // distinct}
    if pairs == 0:
        return {Sort(name, False): part for name, part in (classes | {"regular": distinct}).items()}
    physical = meeting_criterion(distinct, q, length)
    classes |= {"physical_singular": physical, "unphysical_singular": distinct // physical}
    # With q(i)·q(3i) = X + iY, a point is heavy if X = 0 for even N + k, and if Y = 0 for odd.
    far_real, far_imag = modulo_pair([value * 3**power for power, value in enumerate(q)])
    test = real * far_imag + imag * far_real if (length + pairs) % 2 else real * far_real - imag * far_imag
    return {
        Sort(name, heavy): piece
        for name, part in classes.items()
        for heavy, piece in zip((True, False), split(part, test), strict=True)
    }


def _check_layer(sector: Sector, pairs: int, layer: Layer) -> dict[Sort, int]:
    """Lower bounds on the solutions of each sort. Each sort has one source, so no point counts twice."""
    system, plain = layer_system(sector, pairs), ordinary(pairs)
    numbers = {}
    if layer.witness is not None:
        exact = sorted_points(*check_points(system, layer.witness), sector.length, pairs)
        numbers = {sort: part.degree() for sort, part in exact.items() if sort != plain}
    if (points := layer.points) is not None:
        check_modular(system, points)
        rows = (points.modulus, *points.coordinates[: system.degree], (1,))
        modulus, *q = (nmod_poly(list(row), points.prime) for row in rows)
        numbers[plain] = sorted_points(modulus, q, sector.length, pairs)[plain].degree()
    return numbers
