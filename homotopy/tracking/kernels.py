"""The linear algebra and the series arithmetic of one step, for every lane at once.

These functions run compiled inside the tracker, and as plain Python on Arb numbers. Cell k holds the Taylor
coefficient of slot k that is being worked on. Inputs, and factors of products, also have a history: consecutive
cells with their coefficients of order 0 to `order`.
"""

from typing import Any, NamedTuple

from numba.extending import register_jitable

from bethecert.homotopy.tracking.lanes import (
    constant,
    entry,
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

FIELDS = 7
"""Integers in an operation: its cell and its history (or 0), and then for a product the two factors' histories,
their degrees and a cell of scratch (or 0), or for a sum the start and end of its terms, and −1."""


class Layout(NamedTuple):
    """Sizes, where things start among the cells, and where each run of operations ends.

    The runs are: what factors of products depend on; the rest of the equations; the Jacobian's columns for the
    linear unknowns; its other columns.
    """

    size: int
    linear: int
    order: int
    inputs: int
    unknowns: int
    one: int
    time: int
    equations: int
    matrix: int
    vector: int
    series: int
    after_factors: int
    after_equations: int
    after_linear: int
    operations: int


@kernel
def evaluate(
    cells: Any, layout: Layout, code: Any, weights: Any, first: int, last: int, power: int, fresh: bool
) -> None:
    """The coefficients of this power in a range of operations.

    If `fresh`, the unknowns' coefficients of a positive power count as zero. Otherwise, the part of a product that
    involves lower powers alone is taken from its scratch cell. In `code`, the operations are followed by the cell
    and the history of each input, and then by the source cells of all the sums' terms.
    """
    inputs = layout.operations * FIELDS
    terms = inputs + 2 * layout.inputs
    if first == 0:
        for at in range(inputs, terms, 2):
            store(cells, entry(code, at), load(cells, entry(code, at + 1) + power))
    for at in range(first * FIELDS, last * FIELDS, FIELDS):
        left, right, left_degree = entry(code, at + 2), entry(code, at + 3), entry(code, at + 4)
        total = zero(cells)
        if left_degree < 0:
            for term in range(left, right):
                total = multiply_add(constant(weights, term), load(cells, entry(code, terms + term)), total)
        elif power == 0:
            total = multiply_add(load(cells, left), load(cells, right), total)
        else:
            scratch = entry(code, at + 6)
            if fresh:
                for low in range(max(1, power - entry(code, at + 5)), min(power, left_degree + 1)):
                    total = multiply_add(load(cells, left + low), load(cells, right + power - low), total)
                if scratch:
                    store(cells, scratch, total)
            else:
                total = load(cells, scratch)
            # The unknowns' histories come before all others.
            if not fresh or right >= layout.one:
                total = multiply_add(load(cells, left), load(cells, right + power), total)
            if not fresh or left >= layout.one:
                total = multiply_add(load(cells, left + power), load(cells, right), total)
        store(cells, entry(code, at), total)
        if entry(code, at + 1):
            store(cells, entry(code, at + 1) + power, total)


@kernel
def _exchange(cells: Any, first: int, second: int, mask: int) -> None:
    a, b = load(cells, first), load(cells, second)
    store(cells, first, select(mask, b, a))
    store(cells, second, select(mask, a, b))


@kernel
def _eliminate(cells: Any, layout: Layout, swaps: Any, columns: int, rows: int) -> None:
    """Apply the elimination of the first columns to the first rows of the vector.

    `swaps` holds the place of its own end, and then a triple (row, row, mask) for each exchange.
    """
    vector, top = layout.vector, 0
    for at in range(1, entry(swaps, 0), 3):
        _exchange(cells, vector + entry(swaps, at), vector + entry(swaps, at + 1), entry(swaps, at + 2))
    while top < columns and not exceeds(magnitude(load(cells, vector + top)), magnitude(zero(cells))):
        top += 1
    for row in range(top + 1, rows):
        total, ratios = load(cells, vector + row), layout.matrix + row * layout.size
        for column in range(top, min(row, columns)):
            total = multiply_add(load(cells, ratios + column), load(cells, vector + column), total)
        store(cells, vector + row, total)


@kernel
def weigh_rows(cells: Any, layout: Layout, scales: Any, rows: Any) -> None:
    """Put in `rows` the factors that equilibrate the Jacobian's rows."""
    for row in range(layout.size):
        total, entries = zero(rows), layout.matrix + row * layout.size
        for column in range(layout.size):
            total = multiply_add(magnitude(load(cells, entries + column)), load(scales, column), total)
        store(rows, row, reciprocal(total))


@kernel
def factor(cells: Any, layout: Layout, swaps: Any, rows: Any, bias: Any, first: int, last: int) -> None:
    """Carry the Jacobian's LU factors, in place, on from column `first` to `last`.

    Each lane pivots in its own way. The second half of `rows` is the first, in the order of the pivots.
    """
    size, matrix, vector = layout.size, layout.matrix, layout.vector
    if first == 0:
        swaps[0] = 1
        for row in range(size):
            store(rows, size + row, load(rows, row))
    for pivot in range(first, last):
        for row in range(size):
            store(cells, vector + row, load(cells, matrix + row * size + pivot))
        _eliminate(cells, layout, swaps, pivot, size)
        _choose_pivot(cells, layout, swaps, rows, bias, pivot)
        inverse = reciprocal(load(cells, vector + pivot))
        store(cells, vector + pivot, inverse)
        for row in range(size):
            value = load(cells, vector + row)
            if row > pivot:
                value = multiply_add(negate(inverse), value, zero(cells))
            store(cells, matrix + row * size + pivot, value)


@kernel
def _choose_pivot(cells: Any, layout: Layout, swaps: Any, rows: Any, bias: Any, pivot: int) -> None:
    """Bring up the vector's largest entry. Exchanges are dear, so the one in place counts `bias` times its size."""
    size, matrix, vector, nothing = layout.size, layout.matrix, layout.vector, zero(rows)
    best = multiply_add(magnitude(load(cells, vector + pivot)), load(rows, size + pivot), nothing)
    best, masks, taken = multiply_add(best, bias, nothing), len(swaps) - size, 0
    for row in range(pivot + 1, size):
        challenger = multiply_add(magnitude(load(cells, vector + row)), load(rows, size + row), nothing)
        mask = swaps[masks + row] = exceeds(challenger, best)
        best = select(mask, challenger, best)
    for row in range(size - 1, pivot, -1):
        mask = entry(swaps, masks + row) & ~taken
        if mask:
            taken, end = taken | mask, entry(swaps, 0)
            swaps[0], swaps[end], swaps[end + 1], swaps[end + 2] = end + 3, pivot, row, mask
            _exchange(rows, size + pivot, size + row, mask)
            _exchange(cells, vector + pivot, vector + row, mask)
            for column in range(pivot):
                _exchange(cells, matrix + pivot * size + column, matrix + row * size + column, mask)


@kernel
def solve(cells: Any, layout: Layout, swaps: Any, columns: int) -> None:
    """Put −J⁻¹ times the equations' coefficients in the vector, when this many columns are factored.

    With fewer columns than unknowns, only those unknowns move, and only their pivot rows are satisfied.
    """
    vector = layout.vector
    for row in range(layout.size):
        store(cells, vector + row, load(cells, layout.equations + row))
    _eliminate(cells, layout, swaps, columns, columns)
    for row in range(columns - 1, -1, -1):
        total, entries = load(cells, vector + row), layout.matrix + row * layout.size
        for column in range(columns - 1, row, -1):
            total = multiply_add(load(cells, entries + column), load(cells, vector + column), total)
        store(cells, vector + row, multiply_add(negate(total), load(cells, entries + row), zero(cells)))


@kernel
def relative_size(cells: Any, first: int, stride: int, size: int, scales: Any) -> Any:
    """Σ |cell| / scale over the unknowns. A NaN anywhere gives NaN."""
    total = zero(scales)
    for index in range(size):
        total = multiply_add(magnitude(load(cells, first + index * stride)), reciprocal(load(scales, index)), total)
    return total
