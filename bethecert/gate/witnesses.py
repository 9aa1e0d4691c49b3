"""From exact evidence to receipts. Each function builds the equations itself, from the sector."""

from collections.abc import Sequence

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.algebra.equations.systems import build_system
from bethecert.gate.receipts import SEAL, Modular, Represented, Witnessed
from bethecert.verify.checker.thin_sectors import check_short_witness
from bethecert.verify.checker.witness import check_points, check_witness
from bethecert.verify.partitions import check_partition, check_pieces


def accept_witness(sector: Sector, name: str, witness: Witness, kind: str = "witness") -> Witnessed:
    """Distinct special solutions of a system, from a "witness" or a "short_witness". Raises Refuted."""
    if kind == "witness":
        special = check_witness(build_system(name, sector), witness)
    else:
        special = check_short_witness(sector, name in sector.family.counting.PAIRED, witness)
    physical, dropped = (tuple(map(int, factor.numer().coeffs())) for factor in special)
    return Witnessed(SEAL, sector, name, kind, witness, physical, dropped)


def accept_pieces(sector: Sector, name: str, pieces: Sequence[ModularPoints]) -> Modular:
    """Every solution modulo one prime, each once. Raises Refuted."""
    checked = check_pieces(build_system(name, sector), pieces)
    rests = tuple(tuple(map(int, each.rest.coeffs())) for each in checked)
    return Modular(SEAL, sector, name, "modular", tuple(pieces), sum(each.ordinary for each in checked), rests)


def accept_representation(sector: Sector, name: str, witnesses: Sequence[Witness]) -> Represented:
    """Every solution over ℚ, each once. Raises Refuted."""
    system = build_system(name, sector)
    for witness in witnesses:
        check_points(system, witness)
    check_partition(system, witnesses)
    return Represented(SEAL, sector, name, "representation", tuple(witnesses))
