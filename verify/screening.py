"""A first reading of a certificate, which makes the cheap objections before any work is spent on it.

It can only refute or refuse. The checker reads the file again, and repeats whatever a proof needs.
"""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from math import asinh

from flint import ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import system_names
from bethecert.algebra.errors import LimitError
from bethecert.verify.checker.certificate_file import MAX_UNKNOWNS, THIN_KINDS, Coordinate, Part
from bethecert.verify.checker.stated_boxes import as_box, precision_for
from bethecert.verify.checker.tally import ORDINARY_KINDS, SPECIAL_KINDS, one_kind
from bethecert.verify.checker.witness import Refuted

LONGEST_BOXED = 48
"""One box in N unknowns costs N³ products."""

_COMPARED = 1024
"""Copies of a true box take work and no room. A file that has none among so many is not small."""


def digest(sector: Sector) -> str:
    """A mark of the sector. It shows a change to the chain that is too small for any box to notice."""
    return hashlib.sha256(json.dumps([sector.length, sector.magnons, sector.chain.to_dict()]).encode()).hexdigest()


def screen(parts: Iterable[Part], no_limit: bool) -> int:
    """The number of parts to check. Raises Refuted if their sizes cannot add up, or if a box is there twice."""
    head, total = {}, 0
    offered: dict[str, Counter[str]] = defaultdict(Counter)
    first_boxes: dict[str, list[Sequence[Coordinate]]] = defaultdict(list)
    for kind, value, system in parts:
        if not system:
            head[kind] = value
            continue
        _check_length(head["sector"], kind, no_limit)
        is_box = kind in ("boxes", "root_boxes")
        offered[system][kind] += 1 if is_box else _degree(value.modulus)
        if is_box and len(first_boxes[system]) < _COMPARED:
            first_boxes[system].append(value)
        total += 1
    sector, counting = head["sector"], head["sector"].family.counting
    if ("digest" in head or counting.HAS_PARAMETERS) and head.get("digest") != digest(sector):
        raise Refuted("its digest is not that of its sector and chain")
    for system in system_names(sector):
        most = sum(
            offered[system][one_kind(system, group, offered[system])] for group in (ORDINARY_KINDS, SPECIAL_KINDS)
        )
        if most < (bezout := counting.bezout_number(system, sector)):
            raise Refuted(f"at most {most} solutions of the {system} system are proved, and it has {bezout}")
        if number := _repeated(first_boxes[system]):
            raise Refuted(f"box {number} of the {system} system is not apart from all the others")
    return total


def _check_length(sector: Sector, kind: str, no_limit: bool) -> None:
    if kind in THIN_KINDS:
        return
    if sector.length > MAX_UNKNOWNS:
        raise LimitError(f"a certificate of {sector} has {kind} in N unknowns, past the limit of {MAX_UNKNOWNS} sites")
    if kind == "boxes" and sector.length > LONGEST_BOXED and not no_limit:
        raise LimitError(
            f"a certificate of {sector} has boxes in N unknowns, past the limit of {LONGEST_BOXED} sites; "
            "--no-limit (no_limit=True) lifts the limit"
        )


def _degree(coefficients: Sequence[int]) -> int:
    return max((power for power, value in enumerate(coefficients) if value), default=0)


def _repeated(boxes: Sequence[Sequence[Coordinate]]) -> int | None:
    """The number of a box that meets a later one. Only a few with nearly the same moduli are compared."""
    alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for index, box in enumerate(boxes):
        group = alike[tuple(round(1e5 * asinh(abs(_double(a, e)) + abs(_double(b, e)))) for a, b, _, e in box)]
        for other in group[:8]:
            with ctx.workprec(precision_for([*box, *boxes[other]])):
                if all(a.overlaps(b) for a, b in zip(as_box(box).balls(), as_box(boxes[other]).balls(), strict=True)):
                    return other + 1
        group.append(index)
    return None


def _double(mantissa: int, exponent: int) -> float:
    excess = max(0, mantissa.bit_length() - 64)
    return float(mantissa >> excess) * 2.0 ** min(exponent + excess, 900)
