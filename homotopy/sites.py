"""The Wronskian system, solved by adding one site at a time.

The right-hand side u^N becomes u^(N−1)(u − θ), and θ comes in from +∞ along the real axis. At θ = ∞ the
solution is one of N − 1 sites, with an extra root at infinity in P (letter 1) or in Q (letter 2). The word
of letters is the solution's standard Young tableau (Chernyak, Leurent and Volin, arXiv:2004.02865).
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import acb
from numpy.typing import NDArray

from bethecert.algebra.expansions import Points, with_parts
from bethecert.algebra.sector import Sector
from bethecert.algebra.systems import bracket
from bethecert.homotopy.circuit import Circuit, Value
from bethecert.homotopy.ladder import Ladder

REACH = 4
"""Where the new root is when t = 1/2, roughly. A power of two, so that start points are exact."""


class Level(NamedTuple):
    """Solutions of one sector under their words, in order. A lost solution is NaN."""

    sector: Sector
    words: NDArray[np.bytes_]
    points: Points


def grow(words: NDArray[np.bytes_], ladder: Ladder) -> Iterator[Level]:
    """The solutions named by every prefix of these tableaux of one length, shortest first."""
    levels = {0: Level(Sector(0, 0), np.array([b""]), np.zeros((1, 0, 1), np.complex128))}
    for length in range(1, words.dtype.itemsize + 1):
        prefixes = np.unique(words.astype(f"S{length}"))
        letters = prefixes.view(np.uint8).reshape(-1, length) - ord("1")
        magnons, parents, levels = letters.sum(axis=1), levels, {}
        for count in np.unique(magnons).tolist():
            sector, chosen = Sector(length, count), magnons == count
            levels[count] = _next_level(sector, prefixes[chosen], letters[chosen, -1], parents, ladder)
            yield levels[count]


def _next_level(
    sector: Sector, words: NDArray[np.bytes_], to_q: NDArray[np.uint8], parents: dict[int, Level], ladder: Ladder
) -> Level:
    points = np.zeros((len(words), sector.length, 1), np.complex128)
    for gains in np.unique(to_q).tolist():
        chosen, parent = to_q == gains, parents[sector.magnons - gains]
        rows = np.searchsorted(parent.words, words[chosen].astype(parent.words.dtype)) if sector.length > 1 else [0]
        ends = add_site(sector, bool(gains), parent.points[rows], ladder)
        points = with_parts(points, max(points.shape[-1], ends.shape[-1]))
        points[chosen] = with_parts(ends, points.shape[-1])
    return Level(sector, words, points)


def add_site(sector: Sector, to_q: bool, parents: Points, ladder: Ladder) -> Points:
    """The solutions of `sector` that come from these solutions with one site less."""
    magnons = sector.magnons
    old_q, old_p = parents[:, : magnons - to_q], parents[:, magnons - to_q :]
    leading = with_parts(np.ones((len(parents), 1, 1), np.complex128), parents.shape[-1])
    pieces = [-REACH * old_q, -REACH * leading, old_p] if to_q else [old_q, -REACH * old_p, -REACH * leading]
    ends, arrived = ladder.track(_site_circuit(sector, to_q), np.concatenate(pieces, axis=1)[:, ::-1])
    ends = ends[:, ::-1]
    if to_q:
        ends[:, 2 * magnons - 1] *= REACH
    ends[~arrived] = np.nan
    return ends


@lru_cache(maxsize=256)
def _site_circuit(sector: Sector, to_q: bool) -> Circuit:
    """W(P,Q) = (K−M) u^(N−1) [(1−t) u − t·REACH/a], where the polynomial that gains a root leads with 1−t.

    The unknowns are those of the Wronskian system in reverse, since P is found from its top coefficient down.
    """
    length, magnons, dual = sector.length, sector.magnons, sector.dual_degree
    free = dual - 1
    circuit = Circuit([j if j in (0, free) else j - 1 for j in range(length)], is_complex=False, linear=free)
    t, one = circuit.time, circuit.time**0
    q = [*circuit.unknowns[free:][::-1], 1 - t if to_q else one]
    p = [*circuit.unknowns[:free][::-1], one if to_q else 1 - t]
    if to_q:
        # P is fixed only up to a multiple of Q: the parent has no u^(M−1) term in P, and the child no u^M.
        # One unknown turns from the parent's p_M into the child's p_(M−1), never along Q itself.
        turning = p[magnons - 1]
        shrink = circuit.constant(lambda: acb(-1) / REACH)
        p[magnons - 1 : magnons] = [turning * q[magnons] * REACH, turning * (shrink * t * q[magnons - 1])]
    else:
        p.insert(magnons, 0 * one)
    rows: list[list[tuple[int, Value]]] = [[] for _ in range(length + 1)]
    for a, p_term in enumerate(p):
        for b, q_term in enumerate(q):
            product = p_term * q_term
            for power, weight in bracket(a, b):
                rows[power].append((weight, product))
    rows[length - 1].append(((dual - magnons + (1 if to_q else -1)) * REACH, t))
    return circuit.close([circuit.combine(row) for row in rows[:length]])
