"""The compiled loops of the exact method. Nothing here is trusted: the verifier checks what comes of it.

Residues are balanced: x stands for x − p·round(x/p), which lies within p/2 of zero, but for a rounding of the
quotient that `PrimeField` allows for. Zero has only one form.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from bethecert.compile_cache import compiled


@cache
def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """One of the functions below, compiled."""
    return compiled(function, f"modular_{function.__name__}")


def balance(values: Any, prime: float) -> None:
    """Reduce a vector of whole doubles in place."""
    inverse = 1 / prime
    for index in range(len(values)):
        values[index] -= prime * np.rint(values[index] * inverse)


def add_product(rows: Any, chosen: Any, dense: Any, elements: Any, sources: Any, targets: Any) -> None:
    """Add the two parts of a product by a variable to the chosen rows: `dense`, and entries that only move."""
    for index in range(len(chosen)):
        row, part, element = rows[chosen[index]], dense[index], elements[index]
        for column in range(len(part)):
            row[column] += part[column]
        for move in range(len(sources)):
            row[targets[move]] += element[sources[move]]


def row_reduce(matrix: Any, columns: int, prime: int, patience: int) -> Any:
    """Gauss-Jordan in place, with pivots in the first `columns`. Returns the row of each one's pivot, or −1.

    Entries take `patience` products between reductions, and are left unreduced but for the last.
    """
    inverse = 1 / prime

    def reduced(value: Any) -> Any:
        return value - prime * np.int64(np.rint(value * inverse))

    height, width = matrix.shape
    pivots, unused, top = np.full(columns, -1), np.ones(height, np.bool_), np.zeros(width, np.int32)
    for column in range(columns):
        for row in range(height):
            if unused[row] and reduced(matrix[row, column]):
                pivots[column], unused[row] = row, False
                break
        if pivots[column] >= 0:
            pivot = matrix[pivots[column]]
            a, b, scale, other = reduced(pivot[column]) % prime, prime, 1, 0
            while b:
                a, b, scale, other = b, a % b, other, scale - a // b * other
            for index in range(width):
                pivot[index] = top[index] = reduced(reduced(pivot[index]) * scale)
            for row in range(height):
                entries = matrix[row]
                if row != pivots[column] and entries[column]:
                    factor = np.int32(reduced(entries[column]))
                    for index in range(width):
                        entries[index] -= np.int64(factor) * np.int64(top[index])
        if (column + 1) % patience == 0 or column + 1 == columns:
            for row in range(height):
                entries = matrix[row]
                for index in range(width):
                    entries[index] = reduced(entries[index])
    return pivots


def iterate(
    vector: Any, parts: Any, blocks: Any, moves: Any, rows: Any, data: Any, mix: Any, prime: int, patience: int
) -> Any:
    """Apply a map to `vector` once for each entry of `mix`. Returns the samples, and Σ mix[k]·(iterate k).

    The vector is cut at `parts`, and a part that is zero costs nothing. A block (from part, to part, weight,
    first and last move, first and last row) adds weight·vector[source] to each target of its `moves`, and a dot
    product to the target of each of its `rows` (target, start in `data`, length). Targets past the vector's end
    are samples.
    """
    inverse = 1 / prime

    def reduced(value: Any) -> Any:
        return value - prime * np.int64(np.rint(value * inverse))

    size, count = len(vector), len(parts) - 1
    sums, total = np.zeros(parts[count], np.int64), np.zeros(size, np.int64)
    samples, live = np.zeros((len(mix), len(sums) - size), np.int64), np.zeros(count, np.bool_)
    for part in range(count - 1):
        live[part] = vector[parts[part] : parts[part + 1]].any()
    for step in range(len(mix)):
        if mix[step]:
            for index in range(size):
                total[index] = reduced(total[index] + mix[step] * vector[index])
        reached = np.zeros(count, np.bool_)
        for source, target, weight, first_move, last_move, first_row, last_row in blocks:
            if live[source]:
                reached[target] = True
                values, images = vector[parts[source] :], sums[parts[target] :]
                pairs = moves[first_move:last_move]
                for move in range(len(pairs)):
                    images[pairs[move, 0]] += weight * values[pairs[move, 1]]
                for row in range(first_row, last_row):
                    start, length, dot = rows[row, 1], rows[row, 2], np.int64(0)
                    for offset in range(0, length, patience):
                        left, right = data[start + offset : start + min(length, offset + patience)], values[offset:]
                        for index in range(len(left)):
                            dot += np.int64(left[index]) * np.int64(right[index])
                        dot = reduced(dot)
                    images[rows[row, 0]] += weight * dot
        for part in range(count - 1):
            if live[part] or reached[part]:
                values, images = vector[parts[part] : parts[part + 1]], sums[parts[part] : parts[part + 1]]
                for index in range(len(values)):
                    values[index], images[index] = reduced(images[index]), 0
        for index in range(size, len(sums)):
            samples[step, index - size], sums[index] = sums[index], 0
        live = reached
    return samples, total
