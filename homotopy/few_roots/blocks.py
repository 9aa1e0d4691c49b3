"""The solutions of a thin sector as roots u = 2λ in doubles, by adding a block of sites at a time.

For real positions of the sites, the solutions of the Wronskian system are simple and never meet, so the order in which
the sites come in from infinity does not change the labels of `sites.py`. A letter 2 and the 1s that follow it can
therefore come in together, and a tableau takes M paths in at most M unknowns, whatever N is.
"""

from collections import Counter
from functools import cache
from itertools import accumulate
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.compile_cache import compiled

Roots = NDArray[np.complex128]
"""A row for each solution. That of a lost path is NaN."""
Places = NDArray[np.int64]
"""A row for each tableau: where its letters 2 stand, counted from 0."""

_FAR = 100
"""θ starts at this many times the length of the chain, which is about the size of its largest root."""
_PATHS_PER_CALL = 512
"""Python notices Ctrl-C only between calls of compiled code."""


def tableau_places(length: int, magnons: int, ranks: NDArray[np.int64]) -> Places:
    """The tableaux at these ranks, in the order of their last 2, then of the one before, and so on."""
    places, rest = np.zeros((len(ranks), magnons), np.int64), np.array(ranks, np.int64)
    for count in range(magnons, 0, -1):
        # As many tableaux have their last 2 before place n as there are tableaux of n letters.
        shorter = np.array([max(0, comb(n, count) - comb(n, count - 1)) for n in range(length + 1)], np.int64)
        places[:, count - 1] = np.searchsorted(shorter, rest, side="right") - 1
        rest -= shorter[places[:, count - 1]]
    return places


def tableau_roots(lengths: NDArray[np.int64], places: Places, care: int, counters: Counter[str]) -> Roots:
    """The solutions of the Wronskian system that these tableaux name, each with a length of its own."""
    magnons = places.shape[1]
    if magnons < 2:
        turns = np.where(2 * places < lengths[:, None], -places, lengths[:, None] - places) / lengths[:, None]
        return np.asarray(1 / np.tan(np.pi * turns), np.complex128)
    # A parent's chain ends where its child's last 2 stands.
    distinct, copies = np.unique(places, axis=0, return_inverse=True)
    parents = tableau_roots(distinct[:, -1], distinct[:, :-1], care, counters)[copies.reshape(-1)]
    near, far = places[:, -1], lengths - places[:, -1]
    spin = near - 2 * (magnons - 1)
    return _bring_in(parents, (spin / (spin + far))[:, None], near, far, False, care, counters)


def singular_roots(sector: Sector, ranks: NDArray[np.int64], care: int, counters: Counter[str]) -> Roots:
    """The free roots at these ranks among the C(N−1, M−2) solutions of the singular system.

    They obey the equations of N − 1 sites beside one of spin −3/2, which comes in from infinity. Out there, some of
    the roots form a physical solution of the N − 1 sites, and the others travel with it.
    """
    length, size = sector.length - 1, sector.magnons - 2
    roots = np.zeros((len(ranks), size), np.complex128)
    for kept in range(size + 1) if size else ():
        first = comb(length, kept - 1) if kept else 0
        chosen = (first <= ranks) & (ranks < comb(length, kept))
        near = np.full(int(chosen.sum()), length)
        parents = tableau_roots(near, tableau_places(length, kept, ranks[chosen] - first), care, counters)
        shares = np.tile(_travelling(length - 2 * kept, -3, size - kept), (len(near), 1))
        roots[chosen] = _bring_in(parents, shares, near, 0 * near, True, care, counters)
    return roots


def _travelling(near: int, far: int, count: int) -> Roots:
    """u/θ for `count` roots between two distant blocks with these doubled spins: the zeros of a Jacobi polynomial."""

    def next_coefficient(above: float, j: int) -> float:
        return above * (j + 1) * (near - j) / ((count - j) * (count + j - 1 - near - far))

    return np.roots(list(accumulate(reversed(range(count)), next_coefficient, initial=1.0))).astype(np.complex128)


def _bring_in(parents: Roots, shares: Any, near: Any, far: Any, pair: bool, care: int, counters: Counter[str]) -> Roots:
    """Sweep from the parents' roots, and new ones at these shares of θ. Each unit of `care` shortens the steps."""
    from bethecert.homotopy.few_roots.sweep import VECTOR_ROWS, Pace, Work, position

    plain = Pace()
    # A path may have run into a point where two roots meet, so it also gets a slightly different height.
    pace = plain._replace(error=plain.error / 5**care, stride=plain.stride / 2**care, height=plain.height / 1.07**care)
    starts = _FAR * 4.0**care * (near + far)
    roots = np.hstack([parents, shares * position(starts, near + far, pace.height)[:, None]])
    size, steps = roots.shape[1], np.zeros(len(roots), np.int64)
    vectors, matrix = np.zeros((VECTOR_ROWS, size), np.complex128), np.zeros((size, size), np.complex128)
    work = Work(vectors, matrix, *np.zeros((2, size)), *np.zeros((4, size), np.int64))
    near, far = np.array(near, np.int64), np.array(far, np.int64)
    for start in range(0, len(roots), _PATHS_PER_CALL):
        rows = slice(start, start + _PATHS_PER_CALL)
        _compiled_sweep()(roots[rows], starts[rows], near[rows], far[rows], pair, pace, work, steps[rows])
    roots[steps < 0] = np.nan
    counters["steps"] += int(np.abs(steps).sum())
    counters["paths at 53 bits"] += int((steps > 0).sum())
    return roots


def compile_sweep() -> None:
    """Compile the sweep, or load it from the cache."""
    tableau_roots(np.array([4]), np.array([[1, 3]]), 0, Counter())


@cache
def _compiled_sweep() -> Any:
    from bethecert.homotopy.few_roots.sweep import sweep

    return compiled(sweep, "sweep")
