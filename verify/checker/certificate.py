"""Checking a certificate. The equations are rebuilt from the sector, and nothing else in it is taken on trust."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import System, build_system, system_names
from bethecert.verify.checker.certificate_file import COUNTS, Coordinate, Part
from bethecert.verify.checker.disjoint import Shadows, exact_shadow, overlapping, shadow_of_balls
from bethecert.verify.checker.hensel import check_modular
from bethecert.verify.checker.krawczyk import Box, holds_one_solution
from bethecert.verify.checker.special import is_ordinary
from bethecert.verify.checker.tally import Counts, Tally, proved_counts
from bethecert.verify.checker.thin_sectors import check_root_box, check_short_witness
from bethecert.verify.checker.witness import Refuted, check_witness

ORDINARY, SPECIAL = ("boxes", "root_boxes", "modular"), ("witness", "short_witness")
"""The kinds of evidence. A system may have one of each group, since two could show the same solution."""

_BATCH = 64
_MATRIX_BITS = 1500


class Step(NamedTuple):
    """Parts of one kind and one system, which can be checked apart from all others. Boxes count from `first`."""

    sector: Sector
    parts: list[Part]
    first: int


class Proved(NamedTuple):
    """What a certificate proves, and by which kinds of part."""

    counts: Counts
    tallies: dict[str, Tally]
    kinds: dict[str, str]


Mapper = Callable[[Callable[[Step], Any], Iterable[Step]], Iterable[tuple[Step, Any]]]


def check_certificate(parts: Iterable[Part], mapper: Mapper) -> Proved:
    """Prove the counts that a certificate claims, or raise Refuted. `mapper` runs the steps, in any order."""
    head: dict[str, Any] = {}
    results: dict[tuple[str, str], list[tuple[int, Any]]] = {}
    for step, result in mapper(check_step, _steps(parts, head)):
        results.setdefault((step.parts[0].system, step.parts[0].name), []).append((step.first, result))
    tallies, kinds = {}, {}
    for system in system_names(head["sector"]):
        kind, special = (one_kind(system, group, results) for group in (ORDINARY, SPECIAL))
        found = [result for _, result in sorted(results.get((system, kind), []), key=lambda pair: pair[0])]
        tally = found[0] if kind == "modular" else _tally_of_boxes(system, found)
        if (system, special) in results:
            [(_, (physical, dropped))] = results[system, special]
            tally = Tally(tally.ordinary, physical, dropped)  # what is undecided could be in the witness
        tallies[system] = tally
        kinds[system] = kind
    counts = proved_counts(head["sector"], tallies)
    for name, value in zip(COUNTS, counts, strict=True):
        if head["counts"][name] != value:
            raise Refuted(f"the certificate claims {name} = {head['counts'][name]}, and its proof gives {value}")
    return Proved(counts, tallies, kinds)


def one_kind(system: str, group: tuple[str, ...], present: Container[tuple[str, str]]) -> str:
    """The kind of evidence in `group` that the system has, or else the first. Two are Refuted."""
    kinds = [kind for kind in group if (system, kind) in present]
    if len(kinds) > 1:
        raise Refuted(f"the {system} system has both {kinds[0]} and {kinds[1]}, which could show the same solutions")
    return kinds[0] if kinds else group[0]


def _tally_of_boxes(system: str, batches: list[tuple[Shadows, int]]) -> Tally:
    shadows = np.concatenate([np.zeros((0, 3, 2)), *(shadows for shadows, _ in batches)])
    if len(meeting := overlapping(shadows)):
        raise Refuted(f"box {meeting[0] + 1} of the {system} system is not apart from all the others")
    ordinary = sum(ordinary for _, ordinary in batches)
    return Tally(ordinary, undecided=len(shadows) - ordinary)


def _steps(parts: Iterable[Part], head: dict[str, Any]) -> Iterator[Step]:
    for (name, system), group in groupby(parts, key=lambda part: (part.name, part.system)):
        if not system:
            head[name] = next(group).value
            continue
        if system not in system_names(head["sector"]):
            raise Refuted(f"the sector {head['sector']} has no {system} system")
        first = 1
        while batch := list(islice(group, _BATCH)):
            yield Step(head["sector"], batch, first)
            first += len(batch)


def check_step(step: Step) -> Any:
    """The shadows of boxes and how many are ordinary, the tally modulo p, or a witness's two numbers."""
    (kind, value, name), sector = step.parts[0], step.sector
    try:
        if kind == "modular":
            ordinary, rest = check_modular(build_system(name, sector), value)
            return Tally(ordinary, undecided=rest.degree())
        if kind == "witness":
            return tuple(factor.degree() for factor in check_witness(build_system(name, sector), value))
        if kind == "short_witness":
            return tuple(factor.degree() for factor in check_short_witness(sector, name == "singular", value))
        boxes = [_check_box(sector, part, number) for number, part in enumerate(step.parts, step.first)]
        return np.concatenate([shadow for shadow, _ in boxes]), sum(ordinary for _, ordinary in boxes)
    except Refuted as refusal:
        raise Refuted(f"in the {name} system, {refusal}") from None


def _check_box(sector: Sector, part: Part, number: int) -> tuple[Shadows, bool]:
    try:
        with ctx.workprec(precision_for(part.value)):
            if part.name == "root_boxes":
                return check_root_box(sector, part.system == "singular", as_box(part.value)), True
            return _check_system_box(build_system(part.system, sector), as_box(part.value))
    except Refuted as refusal:
        raise Refuted(f"box {number} {refusal}") from None


def _check_system_box(system: System, box: Box) -> tuple[Shadows, bool]:
    # The matrices need bits only for their condition, about N!, however many the box has.
    length = system.sector.length
    enough = 192 + 2 * length * length.bit_length()
    precisions = sorted({min(ctx.prec, bits) for bits in (enough, max(enough, _MATRIX_BITS))})
    if not any(holds_one_solution(system, box, bits) for bits in precisions):
        raise Refuted("fails Krawczyk's test")
    with ctx.workprec(precisions[-1]):
        ordinary = is_ordinary(system, box.balls())
    if not system.rules.counts_kinds:
        return exact_shadow(box.balls()), ordinary
    if not ordinary:
        raise Refuted("is not shown to be free of special solutions")
    return shadow_of_balls(box.balls()[: system.degree]), True


def precision_for(coordinates: Sequence[Coordinate]) -> int:
    """The precision at which a box of a certificate is checked."""
    return 96 + max([96, *(max(a.bit_length(), b.bit_length(), -e) for a, b, _, e in coordinates)])


def as_box(coordinates: Sequence[Coordinate]) -> Box:
    """A box of a certificate in Arb, at a precision that holds it exactly."""
    centre = [acb(arb((a, e)), arb((b, e))) for a, b, _, e in coordinates]
    return Box(centre, [arb((r, e)) for _, _, r, e in coordinates])
