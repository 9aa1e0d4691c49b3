"""The string form of the Bethe equations in Arb, on roots u = 2λ. Nothing here is guaranteed.

With `paired`, the roots are those beside the pair ±i.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from flint import acb, acb_mat, arb, ctx

from bethecert.homotopy.few_roots.string_form import NONE, Sites, evaluate_strings, link_strings

_STEPS = 24

Link = tuple[int, int, acb]
"""Neighbours a and b in a string, and the δ = u_a − u_b − 2i that the equations ask for."""


def string_links(length: int, paired: bool, roots: Sequence[acb]) -> list[Link]:
    """The links among these roots, each string from its top down, at the current precision.

    Each δ has about the relative accuracy of the roots, however small it is.
    """
    sites, above, below = _linked(length, paired, roots)
    values: list[Any] = [0] * len(roots)
    deviations = values.copy()
    evaluate_strings(roots, sites, above, below, values, deviations)
    tops = sorted((j for j in range(len(roots)) if below[j] != NONE), key=lambda j: -float(roots[j].imag))
    return [(j, below[j], deviations[j].mid()) for j in tops]


def polish(length: int, paired: bool, roots: Sequence[acb], bits: int) -> list[acb] | None:
    """The roots to about 2^−bits by Newton's method, or None if it does not get there."""
    with ctx.workprec(2 * bits + 64):
        current = [root.mid() for root in roots]
        for _ in range(_STEPS + bits.bit_length()):
            changes = _changes(current, [[j] for j in range(len(roots))], bits, *_linked(length, paired, current))
            current = [(root - change).mid() for root, change in zip(current, changes, strict=True)]
            if not all(abs(root) < length**3 for root in current):
                break
            if all(abs(change) < arb((1, -bits)) for change in changes):
                return current
    return None


def part_coincident(length: int, paired: bool, roots: Sequence[acb], bits: int) -> list[acb] | None:
    """A start for `polish` where a root y seems to coincide with the inner root m of a string. Otherwise None.

    The two may be only 3^(−N/2) apart, and as near there are false solutions in which they are equal. But Q is smooth:
    it is that of ideal strings, with (u − m)(u − y) + ε in place of (u − m)(u − y), where ε = δ·(m − y) is finite.
    """
    with ctx.workprec(2 * bits + 96):
        current = [root.mid() for root in roots]
        scales = [((1 + root.real**2) / length).mid() for root in current]
        twins = [(m, y) for m, y in combinations(range(len(roots)), 2) if abs(roots[m] - roots[y]) < scales[m] / 20]
        for _, y in twins:
            current[y] += scales[y] / 5
        sites, above, below = _linked(length, paired, current)
        if not twins or any(NONE in (above[m], below[m]) for m, _ in twins):
            return None
        current = _ideal_strings(current, bits, sites, above, below)
        values: list[Any] = [0] * len(roots)  # at an ideal link, −δ/4i to first order
        evaluate_strings(current, sites, above, below, values, values.copy())
        for m, y in twins:
            middle, half = (current[m] + current[y]) / 2, (current[m] - current[y]) / 2
            half = (half * (half + 8j * values[above[m]])).mid().sqrt()
            current[m], current[y] = (middle + half).mid(), (middle - half).mid()
        return current


def _ideal_strings(roots: list[acb], bits: int, sites: Sites, above: list[int], below: list[int]) -> list[acb]:
    """Newton's method on the centres of strings with no deviation. Centres that coincide are left 2^−bits apart."""
    strings = [[top] for top in range(len(roots)) if above[top] == NONE]
    for string in strings:
        while below[string[-1]] != NONE:
            string.append(below[string[-1]])
    current, changes = roots.copy(), [acb(0)] * len(strings)
    for step in range(_STEPS + bits.bit_length()):
        for number, (string, change) in enumerate(zip(strings, changes, strict=True)):
            top = current[string[0]] - change + arb((number, -bits))
            for place, j in enumerate(string):
                current[j] = (top - 2j * place).mid()
        if step and not any(abs(change) > arb((1, 8 - bits)) for change in changes):
            break
        changes = _changes(current, strings, bits, sites, above, below)
    return current


def _changes(
    roots: list[acb], groups: list[list[int]], bits: int, sites: Sites, above: list[int], below: list[int]
) -> list[acb]:
    """Newton's step for groups of roots that move as one, each with the equation of its last root."""
    size, nudge = len(groups), arb((1, -bits - 16))
    rows: list[list[Any]] = [[0] * len(roots) for _ in range(size + 1)]
    for moved, row in zip([*groups, []], rows, strict=True):
        trial = [(root + nudge).mid() if j in moved else root for j, root in enumerate(roots)]
        evaluate_strings(trial, sites, above, below, row, [0] * len(roots))
    *shifted, values = rows
    slopes = acb_mat([[(row[group[-1]] - values[group[-1]]) / nudge for row in shifted] for group in groups])
    wanted = acb_mat([[values[group[-1]]] for group in groups])
    return list(slopes.mid().solve(wanted.mid(), nonstop=True, algorithm="approx").entries())


def _linked(length: int, paired: bool, roots: Sequence[acb]) -> tuple[Sites, list[int], list[int]]:
    sites, above, below = Sites(length - paired, 0, paired, 0), [NONE] * len(roots), [NONE] * len(roots)
    link_strings(roots, sites, above, below)
    return sites, above, below
