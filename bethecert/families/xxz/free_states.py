"""A state of free fermions, at Δ = 0, from the phases exp(ip) of its momenta."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np
from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.conventions import POLES, from_rapidity, from_weights
from bethecert.algebra.chains.sector import Sector
from bethecert.describing.decimals import to_text
from bethecert.describing.describe import Enclose, Ranked, order_key, pair_text
from bethecert.describing.request import Request
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.solutions import describe_momenta, trimmed, with_doubling
from bethecert.results import Pair, Solution

_KIND_BITS = 256


def why_limit(sector: Sector, phases: Enclose) -> str | None:
    """What makes the state no simple solution of the Bethe equations. None proves that it is `regular`."""
    with ctx.workprec(_KIND_BITS):
        found = phases(_KIND_BITS)
        cosines = [(x + 1 / x).real for x in found]
        marks = cosines if sector.chain.open else [x.imag for x in found]
        rough = np.array([float(mark) for mark in marks])
        near = np.abs(rough[:, None] + rough if sector.chain.open else rough[:, None] - rough) < 1e-9
        pairs = [(j, k) for j, k in zip(*np.nonzero(near), strict=True) if j < k]
        causes = {
            "an exact complete string": any((cosines[j] + cosines[k]).contains(0) for j, k in pairs),
            "roots at infinity": any(map(_infinity, found)),
            "a momentum of 0 or π": sector.chain.open and any((x * x).contains(1) for x in found),
        }
    return "it has " + " and ".join(name for name in causes if causes[name]) if any(causes.values()) else None


def describe_free(sector: Sector, phases: Enclose, momentum: int | None, note: str | None, request: Request) -> Ranked:
    """The state, which is a `limit` if it has a `note`. `phases` must pickle."""
    if note is None:
        return describe_momenta(sector, phases, phases, momentum, request)

    def attempt(bits: int) -> Ranked:
        found = phases(bits)
        energy = sum(((x + 1 / x).real / 2 for x in found), arb(0))
        keyed = sorted(_root(sector, x, request) for x in found)
        solution = Solution(
            length=sector.length, chain=sector.chain, kind="limit", kind_status="numerical", note=note,
            digits=request.digits, convention=request.convention, tableau=None, momentum=momentum,
            energy_text=to_text(energy, request.digits), roots_text=tuple(text for _, text in keyed),
            q_text=tuple(pair_text(value, request.digits) for value in _q(sector, found).coeffs()),
            t_text=partial(_transfer_text, sector, phases, request.digits),  # type: ignore[arg-type]
            string_deviation_text=None,
        )  # fmt: skip
        head = (-1.0, order_key(energy), float(momentum or 0))
        return Ranked((*head, *(part for key, _ in keyed for part in key)), solution)

    return with_doubling(sector, request.digits, sector.magnons, attempt)


def _infinity(phase: acb) -> int:
    """The sign of λ if that seems to be infinite, as it is at the phases ±i, and else 0."""
    return 0 if not (phase * phase).contains(-1) else 1 if phase.imag > 0 else -1


def _root(sector: Sector, phase: acb, request: Request) -> tuple[tuple[float, float], Pair]:
    """Its place in the order of roots, and its text."""
    convention, model = request.convention, sector.model
    if not (side := _infinity(phase)):
        rapidity = model.rapidity(model.inner_root(phase, acb(1)))
        text = pair_text(from_rapidity(sector, rapidity, convention), request.digits)
        return (order_key(rapidity.real), order_key(rapidity.imag)), text
    if convention in POLES:
        return (side * inf, 0), pair_text(from_weights(phase, acb(1), convention), request.digits)
    return (side * inf, 0), ("0", str(side * inf)) if convention == "ilambda" else (str(side * inf), "0")


def _q(sector: Sector, phases: Sequence[acb]) -> acb_poly:
    """Without the root λ = +∞, where the variable of Q is infinite."""
    scale, shift = sector.model.outer_variable()
    return acb_poly.from_roots([scale * sector.model.inner_root(x, acb(1)) + shift for x in phases if _infinity(x) < 1])


def _transfer_text(sector: Sector, phases: Enclose, digits: int) -> tuple[Pair, ...]:
    def attempt(bits: int) -> tuple[Pair, ...]:
        q = _q(sector, phases(bits))
        own = replace(sector, magnons=q.degree()) if sector.chain.open else sector
        return trimmed(xxz_model(own).transfer(q), digits)

    return with_doubling(sector, digits, 8 * sector.length, attempt)
