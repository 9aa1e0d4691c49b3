"""Describing a state of an XXZ chain from the phases exp(ip) of its momenta. For free fermions λ may be infinite."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import numpy as np
from flint import acb, acb_poly, ctx

from bethecert.algebra.chains.conventions import POLES, from_phase
from bethecert.algebra.chains.sector import Sector
from bethecert.describing.describe import (
    Coefficients,
    Enclose,
    Ranked,
    Root,
    assemble,
    coefficients_text,
    in_order,
    pair_text,
    with_enough_bits,
    written,
)
from bethecert.describing.request import Request
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.solutions import inner_q
from bethecert.running.flint_lock import in_turn

_ZERO_BITS = 165
"""To show that a part is zero."""
_KIND_BITS = 256


def why_limit(sector: Sector, phases: Enclose) -> str | None:
    """What makes a state at Δ = 0 no simple solution of the Bethe equations. None proves that it is `regular`."""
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


def describe_momenta(
    sector: Sector, phases: Enclose, again: Enclose, momentum: int | None, request: Request, note: str | None = None
) -> Ranked:
    """The state of a long chain whose phases are given by `phases`: regular, or with a `note` a limit of free fermions.

    Its T costs far more than the rest, and waits until it is read. That calls `again`, which must pickle.
    """
    model, free = xxz_model(sector), note is not None
    later = partial(_transfer_text, sector, again, request.digits, free)

    def attempt(bits: int) -> Ranked:
        found = phases(bits)
        labels: dict[str, Any] = {"kind": "limit", "kind_status": "numerical", "note": note}
        if not free:
            zeros = [model.inner_root(x, acb(1)) for x in found]
            labels = {"kind": "regular", "inner_q": inner_q(acb_poly.from_roots(zeros).coeffs()[:-1])}
        roots = in_order(sector, [_root(sector, x, request, free) for x in found])
        labels |= {"q_text": coefficients_text(_q(sector, found, free), request.digits), "t_text": later}
        return assemble(sector, request, roots, model.energy_of(found), momentum and momentum % sector.length, **labels)

    return with_enough_bits(sector, request, attempt, _ZERO_BITS + sector.magnons, strings=False)


def _infinity(phase: acb) -> int:
    """At Δ = 0: the sign of λ if that seems to be infinite, as it is at the phases ±i, and else 0."""
    return 0 if not (phase * phase).contains(-1) else 1 if phase.imag > 0 else -1


def _root(sector: Sector, phase: acb, request: Request, free: bool) -> Root:
    if not (side := free and _infinity(phase)):
        model = sector.model
        return written(sector, model.rapidity(model.inner_root(phase, acb(1))), request)
    text = ("0", str(side * inf)) if request.convention == "ilambda" else (str(side * inf), "0")
    if request.convention in POLES:
        text = pair_text(from_phase(sector, phase, request.convention), request.digits)
    return Root((side * inf, 0), text, acb(side * inf))


def _q(sector: Sector, phases: Sequence[acb], free: bool) -> acb_poly:
    """Without the root λ = +∞, where the variable of Q is infinite."""
    model, finite = sector.model, [x for x in phases if not free or _infinity(x) < 1]
    scale, shift = model.outer_variable()
    return acb_poly.from_roots([scale * model.inner_root(x, acb(1)) + shift for x in finite])


@in_turn
def _transfer_text(sector: Sector, phases: Enclose, digits: int, free: bool) -> Coefficients:
    def attempt(bits: int) -> Coefficients:
        q = _q(sector, phases(bits), free)
        own = replace(sector, magnons=q.degree()) if sector.chain.open else sector
        return coefficients_text(own.model.transfer(q), digits)

    return with_enough_bits(sector, Request(digits), attempt, _ZERO_BITS + 8 * sector.length, strings=False)
