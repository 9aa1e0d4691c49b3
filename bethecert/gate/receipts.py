"""What the gate's checks return. Receipts pickle, so that the checks can run in workers."""

from collections.abc import Mapping
from dataclasses import InitVar, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import ModularPoints, Witness
from bethecert.verify.checker.disjoint import Shadows

SEAL = object()
"""What it takes to make or alter a receipt. No file outside the gate names it."""

Labels = NDArray[Any]
"""The solver's names for its boxes. Nothing is proved of them."""

Integers = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Receipt:
    """Evidence of one `kind` about one system, which has passed its checks."""

    seal: InitVar[object]
    sector: Sector
    system: str
    kind: str

    def __post_init__(self, seal: object) -> None:
        if seal is not SEAL:
            raise TypeError("only the gate makes receipts")
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False


@dataclass(frozen=True, eq=False)
class Enclosed(Receipt):
    """A label, a verdict and a shadow for each box. `suspects` has, by row, the SUSPECT boxes and the guesses."""

    labels: Labels
    verdicts: NDArray[np.int8]
    shadows: Shadows
    boxes: Any
    suspects: Mapping[int, Any]


@dataclass(frozen=True, eq=False)
class Modular(Receipt):
    """Distinct simple solutions modulo a prime. In each piece, those at the zeros of its rest are not ordinary."""

    pieces: tuple[ModularPoints, ...]
    ordinary: int
    rests: tuple[Integers, ...]


@dataclass(frozen=True, eq=False)
class Witnessed(Receipt):
    """Distinct special solutions, and the factors of the witness's polynomial that give each class."""

    witness: Witness
    physical: Integers
    dropped: Integers


@dataclass(frozen=True, eq=False)
class Represented(Receipt):
    """Distinct solutions over ℚ: all those of a system, or some of a layer of the T-Q ideal with this many `pairs`."""

    witnesses: tuple[Witness, ...]
    pairs: int = 0


def genuine(receipt: object, sector: Sector) -> None:
    """Raise TypeError unless this is a receipt about `sector`."""
    if not (isinstance(receipt, Receipt) and receipt.sector == sector):
        raise TypeError(f"this is no receipt about {sector}")
