"""Writing a certificate, a box at a time. The format is in docs/formats.md."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from math import frexp, ldexp
from typing import Any, NamedTuple

from flint import fmpz

from bethecert._version import VERSION as PROGRAM_VERSION
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.results import Count
from bethecert.verify.boxes import Boxes
from bethecert.verify.checker.certificate_file import COUNTS, FORMAT, THIN_KINDS, Coordinate
from bethecert.verify.screening import digest

_CENTRE_BITS = 16
"""A centre is rounded this many bits below its radius."""


class Evidence(NamedTuple):
    """The ordinary solutions of one system, and the witness of its special ones, each with its key in the file."""

    kind: str
    ordinary: Iterable[Boxes] | Iterable[list[Sequence[Coordinate]]] | ModularPoints
    witness: Witness | None
    witness_kind: str = "witness"


def certificate_text(sector: Sector, count: Count, systems: Mapping[str, Evidence]) -> Iterator[str]:
    """The JSON document, in pieces, in the lowest version that can hold it."""
    kinds = {kind for evidence in systems.values() for kind in (evidence.kind, evidence.witness_kind)}
    stated = sector.family.counting.HAS_PARAMETERS
    version = 2 if stated or not kinds.isdisjoint(THIN_KINDS) else 1
    head = {"format": FORMAT, "version": version, "made_by": f"bethecert {PROGRAM_VERSION}, method {count.method}"}
    head |= {"length": sector.length, "magnons": sector.magnons}
    if stated:
        head |= {"chain": sector.chain.to_dict(), "digest": digest(sector)}
    head["counts"] = dict(zip(COUNTS, count.numbers, strict=True))
    yield json.dumps(head)[:-1] + ', "systems": {'
    for index, (name, (kind, ordinary, witness, witness_kind)) in enumerate(systems.items()):
        yield f'{"," if index else ""}\n"{name}": {{'
        if witness is not None:
            yield f'\n"{witness_kind}": {json.dumps(asdict(witness) | _as_text(witness))},'
        if isinstance(ordinary, ModularPoints):
            yield f'\n"{kind}": {json.dumps(asdict(ordinary))}}}'
            continue
        yield f'\n"{kind}": ['
        for number, box in enumerate(box for entry in ordinary for box in _rows(entry)):
            yield ("," if number else "") + "\n" + json.dumps(box, separators=(",", ":"))
        yield "]}"
    yield "}}\n"


def _as_text(witness: Witness) -> dict[str, Any]:
    modulus, *numerators = ([str(fmpz(value)) for value in row] for row in (witness.modulus, *witness.numerators))
    return {"form": list(map(str, witness.form)), "modulus": modulus, "numerators": numerators}


def _rows(boxes: Boxes | list[Sequence[Coordinate]]) -> Iterator[list[list[Any]]]:
    if not isinstance(boxes, Boxes):
        for box in boxes:
            yield [[str(fmpz(a)), str(fmpz(b)), r if r < 10**18 else str(fmpz(r)), e] for a, b, r, e in box]
        return
    for centre, radii in zip(boxes.centres.tolist(), boxes.radii.tolist(), strict=True):
        yield [_coordinate(parts, radius) for parts, radius in zip(centre, radii, strict=True)]


def _coordinate(parts: list[complex], radius: float) -> list[Any]:
    exponent = frexp(radius)[1] - 1 - _CENTRE_BITS
    real, imag = (sum(round(ldexp(getattr(part, side), -exponent)) for part in parts) for side in ("real", "imag"))
    return [str(real), str(imag), 1 << _CENTRE_BITS, exponent]
