"""Laying a circuit out as cells and operations for the kernels."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from bethecert.homotopy.tracking.circuit import ONE, TIME, Circuit, Weight
from bethecert.homotopy.tracking.kernels import Layout

ORDER = 10
"""Of the Taylor predictor."""


class Plan(NamedTuple):
    """The layout, the code, the weights of the sums, the first cell of each history, and the number of cells."""

    layout: Layout
    code: list[int]
    weights: list[Weight]
    histories: dict[int, int]
    cells: int


@lru_cache(maxsize=4)
def lay_out(circuit: Circuit) -> Plan:
    """Order the operations in the runs of `Layout`, and leave out those that nothing needs."""
    size, operations, slots = circuit.size, circuit.operations, len(circuit.degrees)
    inputs = [*range(TIME + 1, TIME + 1 + size), ONE, TIME, *circuit.constants]
    products = [operations[slot] for slot in _needed(circuit, circuit.equations, set())]
    factors = {slot for operation in products if isinstance(operation, tuple) for slot in operation}
    linear = [slot for place, slot in enumerate(circuit.jacobian) if place % size < circuit.linear]
    done: set[int] = set()
    runs = [_needed(circuit, goals, done) for goals in (factors, circuit.equations, linear, circuit.jacobian)]
    histories = {
        slot: slots + place * (ORDER + 1) for place, slot in enumerate([*inputs, *sorted(factors - set(inputs))])
    }
    free = slots + len(histories) * (ORDER + 1)
    code: list[int] = []
    sources: list[int] = []
    weights: list[Weight] = []
    for number, run in enumerate(runs):
        for slot in run:
            operation = operations[slot]
            code += [slot, histories.get(slot, 0)]
            if isinstance(operation, tuple):
                code += [histories[factor] for factor in operation] if number < 2 else operation
                code += [*(circuit.degrees[factor] for factor in operation), 0 if number else free]
                free += number == 0
            else:
                code += [len(sources), len(sources) + len(operation), -1, 0, 0]
                sources += operation
                weights += operation.values()
    code += [cell for slot in inputs for cell in (slot, histories[slot])]
    layout = Layout(
        size=size,
        linear=circuit.linear,
        order=ORDER,
        inputs=len(inputs),
        unknowns=slots,
        one=histories[ONE],
        time=histories[TIME],
        equations=circuit.equations[0],
        matrix=circuit.jacobian[0],
        vector=free,
        series=free + size,
        after_factors=len(runs[0]),
        after_equations=sum(map(len, runs[:2])),
        after_linear=sum(map(len, runs[:3])),
        operations=sum(map(len, runs)),
    )
    return Plan(layout, code + sources, weights, histories, free + size * (ORDER + 2))


def _needed(circuit: Circuit, goals: Iterable[int], done: set[int]) -> list[int]:
    """The operations that `goals` depend on, in order, but for those in `done`, which they join."""
    found: set[int] = set()
    fresh = set(goals)
    while fresh := (fresh & circuit.operations.keys()) - done:
        found |= fresh
        done |= fresh
        fresh = set().union(*(circuit.operations[slot] for slot in fresh))
    return sorted(found)
