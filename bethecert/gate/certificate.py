"""Checking a certificate. The equations are rebuilt from the sector, and nothing else in it is taken on trust."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby, islice
from typing import Any, NamedTuple

import numpy as np

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import build_system, system_names
from bethecert.gate.ledger import Ledger
from bethecert.gate.receipts import SEAL, Enclosed, Modular, Receipt
from bethecert.gate.witnesses import accept_witness
from bethecert.results import Count
from bethecert.verify.checker.certificate_file import COUNTS, Part
from bethecert.verify.checker.hensel import check_modular
from bethecert.verify.checker.stated_boxes import check_box
from bethecert.verify.checker.tally import SPECIAL_KINDS
from bethecert.verify.checker.witness import Refuted

_BATCH = 64


class Step(NamedTuple):
    """Parts of one kind and one system, which can be checked apart from all others. Boxes count from `first`."""

    sector: Sector
    parts: list[Part]
    first: int


Mapper = Callable[[Callable[[Step], Receipt], Iterable[Step]], Iterable[tuple[Step, Receipt]]]


def check_certificate(parts: Iterable[Part], mapper: Mapper) -> Count:
    """Prove the counts that a certificate claims, or raise Refuted. `mapper` runs the steps, in any order."""
    head: dict[str, Any] = {}
    receipts = [receipt for _, receipt in mapper(check_step, _steps(parts, head))]
    ledger = Ledger(head["sector"])
    for receipt in receipts:
        ledger.enter(receipt)
    for name in system_names(head["sector"]):
        if len(meeting := ledger.review(name)):
            raise Refuted(f"box {meeting[0]} of the {name} system is not apart from all the others")
    found = ledger.conclude("certificate")
    if found.count.status != "proved":
        raise Refuted(found.count.reason)
    for name, value in zip(COUNTS, found.count.numbers, strict=True):
        if head["counts"][name] != value:
            raise Refuted(f"the certificate claims {name} = {head['counts'][name]}, and its proof gives {value}")
    details = {name: shown | {"by": found.ordinary_kind(name)} for name, shown in found.count.details.items()}
    return replace(found.count, details=details)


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


def check_step(step: Step) -> Receipt:
    """The receipt for a step's parts. Raises Refuted."""
    sector, ((kind, value, name), *_), first = step
    try:
        if kind in SPECIAL_KINDS:
            return accept_witness(sector, name, value, kind)
        if kind == "modular":
            ordinary, rest = check_modular(build_system(name, sector), value)
            return Modular(SEAL, sector, name, kind, (value,), ordinary, (tuple(map(int, rest.coeffs())),))
        checked = [check_box(sector, part, number) for number, part in enumerate(step.parts, first)]
    except Refuted as refusal:
        raise Refuted(f"in the {name} system, {refusal}") from None
    shadows, verdicts = zip(*checked, strict=True)
    numbers = np.arange(first, first + len(checked))
    return Enclosed(SEAL, sector, name, kind, numbers, np.array(verdicts, np.int8), np.concatenate(shadows), None, {})
