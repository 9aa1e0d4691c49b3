"""The linear algebra and the series arithmetic of one step, for every lane at once.

These functions run compiled inside the tracker, and as plain Python on Arb numbers. A slot of the circuit
owns consecutive cells: its Taylor coefficients of order 0 to `order`, and one cell of scratch.
"""

from typing import Any, NamedTuple

from numba.extending import register_jitable

from bethecert.homotopy.lanes import (
    constant,
    exceeds,
    load,
    magnitude,
    multiply_add,
    negate,
    reciprocal,
    select,
    store,
    zero,
)

kernel = register_jitable(_nrt=False, no_cfunc_wrapper=True, fastmath=False, error_model="numpy")

FIELDS = 5
"""Integers in an operation: its cell, and either (left, right, their two degrees) or (start, end, −1, degree)."""


class Layout(NamedTuple):
    """Sizes, and where things start among the cells and the operations."""

    size: int
    linear: int
    order: int
    one: int
    time: int
    unknowns: int
    equations: int
    matrix: int
    vector: int
    series: int
    first_equation: int
    first_slope: int
    operations: int


@kernel
def evaluate(cells: Any, layout: Layout, code: Any, weights: Any, last: int, power: int, fresh: bool) -> None:
    """The coefficients of this power in the first `last` operations.

    The part of a product that involves lower powers alone is kept in its scratch cell, and is computed again
    only if `fresh`. In `code`, the operations are followed by the source cells of all the sums' terms.
    """
    inner, terms = layout.order + 1, layout.operations * FIELDS
    for operation in range(last):
        at = operation * FIELDS
        target, left, right, left_degree = code[at], code[at + 1], code[at + 2], code[at + 3]
        total = zero(cells)
        if left_degree < 0:
            if power > code[at + 4]:
                continue
            for term in range(left, right):
                total = multiply_add(constant(weights, term), load(cells, code[terms + term] + power), total)
        elif power == 0:
            total = multiply_add(load(cells, left), load(cells, right), total)
        else:
            if fresh:
                for low in range(max(1, power - code[at + 4]), min(power, left_degree + 1)):
                    total = multiply_add(load(cells, left + low), load(cells, right + power - low), total)
                store(cells, target + inner, total)
            else:
                total = load(cells, target + inner)
            total = multiply_add(load(cells, left), load(cells, right + power), total)
            total = multiply_add(load(cells, left + power), load(cells, right), total)
        store(cells, target + power, total)


@kernel
def _exchange(cells: Any, first: int, second: int, mask: int) -> None:
    a, b = load(cells, first), load(cells, second)
    store(cells, first, select(mask, b, a))
    store(cells, second, select(mask, a, b))


@kernel
def factor(cells: Any, layout: Layout, swaps: Any, scales: Any, rows: Any, columns: int) -> None:
    """LU-factor the Jacobian's first columns in place. Each lane pivots in its own way, on equilibrated rows."""
    size, matrix, nothing = layout.size, layout.matrix, zero(rows)
    for row in range(size):
        total = nothing
        for column in range(size):
            total = multiply_add(magnitude(load(cells, matrix + row * size + column)), load(scales, column), total)
        store(rows, row, reciprocal(total))
    for pivot in range(columns):
        top = matrix + pivot * size
        for row in range(pivot + 1, size):
            here = matrix + row * size
            challenger = multiply_add(magnitude(load(cells, here + pivot)), load(rows, row), nothing)
            holder = multiply_add(magnitude(load(cells, top + pivot)), load(rows, pivot), nothing)
            mask = swaps[pivot * size + row] = exceeds(challenger, holder)
            if mask:
                _exchange(rows, pivot, row, mask)
                for column in range(pivot, columns):
                    _exchange(cells, top + column, here + column, mask)
        inverse = reciprocal(load(cells, top + pivot))
        store(cells, top + pivot, inverse)
        for here in range(top + size, matrix + size * size, size):
            store(cells, here + pivot, multiply_add(negate(inverse), load(cells, here + pivot), zero(cells)))
        for column in range(pivot + 1, columns):
            entry = load(cells, top + column)
            if exceeds(magnitude(entry), nothing):
                for here in range(top + size, matrix + size * size, size):
                    store(
                        cells, here + column, multiply_add(load(cells, here + pivot), entry, load(cells, here + column))
                    )


@kernel
def solve(cells: Any, layout: Layout, swaps: Any, power: int, columns: int) -> None:
    """Put −J⁻¹ times the equations' coefficients of this power in the vector.

    With fewer columns than unknowns, only those unknowns move, and only their pivot rows are satisfied.
    """
    size, matrix, vector = layout.size, layout.matrix, layout.vector
    for row in range(size):
        store(cells, vector + row, negate(load(cells, layout.equations + row * (layout.order + 2) + power)))
    for pivot in range(columns):
        for row in range(pivot + 1, size):
            if swaps[pivot * size + row]:
                _exchange(cells, vector + pivot, vector + row, swaps[pivot * size + row])
        value = load(cells, vector + pivot)
        for row in range(pivot + 1, size):
            ratio = load(cells, matrix + row * size + pivot)
            store(cells, vector + row, multiply_add(ratio, value, load(cells, vector + row)))
    for pivot in range(columns - 1, -1, -1):
        value = multiply_add(load(cells, vector + pivot), load(cells, matrix + pivot * size + pivot), zero(cells))
        store(cells, vector + pivot, value)
        for row in range(pivot):
            entry = load(cells, matrix + row * size + pivot)
            store(cells, vector + row, multiply_add(entry, negate(value), load(cells, vector + row)))


@kernel
def relative_size(cells: Any, first: int, stride: int, size: int, scales: Any) -> Any:
    """Σ |cell| / scale over the unknowns. A NaN anywhere gives NaN."""
    total = zero(scales)
    for index in range(size):
        total = multiply_add(magnitude(load(cells, first + index * stride)), reciprocal(load(scales, index)), total)
    return total
