"""Concluding from the layers of the T-Q ideal. docs/tq-proof.md gives the argument."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import fmpq_poly

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.tq_ideals import layer_system
from bethecert.gate.counts import make_count
from bethecert.gate.receipts import SEAL, Represented
from bethecert.results import KINDS, Count, Kind
from bethecert.verify.checker.witness import Refuted, check_points
from bethecert.verify.tq_layers import CLASSES, Layer, Shares, check_layers, sorted_points


def count_shares(sector: Sector, method: str, shares: Shares, reason: str | None) -> Count:
    """The count that these shares of the ideal would give, as a `modular` one."""
    regular, physical, unphysical = (shares[name]["points"] for name in CLASSES[:3])
    numbers = (regular + physical + unphysical, physical + unphysical, physical, regular + physical)
    details = {"dimension": sum(share["multiplicity"] for share in shares.values()), "multiplicity": shares}
    return make_count(sector, method, "modular", numbers, reason, details)


def conclude_layers(sector: Sector, method: str, layers: Sequence[Layer]) -> Count:
    """The proved count, if the layers k = 0, 1, ... hold every solution. Otherwise raise Refuted."""
    if "layers" not in sector.family.counting.EVIDENCE:
        raise Refuted("layers are evidence only on the paper's chain")
    return replace(count_shares(sector, method, check_layers(sector, layers), None), status="proved")


def accept_layer(sector: Sector, pairs: int, witness: Witness) -> Represented:
    """Distinct solutions of a layer's system over ℚ. Raises Refuted."""
    check_points(layer_system(sector, pairs), witness)
    return Represented(SEAL, sector, "", "layer", (witness,), pairs)


def layer_kinds(receipt: Represented, modulus: fmpq_poly, q: list[fmpq_poly]) -> Iterator[tuple[Kind, fmpq_poly]]:
    """The factors of a layer's polynomial whose zeros give each kind of solution."""
    for sort, factor in sorted_points(modulus, q, receipt.sector.length, receipt.pairs).items():
        yield from ((kind, factor) for kind in KINDS if kind == sort.name)
