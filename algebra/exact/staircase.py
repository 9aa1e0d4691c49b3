"""The monomials of a Gröbner basis computation, and the plan of each degree's row reduction.

None of this depends on the prime, unless it is unlucky. So it is worked out at the first prime, and at the others
only the arithmetic is done again.

If every equation has terms of one parity in the weighted degree, which is the symmetry u → −u, then so has every
normal form. The standard monomials then fall into two parts, and an element is a row over its own part alone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from flint import fmpz_poly

from bethecert.algebra.exact.prime_fields import Matrix, Unlucky

Exponents = tuple[int, ...]
Polynomial = dict[Exponents, int]

_SPARE_RELATIONS = 3


def times(monomial: Exponents, variable: int, power: int = 1) -> Exponents:
    """The monomial times a power of a variable."""
    return (*monomial[:variable], monomial[variable] + power, *monomial[variable + 1 :])


def weight_of(monomial: Exponents, weights: Sequence[int]) -> int:
    """The weighted degree."""
    return sum(power * weight for power, weight in zip(monomial, weights, strict=True))


def hilbert_series(degrees: Sequence[int], weights: Sequence[int]) -> list[int]:
    """The coefficients of ∏(1 − t^degree) / ∏(1 − t^weight)."""
    top = bottom = fmpz_poly([1])
    for degree, weight in zip(degrees, weights, strict=True):
        top, bottom = top * (1 - fmpz_poly([0, 1]) ** degree), bottom * (1 - fmpz_poly([0, 1]) ** weight)
    series, remainder = divmod(top, bottom)
    if remainder != 0:
        raise Unlucky("no complete intersection has these degrees")
    return [int(value) for value in series.coeffs()]


def has_mirror(equations: Sequence[Polynomial], weights: Sequence[int]) -> bool:
    """Whether changing the sign of each variable of odd weight keeps every equation, up to sign."""
    return all(len({weight_of(monomial, weights) % 2 for monomial in equation}) == 1 for equation in equations)


@dataclass
class Action:
    """What a variable does to the standard monomials of one part, which are given by their places in it.

    Those in `sources` go to the standard monomials `targets`. Those in `dense` go to reducible ones.
    """

    sources: list[int] = field(default_factory=list)
    targets: list[int] = field(default_factory=list)
    dense: list[int] = field(default_factory=list)


class Product(NamedTuple):
    """Normal forms of a lower degree, to be multiplied by a variable and added to `rows`.

    They are the `cofactors`, and then combinations with these `shares`. The rest is the Action as far as it is known.
    """

    variable: int
    shares: Matrix
    rows: Matrix
    cofactors: Matrix
    dense: Matrix
    sources: Matrix
    targets: Matrix


@dataclass
class Step:
    """The relations of one degree. Their columns are `known` standard monomials, and then the candidates.

    The first rows are x·NF(m/x) − m for the candidates m at the columns `reduced`, and the last are `equations`.
    `fills` says, for each variable, which of the new normal forms its Action needs, and from which row on.
    """

    degree: int
    known: int
    columns: dict[Exponents, int]
    height: int
    reduced: Matrix
    products: list[Product]
    equations: list[Polynomial]
    pivots: list[int] | None = None
    free: list[int] = field(default_factory=list)
    fills: list[tuple[int, int, Matrix]] = field(default_factory=list)


class Staircase:
    """The standard monomials of as many integer polynomials as variables, in weighted reverse lexicographic order.

    Every monomial up to the degree `full` gets a normal form, and above it only the neighbours of standard ones.
    """

    def __init__(self, equations: Sequence[Polynomial], weights: Sequence[int], seed: int = 0, full: int = 0) -> None:
        self.equations, self.weights, self.generator = equations, tuple(weights), np.random.default_rng(seed)
        self.term_degrees = {monomial: weight_of(monomial, weights) for equation in equations for monomial in equation}
        self.degrees = [max(self.term_degrees[monomial] for monomial in equation) for equation in equations]
        self.series = [*hilbert_series(self.degrees, weights), *[0] * max(weights, default=0)]
        self.period, self.full = 1 + has_mirror(equations, weights), max([full, *self.degrees])
        self.sizes = [sum(self.series[part :: self.period]) for part in range(self.period)]
        self.starts = [sum(self.sizes[:part]) for part in range(self.period + 1)]
        self.actions = [[Action() for _ in self.sizes] for _ in weights]
        self.steps: list[Step] = []
        self.standard: list[dict[Exponents, int]] = []
        self.reducible: list[dict[Exponents, int]] = []
        self.border: dict[Exponents, tuple[int, int, int]] = {}
        """For a variable times a standard monomial: the variable, the part, and the row among the dense ones."""

    @cached_property
    def places(self) -> dict[Exponents, int]:
        """The place of each standard monomial, once all are known: part after part, each in ascending order."""
        return {
            monomial: self.starts[part] + place
            for part in range(self.period)
            for monomials in self.standard[part :: self.period]
            for monomial, place in monomials.items()
        }

    def step(self, degree: int) -> Step:
        """The plan of a degree. All the lower ones must be settled."""
        if degree == len(self.steps):
            self.steps.append(self._plan(degree))
        return self.steps[degree]

    def settle(self, step: Step, pivots: list[int]) -> None:
        """Take in which candidates the relations reduce. Raises Unlucky if they are not as they should be."""
        if step.pivots is not None:
            if pivots != step.pivots:
                raise Unlucky("the leading monomials are not those of the first prime")
            return
        degree, candidates = step.degree, list(step.columns)
        if len(candidates) - len(pivots) != self.series[degree]:
            raise Unlucky("a degree does not have the rank that the Hilbert series demands")
        step.pivots, step.free = pivots, sorted(set(range(len(candidates))) - set(pivots), reverse=True)
        standard = {candidates[column]: place for place, column in enumerate(step.free, step.known)}
        reducible = {candidates[column]: row for row, column in enumerate(pivots)}
        self.standard.append(standard)
        self.reducible.append(reducible)
        for variable, lower in self._below(degree):
            action, rows = self.actions[variable][lower % self.period], []
            for monomial, place in self.standard[lower].items():
                product = times(monomial, variable)
                if product in standard:
                    action.sources.append(place)
                    action.targets.append(standard[product])
                else:
                    self.border[product] = (variable, lower % self.period, len(action.dense))
                    action.dense.append(place)
                    rows.append(reducible[product])
            if rows:
                step.fills.append((variable, len(action.dense) - len(rows), np.array(rows)))

    def _below(self, degree: int) -> Iterator[tuple[int, int]]:
        """Each variable, last first, with the degree from which it leads to this one."""
        pairs = reversed(list(enumerate(self.weights)))
        return ((variable, degree - weight) for variable, weight in pairs if weight <= degree)

    def _plan(self, degree: int) -> Step:
        known = sum(self.series[degree % self.period : degree : self.period])
        lowers = dict(self._below(degree))
        tops = {variable: [times(key, variable) for key in self.standard[lower]] for variable, lower in lowers.items()}
        found = set(_monomials(self.weights, degree) if degree <= self.full else ()).union(*tops.values())
        columns = {key: column for column, key in enumerate(sorted(found, key=lambda key: key[::-1]), known)}
        # For each monomial, the variables that leave a cofactor with a known normal form, and that form's row.
        ways: dict[Exponents, list[tuple[int, int]]] = {}
        for variable, lower in lowers.items():
            for monomial, row in self.reducible[lower].items():
                ways.setdefault(times(monomial, variable), []).append((variable, row))
        reduced = [monomial for monomial in columns if monomial in ways]
        equations = [
            equation for equation, weight in zip(self.equations, self.degrees, strict=True) if weight == degree
        ]
        missing = len(columns) - len(reduced) - self.series[degree]
        count = missing + _SPARE_RELATIONS if missing > 0 else 0
        shares, products = self._shares(lowers, ways, count), []
        for variable, lower in lowers.items():
            # Of the ways to reduce a candidate, that of the last variable is the cheapest.
            rows = [row for row, monomial in enumerate(reduced) if ways[monomial][0][0] == variable]
            cofactors = [ways[reduced[row]][0][1] for row in rows]
            mixes = shares[variable] if shares[variable].any() else shares[variable][:0]
            rows += range(len(reduced), len(reduced) + len(mixes))
            if rows:
                action = self.actions[variable][lower % self.period]
                sources = [*action.sources, *self.standard[lower].values()]
                targets = [*action.targets, *(columns[monomial] for monomial in tops[variable])]
                indices = (np.array(values, np.uint32) for values in (rows, cofactors, action.dense, sources, targets))
                products.append(Product(variable, mixes, *indices))
        places = np.array([columns[monomial] for monomial in reduced], np.intp)
        return Step(degree, known, columns, len(reduced) + count + len(equations), places, products, equations)

    def _shares(
        self, lowers: dict[int, int], ways: dict[Exponents, list[tuple[int, int]]], count: int
    ) -> dict[int, Matrix]:
        """`count` random combinations of x·NF(m/x) − y·NF(m/y), over the monomials m that reduce in two ways."""
        sizes = [len(self.reducible[lower]) for lower in lowers.values()]
        starts = dict(zip(lowers, np.cumsum([0, *sizes]).tolist(), strict=False))
        shares = np.zeros((sum(sizes), count))
        if count:
            places = [[starts[variable] + row for variable, row in group] for group in ways.values()]
            pairs = np.array([(group[0], other) for group in places for other in group[1:]], np.intp).reshape(-1, 2)
            shares[pairs[:, 1]] = self.generator.integers(-(2**20), 2**20, (len(pairs), count))
            np.subtract.at(shares, pairs[:, 0], shares[pairs[:, 1]])
        return {key: shares[starts[key] : starts[key] + size].T.copy() for key, size in zip(lowers, sizes, strict=True)}


@cache
def _monomials(weights: tuple[int, ...], degree: int) -> list[Exponents]:
    if not weights:
        return [] if degree else [()]
    powers = range(degree // weights[0] + 1)
    return [(power, *rest) for power in powers for rest in _monomials(weights[1:], degree - power * weights[0])]
