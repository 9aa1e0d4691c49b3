"""From a witness of special solutions to its receipt."""

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import build_system
from bethecert.gate.receipts import SEAL, Witnessed
from bethecert.verify.checker.thin_sectors import check_short_witness
from bethecert.verify.checker.witness import check_witness


def accept_witness(sector: Sector, name: str, witness: Witness, kind: str = "witness") -> Witnessed:
    """Distinct special solutions of a system, from a "witness" or a "short_witness". Raises Refuted."""
    if kind == "witness":
        special = check_witness(build_system(name, sector), witness)
    else:
        special = check_short_witness(sector, name in sector.family.counting.PAIRED, witness)
    physical, dropped = (tuple(map(int, factor.numer().coeffs())) for factor in special)
    return Witnessed(SEAL, sector, name, kind, witness, physical, dropped)
