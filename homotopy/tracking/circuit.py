"""A homotopy H(x, t) as a straight-line program of sums and products, with its Jacobian."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

Weight = int | Fraction
Combination = dict[int, Weight]
"""Exact weights of slots."""

ONE, TIME = 0, 1
RELATIVE = -1
"""In place of a neighbour: the error of this unknown is measured against its own size, however small."""
_UNBOUNDED = 1 << 20


class Value:
    """A polynomial in the unknowns and t, under construction. Mixes with integers."""

    def __init__(self, circuit: Circuit, terms: Combination) -> None:
        self.circuit, self.terms = circuit, terms

    def __add__(self, other: Value | int) -> Value:
        return self.circuit.combine([(1, self), (1, other)])

    def __sub__(self, other: Value | int) -> Value:
        return self.circuit.combine([(1, self), (-1, other)])

    def __rsub__(self, other: int) -> Value:
        return self.circuit.combine([(-1, self), (1, other)])

    def __mul__(self, other: Value | Weight) -> Value:
        if not isinstance(other, Value):
            return self.circuit.combine([(other, self)])
        return Value(self.circuit, self.circuit.multiply(self.terms, other.terms))

    def __pow__(self, exponent: int) -> Value:
        if exponent < 2:
            return self if exponent else Value(self.circuit, {ONE: 1})
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    __radd__ = __add__
    __rmul__ = __mul__


class Circuit:
    """Slots that hold 1, t, the unknowns, constants, and sums and products of earlier slots.

    Paths run from t = 1 towards t = 0. The error of unknown j is measured against 1 + |x_j| + |x_k| with
    k = neighbours[j], so that a coefficient which happens to vanish is judged by the one beside it. The
    equations are linear in the first `linear` unknowns when the others are held fixed.
    """

    def __init__(self, neighbours: Sequence[int], is_complex: bool, linear: int = 0) -> None:
        self.linear = linear
        self.neighbours, self.is_complex, self.size = list(neighbours), is_complex, len(neighbours)
        self.time = Value(self, {TIME: 1})
        self.unknowns = [Value(self, {2 + index: 1}) for index in range(self.size)]
        self.degrees = [0, 1] + [_UNBOUNDED] * self.size  # of each slot in t, along a path
        self.constants: dict[int, Callable[[], Any]] = {}
        self.operations: dict[int, Combination | tuple[int, int]] = {}
        self.equations: list[int] = []
        self.jacobian: list[int] = []
        self._known: dict[Any, int] = {}

    def constant(self, value: Callable[[], Any]) -> Value:
        """A constant, given as a function that returns an `acb` at the current precision."""
        self.constants[len(self.degrees)] = value
        self.degrees.append(0)
        return Value(self, {len(self.degrees) - 1: 1})

    def combine(self, terms: Iterable[tuple[Weight, Value | int]]) -> Value:
        """Σ weight·value."""
        return Value(self, _combined((weight, _terms(item)) for weight, item in terms))

    def multiply(self, left: Combination, right: Combination) -> Combination:
        """The product of two combinations, in a slot that equal products share."""
        for scalar, other in ((left, right), (right, left)):
            if scalar.keys() <= {ONE}:
                return _combined([(scalar.get(ONE, 0), other)])
        (first, left_weight), (second, right_weight) = self._single(left), self._single(right)
        pair = (min(first, second), max(first, second))
        if pair not in self._known:
            self._known[pair] = self._append(pair)
        return {self._known[pair]: left_weight * right_weight}

    def close(self, equations: Sequence[Value]) -> Circuit:
        """Append the equations in consecutive slots, and after them the Jacobian, row after row."""
        self.equations = [self._append(equation.terms) for equation in equations]
        gradients: dict[int, dict[int, Combination]] = {2 + j: {j: {ONE: 1}} for j in range(self.size)}
        for slot, operation in list(self.operations.items()):
            pieces: dict[int, list[tuple[Weight, Combination]]] = {}
            if isinstance(operation, tuple):
                for varied, fixed in (operation, operation[::-1]):
                    for unknown, slope in gradients.get(varied, {}).items():
                        pieces.setdefault(unknown, []).append((1, self.multiply(slope, {fixed: 1})))
            else:
                for source, weight in operation.items():
                    for unknown, slope in gradients.get(source, {}).items():
                        pieces.setdefault(unknown, []).append((weight, slope))
            gradients[slot] = {unknown: _combined(terms) for unknown, terms in pieces.items()}
        self.jacobian = [self._append(gradients[row].get(j, {})) for row in self.equations for j in range(self.size)]
        return self

    def _single(self, terms: Combination) -> tuple[int, Weight]:
        if len(terms) == 1:
            return next(iter(terms.items()))
        key = frozenset(terms.items())
        if key not in self._known:
            self._known[key] = self._append(terms)
        return self._known[key], 1

    def _append(self, operation: Combination | tuple[int, int]) -> int:
        degrees = [self.degrees[source] for source in operation]
        self.operations[len(self.degrees)] = operation
        self.degrees.append(min(_UNBOUNDED, sum(degrees) if isinstance(operation, tuple) else max(degrees, default=0)))
        return len(self.degrees) - 1


def _terms(item: Value | int) -> Combination:
    return {ONE: item} if isinstance(item, int) else item.terms


def _combined(terms: Iterable[tuple[Weight, Combination]]) -> Combination:
    total: Combination = {}
    for weight, combination in terms:
        for slot, value in combination.items():
            total[slot] = total.get(slot, 0) + weight * value
    return {slot: value for slot, value in total.items() if value}
