"""Δ = 0, where any distinct solutions of the equation of one root make a state. docs/verdicts.md has the argument.

That holds where the Bethe equations read 0/0, and where λ is infinite, so that Newton's method would find nothing.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import pairwise
from math import comb

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray

from bethecert.algebra.chains.conventions import POLES, from_phase, to_weights
from bethecert.algebra.chains.parameters import ball
from bethecert.algebra.chains.sector import Sector
from bethecert.describing.decimals import TooWide
from bethecert.families.xxz.momenta import describe_momenta, why_limit
from bethecert.judging.cases import Standard
from bethecert.judging.claims import Claim, Region
from bethecert.judging.fitting import Comparison, Match, least_gap
from bethecert.judging.model import Candidate, JudgedChain, nearest_image
from bethecert.reading.root_sets import RootSet

_RIVALS, _FINE = 3, 1e-5
"""So many modes are compared with a root, unless it is so fine that it cannot reach the next one."""
_FAR = 0.01


def free_states(item: RootSet, standard: Standard, claim: Claim) -> list[Match]:
    """The state whose momenta are nearest to the claim's, if they are distinct. It comes twice if another fits too."""
    if standard.chain.delta != 0 or not (claim.regions or claim.infinite):
        return []
    sector, modes, rivalled = standard.sector(item.size), [], False
    comparisons = [Comparison(True, arb(0), arb(0))]
    try:
        for region in claim.regions:
            above, below = to_weights(sector, region.written.mid(), region.convention)
            nearest, *rivals = _nearest_modes(sector, complex(above / below))
            modes.append(nearest)
            comparisons.append(_compared(claim.model, _phase(sector, nearest), region))
            if not comparisons[-1].fits and not comparisons[-1].gap < _FAR:
                return []
            for mode in rivals if region.width > _FINE else ():
                rivalled |= _compared(claim.model, _phase(sector, mode), region).fits
        for phase in _infinite_phases(item, standard):
            modes.append(_nearest_modes(sector, phase)[0])
            if not (_phase(sector, modes[-1]) ** 2).contains(-1):
                return []
        if len(set(modes)) < item.size or not _are_distinct(sector, modes):
            return []
        note = why_limit(sector, phases := partial(_phases, sector, modes))
    except TooWide:
        return []
    momentum = None if sector.chain.open else (comb(item.size, 2) + sum(modes)) % sector.length
    described = partial(describe_momenta, sector, phases, phases, momentum, note=note)
    fits, distances, gaps = zip(*comparisons, strict=True)
    whole = Comparison(all(fits), max(distances, key=arb.mid), max(gaps, key=arb.mid))
    return [Match(Candidate("limit" if note else "regular", [], described, listed=False), whole)] * (1 + rivalled)


def _infinite_phases(item: RootSet, standard: Standard) -> list[complex]:
    """λ = ±∞ is the phase ±i."""
    parts = [root[standard.convention == "ilambda"] for root in item.roots if standard.convention not in POLES]
    return [1j * float(part.value) for part in parts if part.infinite]


def _nearest_modes(sector: Sector, phase: complex) -> list[int]:
    """On a ring the mode n has Np = φ + π(M − 1) + 2πn. Those of an open chain are counted by energy."""
    if not 1e-100 < abs(phase) < 1e100:
        raise TooWide
    if sector.chain.open:
        misses = np.abs(_energies(replace(sector, magnons=0)) - (phase + 1 / phase) / 2)
        return list(np.argsort(misses)[:_RIVALS].tolist())
    turns = (np.angle(phase) * sector.length - float(sector.chain.twist)) / (2 * np.pi)
    nearest = round(turns - (sector.magnons - 1) / 2)
    return list(dict.fromkeys((nearest + step) % sector.length for step in (0, 1, -1)))


@lru_cache(maxsize=8)
def _energies(sector: Sector) -> NDArray[np.float64]:
    """Those of one overturned spin on an open chain, which are cos p. Guarantees nothing."""
    if not any(sector.chain.fields):
        return np.cos(np.arange(sector.length, 0, -1) * np.pi / (sector.length + 1))
    hopping = np.eye(sector.length, k=-1) / 2
    hopping[0, 0], hopping[-1, -1] = (-float(field) for field in sector.chain.fields)
    return np.asarray(np.linalg.eigvalsh(hopping), np.float64)


def _phases(sector: Sector, modes: Sequence[int], bits: int) -> list[acb]:
    """At the current precision, which is more than `bits`."""
    return [_phase(sector, mode) for mode in modes]


def _phase(sector: Sector, mode: int) -> acb:
    """A ball around exp(ip) for a mode. Raises TooWide."""
    length, chain = sector.length, sector.chain
    if not chain.open:
        return acb(0, (ball(chain.twist) + arb.pi() * (sector.magnons - 1 + 2 * mode)) / length).exp()
    if not any(chain.fields):
        return (acb(length - mode) / (length + 1)).exp_pi_i()
    with ctx.workprec(2 * ctx.prec):
        cosine = _energy(sector, mode)
        return cosine + acb(0, 1) * acb(1 - cosine * cosine).sqrt()


def _energy(sector: Sector, mode: int) -> arb:
    """By the secant method, and proved by a change of sign. Raises TooWide."""
    first, last = (2 * ball(field) for field in sector.chain.fields)

    def secular(cosine: arb) -> arb:
        """sin((N + 1)p)/sin p + 2(h₁ + h_N)·sin(Np)/sin p + 4h₁h_N·sin((N − 1)p)/sin p."""
        one, two, three = (cosine.chebyshev_u(sector.length - lower) for lower in range(3))
        return one + (first + last) * two + first * last * three

    radius = arb((1, -ctx.prec // 2))
    new = arb(float(_energies(replace(sector, magnons=0))[mode]))
    with ctx.workprec(ctx.prec + 64):
        for _ in range(ctx.prec.bit_length() + 2):
            below, above = secular((new - radius).mid()), secular((new + radius).mid())
            if below * above < 0:
                return new + arb(0, 2 * radius)
            new = (new - radius * (above + below) / (above - below)).mid()
    raise TooWide


def _are_distinct(sector: Sector, modes: Sequence[int]) -> bool:
    """Different numbers name different modes, unless these were found by iteration."""
    found = sorted((_energy(sector, mode) for mode in modes), key=arb.mid) if any(sector.chain.fields) else []
    return all(low < high for low, high in pairwise(found))


def _compared(model: JudgedChain, phase: acb, region: Region) -> Comparison:
    """A mode and a rectangle. Where λ is infinite, their distance is that of the rectangle's own convention."""
    root, convention, written = model.root(phase, "phases"), region.convention, region.written
    if convention in POLES:
        values = [
            from_phase(model.sector, each, convention) for each in (phase, 1 / phase)[: 1 + model.sector.chain.open]
        ]
        values = [nearest_image(value, 2 * acb.pi(), written) if convention == "momenta" else value for value in values]
    else:
        values = model.writings(root, convention, written)
    claimed = model.writings(region.centre, "lambda", acb(0))[0]
    gap, distance = least_gap(values, written.mid()), least_gap(model.writings(root, "lambda", claimed), claimed)
    fits = any(value.is_finite() and value.overlaps(written) for value in values)
    return Comparison(fits, distance if distance.is_finite() else gap, gap)
