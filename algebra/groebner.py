"""Gröbner bases of weighted complete intersections, degree by degree.

The order is by weighted degree and then reverse lexicographic. In each degree the candidates are the
products of a variable and a standard monomial. Row reduction writes some in terms of the others, as in the
border bases of Mourrain and Trébuchet, so the normal forms that fill the multiplication matrices come with
the basis. The Hilbert series is known beforehand and says how many relations each degree needs.

Random combinations stand in for the S-polynomials. They can make a run fail, never err: every row is in the
ideal, and a run ends well only if the quotient by the top-weight parts has the dimension of a complete
intersection.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from flint import fmpz_poly

from bethecert.algebra.fields import Field, Matrix, Unlucky

Exponents = tuple[int, ...]
Polynomial = dict[Exponents, Any]

_SPARE_RELATIONS = 3


@dataclass
class Quotient:
    """A quotient ring: its standard monomials in ascending order, and the normal forms of their neighbours.

    An element is a row of coefficients of the standard monomials. A normal form omits trailing zeros.
    """

    field: Field
    weights: tuple[int, ...]
    places: dict[Exponents, int]
    normal_forms: dict[Exponents, Matrix]

    def rows(self, monomials: Sequence[Exponents], width: int) -> Matrix:
        """The elements that these monomials, standard or not, are equal to."""
        matrix = self.field.zeros(len(monomials), width)
        for row, monomial in enumerate(monomials):
            if monomial in self.places:
                matrix[row, self.places[monomial]] = 1
            else:
                matrix[row, : len(self.normal_forms[monomial])] = self.normal_forms[monomial]
        return matrix

    def multiplication_matrix(self, variable: int) -> Matrix:
        """Row b is the variable times the standard monomial b."""
        return self.rows([times(monomial, variable) for monomial in self.places], len(self.places))

    def groebner_basis(self) -> list[Polynomial]:
        """The reduced Gröbner basis, monic, by ascending leading monomial."""
        basis = []
        for leading in sorted(self.normal_forms, key=lambda monomial: order_key(monomial, self.weights)):
            if all(times(leading, index, -1) in self.places for index, power in enumerate(leading) if power):
                tail = zip(self.places, self.field.reduce(-self.normal_forms[leading]).tolist(), strict=False)
                basis.append({leading: 1} | {monomial: value for monomial, value in tail if value})
        return basis


def times(monomial: Exponents, variable: int, power: int = 1) -> Exponents:
    """The monomial times a power of a variable."""
    return (*monomial[:variable], monomial[variable] + power, *monomial[variable + 1 :])


def weight_of(monomial: Exponents, weights: Sequence[int]) -> int:
    """The weighted degree."""
    return sum(power * weight for power, weight in zip(monomial, weights, strict=True))


def order_key(monomial: Exponents, weights: Sequence[int]) -> tuple[int, ...]:
    """Sorts monomials in the monomial order."""
    return (weight_of(monomial, weights), *(-power for power in reversed(monomial)))


def quotient_ring(equations: Sequence[Polynomial], weights: Sequence[int], field: Field, seed: int = 0) -> Quotient:
    """The quotient by as many integer polynomials as variables. Raises Unlucky unless it can show that their
    top-weight parts vanish together only at the origin."""
    degrees = [max(weight_of(monomial, weights) for monomial in equation) for equation in equations]
    series = hilbert_series(degrees, weights)
    builder = _Builder(Quotient(field, tuple(weights), {}, {}), np.random.default_rng(seed))
    for degree, dimension in enumerate([*series, *[0] * max(weights, default=0)]):
        arriving = [equation for equation, weight in zip(equations, degrees, strict=True) if weight == degree]
        builder.add_degree(degree, dimension, arriving, every_monomial=degree <= max(degrees, default=0))
    return builder.ring


def hilbert_series(degrees: Sequence[int], weights: Sequence[int]) -> list[int]:
    """The coefficients of ∏(1 − t^degree) / ∏(1 − t^weight)."""
    top = bottom = fmpz_poly([1])
    for degree, weight in zip(degrees, weights, strict=True):
        top, bottom = top * (1 - fmpz_poly([0, 1]) ** degree), bottom * (1 - fmpz_poly([0, 1]) ** weight)
    series, remainder = divmod(top, bottom)
    if remainder != 0:
        raise Unlucky("no complete intersection has these degrees")
    return [int(value) for value in series.coeffs()]


class _Builder:
    """Relations are rows whose columns are the standard monomials so far, and then the new candidates."""

    def __init__(self, ring: Quotient, generator: np.random.Generator) -> None:
        self.ring, self.field, self.generator = ring, ring.field, generator
        self.standard: list[list[Exponents]] = []
        self.reducible: list[list[Exponents]] = []
        self.columns: dict[Exponents, int] = {}

    def add_degree(self, degree: int, dimension: int, equations: list[Polynomial], every_monomial: bool) -> None:
        candidates = self._candidates(degree, every_monomial)
        self.columns = self.ring.places | {key: len(self.ring.places) + at for at, key in enumerate(candidates)}
        ways = self._ways(degree)
        reduced = [monomial for monomial in candidates if monomial in ways]
        missing = len(candidates) - len(reduced) - dimension
        rows = [self._reducers(degree, reduced, ways), self._equations(equations)]
        if missing > 0:
            rows.append(self._differences(degree, ways, missing + _SPARE_RELATIONS))
        self._eliminate(candidates, self.field.reduce(np.vstack(rows)), dimension)

    def _candidates(self, degree: int, every_monomial: bool) -> list[Exponents]:
        weights = self.ring.weights
        found = set(_monomials(weights, degree)) if every_monomial else set()
        for variable, lower in self._below(degree):
            found.update(times(monomial, variable) for monomial in self.standard[lower])
        return sorted(found, key=lambda monomial: order_key(monomial, weights), reverse=True)

    def _below(self, degree: int) -> Iterator[tuple[int, int]]:
        """Each variable, last first, with the degree from which it leads to this one."""
        pairs = reversed(list(enumerate(self.ring.weights)))
        return ((variable, degree - weight) for variable, weight in pairs if weight <= degree)

    def _ways(self, degree: int) -> dict[Exponents, list[int]]:
        """For monomials of this degree, the variables that leave a cofactor with a known normal form."""
        ways: dict[Exponents, list[int]] = {}
        for variable, lower in self._below(degree):
            for monomial in self.reducible[lower]:
                ways.setdefault(times(monomial, variable), []).append(variable)
        return ways

    def _reducers(self, degree: int, monomials: list[Exponents], ways: dict[Exponents, list[int]]) -> Matrix:
        """x·NF(m/x) − m for each monomial m, with the last variable x that will do: its products are cheapest."""
        rows = self.field.zeros(len(monomials), len(self.columns))
        for variable, lower in self._below(degree):
            chosen = [row for row, monomial in enumerate(monomials) if ways[monomial][0] == variable]
            if chosen:
                cofactors = [times(monomials[row], variable, -1) for row in chosen]
                rows[chosen] = self._multiply(self.ring.rows(cofactors, self._count(lower)), variable)
        rows[range(len(monomials)), [self.columns[monomial] for monomial in monomials]] -= 1
        return rows

    def _equations(self, equations: list[Polynomial]) -> Matrix:
        rows = self.field.zeros(len(equations), len(self.columns))
        for row, equation in enumerate(equations):
            values = self.field.zeros(1, len(equation))
            values[0] = [self.field.element(value) for value in equation.values()]
            terms = Quotient(self.field, self.ring.weights, self.columns, self.ring.normal_forms)
            rows[row] = self.field.product(values, terms.rows(list(equation), len(self.columns)))[0]
        return rows

    def _differences(self, degree: int, ways: dict[Exponents, list[int]], count: int) -> Matrix:
        """Random combinations of x·NF(m/x) − y·NF(m/y), over the monomials m that can be reduced in two ways."""
        mixes: dict[int, dict[Exponents, Any]] = {}
        for monomial, variables in ways.items():
            if len(variables) > 1:
                shares = self.generator.integers(-999, 1000, (len(variables), count))
                shares[0] -= shares.sum(axis=0)
                for variable, share in zip(variables, shares, strict=True):
                    mixes.setdefault(variable, {})[times(monomial, variable, -1)] = share
        rows = self.field.zeros(count, len(self.columns))
        for variable, mix in mixes.items():
            shares = self.field.reduce(np.array(list(mix.values())).T.astype(rows.dtype))
            forms = self.ring.rows(list(mix), self._count(degree - self.ring.weights[variable]))
            rows += self._multiply(self.field.product(shares, forms), variable)
        return rows

    def _multiply(self, elements: Matrix, variable: int) -> Matrix:
        """The elements times a variable, in the columns of this degree."""
        products = [times(key, variable) for key, _ in zip(self.ring.places, range(elements.shape[1]), strict=False)]
        used = np.flatnonzero((elements != 0).any(axis=0)).tolist()
        direct = [index for index in used if products[index] in self.columns]
        dense = [index for index in used if products[index] not in self.columns]
        rows = self.field.zeros(len(elements), len(self.columns))
        rows[:, [self.columns[products[index]] for index in direct]] = elements[:, direct]
        forms = self.ring.rows([products[index] for index in dense], len(self.ring.places))
        rows[:, : forms.shape[1]] += self.field.product(elements[:, dense], forms)
        return rows

    def _count(self, degree: int) -> int:
        return sum(map(len, self.standard[: degree + 1]))

    def _eliminate(self, candidates: list[Exponents], rows: Matrix, dimension: int) -> None:
        """Row-reduce the candidates' columns alone, and apply the same operations to the lower ones."""
        known, rank = len(self.ring.places), len(candidates) - dimension
        identity = np.eye(len(rows), dtype=np.int64).astype(rows.dtype)
        echelon = self.field.echelon(np.hstack([rows[:, known:], identity]))
        pivots = [int(np.flatnonzero(row != 0)[0]) for row in echelon]
        if sum(pivot < len(candidates) for pivot in pivots) != rank:
            raise Unlucky("a degree does not have the rank that the Hilbert series demands")
        free = sorted(set(range(len(candidates))) - set(pivots), reverse=True)
        lower = self.field.product(echelon[:rank, len(candidates) :], rows[:, :known])
        forms = self.field.reduce(-np.hstack([lower, echelon[:rank, free]]))
        self.standard.append([candidates[column] for column in free])
        self.reducible.append([candidates[column] for column in pivots[:rank]])
        self.ring.places |= {monomial: known + at for at, monomial in enumerate(self.standard[-1])}
        self.ring.normal_forms |= dict(zip(self.reducible[-1], forms, strict=True))


@cache
def _monomials(weights: tuple[int, ...], degree: int) -> list[Exponents]:
    if not weights:
        return [] if degree else [()]
    powers = range(degree // weights[0] + 1)
    return [(power, *rest) for power in powers for rest in _monomials(weights[1:], degree - power * weights[0])]
