"""Gröbner bases of weighted complete intersections modulo a prime, degree by degree.

The order is by weighted degree and then reverse lexicographic. In each degree the candidates are the
products of a variable and a standard monomial. Row reduction writes some in terms of the others, as in the
border bases of Mourrain and Trébuchet, so the normal forms that fill the multiplication matrices come with
the basis. The Hilbert series is known beforehand and says how many relations each degree needs.

Random combinations stand in for the S-polynomials. They can make a run fail, never err: every row is in the
ideal, and a run ends well only if the quotient by the top-weight parts has the dimension of a complete
intersection.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from bethecert.algebra.exact.modular_kernels import add_product, kernel
from bethecert.algebra.exact.prime_fields import Matrix, PrimeField
from bethecert.algebra.exact.staircase import Action, Exponents, Polynomial, Staircase, Step, times, weight_of


def quotient_ring(
    equations: Sequence[Polynomial], weights: Sequence[int], field: PrimeField, seed: int = 0
) -> "Quotient":
    """The quotient by as many integer polynomials as variables. Raises Unlucky unless it can show that their
    top-weight parts vanish together only at the origin."""
    return Quotient(Staircase(equations, weights, seed), field)


class Quotient:
    """A quotient ring. An element is a row of coefficients of the standard monomials, in the order of `places`.

    `tables[variable][part]` holds the dense rows of that Action. A staircase that has served one prime replays
    its plan at the next, and Unlucky is raised if the plan does not fit.
    """

    def __init__(self, staircase: Staircase, field: PrimeField) -> None:
        self.staircase, self.field, self.weights = staircase, field, staircase.weights
        period, sizes, planned = staircase.period, staircase.sizes, bool(staircase.steps)
        # At the first prime each table has room for every monomial. Rows that stay unused take no memory.
        self.tables = [
            [
                np.zeros((len(action.dense) if planned else sizes[part], sizes[(part + weight) % period]))
                for part, action in enumerate(actions)
            ]
            for actions, weight in zip(staircase.actions, self.weights, strict=True)
        ]
        self._forms: dict[int, Matrix] = {}
        for degree in range(len(staircase.series)):
            step = staircase.step(degree)
            self._eliminate(step, self._relations(step))
            if (spent := degree - max(self.weights, default=0)) > staircase.full:
                del self._forms[spent]
        self.places = staircase.places

    def rows(self, monomials: Sequence[Exponents]) -> Matrix:
        """The elements that these monomials are equal to. Each is of low degree, or a variable times a standard one."""
        staircase, matrix = self.staircase, np.zeros((len(monomials), len(self.places)))
        for row, monomial in zip(matrix, monomials, strict=True):
            if monomial in self.places:
                row[self.places[monomial]] = 1
                continue
            degree = weight_of(monomial, self.weights)
            if monomial in staircase.border:
                variable, part, index = staircase.border[monomial]
                form = self.tables[variable][part][index]
            else:
                form = self._forms[degree][staircase.reducible[degree][monomial]]
            row[staircase.starts[degree % staircase.period] :][: len(form)] = form
        return matrix

    def blocks(self, variable: int) -> Iterator[tuple[int, int, Action, Matrix]]:
        """For each part: its number, that of the part where the variable takes it, the Action and its dense rows."""
        for part, action in enumerate(self.staircase.actions[variable]):
            image = (part + self.weights[variable]) % self.staircase.period
            yield part, image, action, self.tables[variable][part][: len(action.dense)]

    def multiply(self, elements: Matrix, variable: int) -> Matrix:
        """The elements times a variable."""
        result = np.zeros_like(elements)
        for part, image, action, table in self.blocks(variable):
            rows, values = self._nonzero(elements, part)
            block = self.field.product(values[:, action.dense], table)
            block[:, action.targets] += values[:, action.sources]
            result[rows, self._span(image)] = self.field.reduce(block)
        return result

    def pull(self, functionals: Matrix, variable: int) -> Matrix:
        """For each row of values ℓ(b) on the standard monomials, the values ℓ(variable·b)."""
        result = np.zeros_like(functionals)
        for part, image, action, table in self.blocks(variable):
            rows, values = self._nonzero(functionals, image)
            block = np.empty((len(rows), self.staircase.sizes[part]))
            block[:, action.dense] = self.field.product(values, table.T)
            block[:, action.sources] = values[:, action.targets]
            result[rows, self._span(part)] = block
        return result

    def groebner_basis(self) -> list[Polynomial]:
        """The reduced Gröbner basis, monic, by ascending leading monomial."""
        basis = []
        for leading in (monomial for monomials in self.staircase.reducible for monomial in reversed(monomials)):
            if all(times(leading, index, -1) in self.places for index, power in enumerate(leading) if power):
                tail = (-self.rows([leading])[0].astype(np.int64) % self.field.prime).tolist()
                basis.append({leading: 1} | {key: value for key, value in zip(self.places, tail, strict=True) if value})
        return basis

    def _span(self, part: int) -> slice:
        return slice(*self.staircase.starts[part : part + 2])

    def _nonzero(self, matrix: Matrix, part: int) -> tuple[Matrix, Matrix]:
        rows = np.flatnonzero(matrix[:, self._span(part)].any(axis=1))
        return rows, matrix[rows, self._span(part)]

    def _relations(self, step: Step) -> Matrix:
        field, rows = self.field, np.zeros((step.height, step.known + len(step.columns)))
        for product in step.products:
            lower = step.degree - self.weights[product.variable]
            elements = self._forms[lower].take(product.cofactors, axis=0)
            if len(product.shares):
                mixes = field.product(field.reduce(product.shares.copy()), self._forms[lower])
                elements = np.concatenate([elements, mixes])
            table = self.tables[product.variable][lower % self.staircase.period]
            dense = field.product(elements.take(product.dense, axis=1), table[: len(product.dense), : step.known])
            kernel(add_product)(rows, product.rows, dense, elements, product.sources, product.targets)
        rows[np.arange(len(step.reduced)), step.reduced] -= 1
        for row, equation in zip(rows[::-1], step.equations, strict=False):
            self._add_equation(row, equation, step)
        return field.reduce(rows)

    def _add_equation(self, row: Matrix, equation: Polynomial, step: Step) -> None:
        staircase, values = self.staircase, self.field.residues(equation.values())
        reducible: dict[int, list[tuple[int, int]]] = {}
        for term, monomial in enumerate(equation):
            degree = staircase.term_degrees[monomial]
            if degree == step.degree:
                row[step.columns[monomial]] = values[term]
            elif monomial in staircase.standard[degree]:
                row[staircase.standard[degree][monomial]] = values[term]
            else:
                reducible.setdefault(degree, []).append((term, staircase.reducible[degree][monomial]))
        for degree, pairs in reducible.items():
            terms, forms = np.array(pairs).T
            total = self.field.product(values[None, terms], self._forms[degree][forms])[0]
            row[: len(total)] += total

    def _eliminate(self, step: Step, rows: Matrix) -> None:
        """Row-reduce the candidates' columns alone, and apply the same operations to the lower ones."""
        pivots, echelon, operations = self.field.echelon(rows[:, step.known :])
        self.staircase.settle(step, pivots.tolist())
        forms = self._forms[step.degree] = np.empty((len(pivots), step.known + len(step.free)))
        forms[:, : step.known] = self.field.product(-operations, rows[:, : step.known])
        forms[:, step.known :] = -echelon[:, step.free]
        for variable, start, chosen in step.fills:
            table = self.tables[variable][(step.degree - self.weights[variable]) % self.staircase.period]
            table[start : start + len(chosen), : forms.shape[1]] = forms[chosen]
