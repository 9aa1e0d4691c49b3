"""Coordinates in which the Bethe polynomials keep their relative accuracy near strings and near ±i/2.

The polynomials are products of factors λ_k ± i/2 and λ_k − λ_j ± i, some of which become far smaller than
any fixed precision could resolve as a difference. A chart takes the smallest factors as the unknowns: they
form a minimum spanning tree on the roots and the origin. Every other small factor is then a sum of unknowns
that are no larger than it, so nothing cancels.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Chart = tuple[tuple[int, int], ...]
"""For each root a pair (parent, offset): λ = λ_parent + offset·i/2 + unknown. Node 0 is the origin, root k is
node k + 1, and parents come before their children. Offset 0 marks a root that is near nothing."""

_SMALL = 0.25


class Differences(NamedTuple):
    """λ_a − λ_b = offsets[a, b]·i/2 + values[a, b] for the nodes of each path."""

    offsets: NDArray[np.int64]
    values: NDArray[np.complex128]

    def near(self, offset: int) -> NDArray[np.complex128]:
        """λ_a − λ_b − offset·i/2, to full relative accuracy if it is one of the factors."""
        return self.values + 0.5j * (self.offsets - offset)


def plain_chart(size: int) -> Chart:
    """The roots themselves."""
    return ((0, 0),) * size


@cache
def positions(chart: Chart) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each node, its offset from the origin, and which unknowns add up to the rest of it."""
    offsets, sums = np.zeros(len(chart) + 1, np.int64), np.zeros((len(chart) + 1, len(chart)), np.int64)
    for root, (parent, offset) in enumerate(chart):
        offsets[root + 1], sums[root + 1] = offsets[parent] + offset, sums[parent]
        sums[root + 1, root] = 1
    return offsets, sums


def differences(chart: Chart, unknowns: NDArray[np.complex128]) -> Differences:
    """All the differences at points of one chart."""
    offsets, sums = positions(chart)
    values = np.einsum("abk,pk->pab", sums[:, None] - sums[None, :], unknowns)
    return Differences(np.broadcast_to(offsets[:, None] - offsets[None, :], values.shape), values)


def best_charts(points: Differences) -> tuple[list[Chart], NDArray[np.complex128], NDArray[np.intp]]:
    """For each path a chart, its unknowns there, and the old index of each root. Prim's algorithm."""
    count, nodes = points.values.shape[:2]
    paths = np.arange(count)
    reach = np.where(np.arange(nodes) == 0, 1, 2)  # of a factor, by the parent's node
    offsets = np.where(points.near(0).imag > 0, reach, -reach)
    edges = points.values + 0.5j * (points.offsets - offsets)
    costs = np.where(np.abs(edges) < _SMALL, np.abs(edges), np.inf)
    lone = np.isinf(costs[:, :, 0])
    roots = points.near(0)[:, :, 0]
    offsets[:, :, 0][lone], edges[:, :, 0][lone] = 0, roots[lone]
    costs[:, :, 0][lone] = 3 - np.arctan(roots[lone].imag)  # a free string hangs from its top root
    parents, joined = np.zeros((count, nodes), np.intp), np.zeros((count, nodes), bool)
    joined[:, 0] = True
    for _ in range(nodes - 1):
        open_costs = np.where(~joined[:, :, None] & joined[:, None, :], costs, np.inf)
        child, parent = np.divmod(open_costs.reshape(count, -1).argmin(axis=1), nodes)
        parents[paths, child], joined[paths, child] = parent, True
    chosen = (paths[:, None], np.arange(1, nodes), parents[:, 1:])
    trees = [
        _canonical(tuple(zip(*pair, strict=True)))
        for pair in zip(parents[:, 1:].tolist(), offsets[chosen].tolist(), strict=True)
    ]
    orders = np.array([order for _, order in trees], np.intp)
    return [chart for chart, _ in trees], np.take_along_axis(edges[chosen], orders, axis=1), orders


@cache
def _canonical(tree: Chart) -> tuple[Chart, list[int]]:
    """The tree renumbered so that isomorphic trees are equal and can share a circuit, and the old indices."""

    def children(node: int) -> list[int]:
        return sorted((root + 1 for root, (parent, _) in enumerate(tree) if parent == node), key=shape)

    def shape(node: int) -> tuple[object, ...]:
        return tree[node - 1][1], [shape(child) for child in children(node)]

    order = [0]
    for node in order:
        order += children(node)
    return tuple((order.index(tree[node - 1][0]), tree[node - 1][1]) for node in order[1:]), [n - 1 for n in order[1:]]
