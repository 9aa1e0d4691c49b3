"""The Wronskian system, solved by adding one site at a time.

The right-hand side u^N becomes u^(N−1)(u − θ), and θ comes in from +∞ along the real axis. At θ = ∞ the
solution is one of N − 1 sites, with an extra root at infinity in P (letter 1) or in Q (letter 2). The word
of letters is the solution's standard Young tableau (Chernyak, Leurent and Volin, arXiv:2004.02865).
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from flint import acb
from numpy.typing import NDArray

from bethecert.algebra.chains.chain import HEISENBERG, Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.expansions import Points, with_parts
from bethecert.algebra.family.paths import Homotopy, Labels, Tracked
from bethecert.homotopy.systems.words import evacuated, tableaux
from bethecert.homotopy.tracking.circuit import Circuit, Value

if TYPE_CHECKING:  # counting and naming paths must not load the tracker
    from bethecert.homotopy.tracking.ladder import Ladder

Bracket = Callable[[int, int], list[tuple[int, int]]]

REACH = 4
"""Where the new root is when t = 1/2, roughly. A power of two, so that start points are exact."""


class Tree(Homotopy):
    """The paths of a chain with su(2) symmetry, which all its sectors share. Labels are tableaux.

    Ranks range over the longest tableaux, and a shorter one has the rank of itself padded with 1s.
    If it is `mirrored`, the first of two mirror images leads, which halves the tree.
    """

    is_shared = True

    def __init__(self, mirrored: bool) -> None:
        self.mirrored = mirrored

    def size(self, sectors: Sequence[Sector]) -> int:
        return sum(replace(sectors[-1], magnons=magnons).expected for magnons in {each.magnons for each in sectors})

    def labels(self, sectors: Sequence[Sector], ranks: Labels) -> dict[Sector, Labels]:
        words = tableaux(sectors[-1].length, {sector.magnons for sector in sectors}, ranks)
        magnons, last = np.strings.count(words, b"2"), np.strings.rfind(words, b"2")
        return {
            sector: words[(magnons == sector.magnons) & (last < sector.length)].astype(f"S{sector.length}")
            for sector in sectors
        }

    def twins(self, sector: Sector, labels: Labels) -> Labels:
        return evacuated(labels) if self.mirrored else labels

    def track(self, wanted: Mapping[Sector, Labels], seed: int, ladder: Ladder) -> Tracked:
        for level in grow(np.concatenate(list(wanted.values())), ladder, wanted, max(wanted).chain):
            if level.sector in wanted and (owned := np.isin(level.words, wanted[level.sector])).any():
                yield level.sector, (level.words[owned], level.points[owned])


class Level(NamedTuple):
    """Solutions of one sector under their words, in order. A lost solution is NaN."""

    sector: Sector
    words: NDArray[np.bytes_]
    points: Points


class _Site(NamedTuple):
    """The last site of a sector: whether Q or P gains the root, and the terms of W(u^a, u^b)."""

    length: int
    magnons: int
    to_q: bool
    bracket: Bracket


def grow(
    words: NDArray[np.bytes_], ladder: Ladder, polished: Collection[Sector] | None = None, chain: Chain = HEISENBERG
) -> Iterator[Level]:
    """The solutions named by every prefix of these tableaux, shortest first, for a chain with su(2) symmetry.

    Outside the `polished` sectors, which are all by default, they are only good enough to start from.
    """
    bracket = Sector(words.dtype.itemsize, 0, chain).model.bracket
    levels = {0: Level(Sector(0, 0), np.array([b""]), np.zeros((1, 0, 1), np.complex128))}
    for length in range(1, words.dtype.itemsize + 1):
        prefixes = np.unique(words[np.strings.str_len(words) >= length].astype(f"S{length}"))
        magnons, parents, levels = np.strings.count(prefixes, b"2"), levels, {}
        for count in np.unique(magnons).tolist():
            sector, chosen = Sector(length, count, chain), prefixes[magnons == count]
            polish = polished is None or sector in polished
            levels[count] = _next_level(sector, chosen, parents, bracket, ladder, polish)
            yield levels[count]


def _next_level(
    sector: Sector, words: NDArray[np.bytes_], parents: dict[int, Level], bracket: Bracket, ladder: Ladder, polish: bool
) -> Level:
    points, to_q = np.zeros((len(words), sector.length, 1), np.complex128), np.strings.endswith(words, b"2")
    for gains in np.unique(to_q).tolist():
        chosen, parent = to_q == gains, parents[sector.magnons - gains]
        rows = np.searchsorted(parent.words, words[chosen].astype(parent.words.dtype)) if sector.length > 1 else [0]
        ends = _add_site(_Site(sector.length, sector.magnons, gains, bracket), parent.points[rows], ladder, polish)
        points = with_parts(points, max(points.shape[-1], ends.shape[-1]))
        points[chosen] = with_parts(ends, points.shape[-1])
    return Level(sector, words, points)


def _add_site(site: _Site, parents: Points, ladder: Ladder, polish: bool) -> Points:
    """The solutions that come from these solutions with one site less."""
    magnons, to_q = site.magnons, site.to_q
    old_q, old_p = parents[:, : magnons - to_q], parents[:, magnons - to_q :]
    leading = with_parts(np.ones((len(parents), 1, 1), np.complex128), parents.shape[-1])
    pieces = [-REACH * old_q, -REACH * leading, old_p] if to_q else [old_q, -REACH * old_p, -REACH * leading]
    ends = ladder.track(_site_circuit(site), np.concatenate(pieces, axis=1)[:, ::-1], polish=polish).or_nan()[:, ::-1]
    if to_q:
        ends[:, 2 * magnons - 1] *= REACH
    return ends


@lru_cache(maxsize=256)
def _site_circuit(site: _Site) -> Circuit:
    """W(P,Q) = (K−M) u^(N−1) [(1−t) u − t·REACH/a], where the polynomial that gains a root leads with 1−t.

    The unknowns and equations are the Wronskian system's in reverse, since P is found from its top coefficient down.
    """
    length, magnons, to_q, bracket = site
    dual, free = length - magnons + 1, length - magnons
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
    return circuit.close([circuit.combine(row) for row in reversed(rows[:length])])
