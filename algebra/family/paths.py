"""Of a family: how its solutions are found."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from numpy.typing import NDArray

from bethecert.algebra.expansions import Points

if TYPE_CHECKING:
    from bethecert.algebra.chains.sector import Sector
    from bethecert.homotopy.tracking.ladder import Ladder

Labels = NDArray[Any]
"""Names of paths, as integers or bytes. Run folders store them, so a name must keep its meaning."""

Tracked = Iterator[tuple["Sector", tuple[Labels, Points]]]


class Homotopy(Protocol):
    """One path for each solution of a system. A subclass inherits ranks for labels, and no mirror images.

    is_shared: whether its sectors have one range of ranks, and are tracked together.
    is_brisk: whether a label tells nothing of the solution, so that two paths may change places.
    """

    is_shared: bool = False
    is_brisk: bool = False

    def size(self, sectors: Sequence[Sector]) -> int:
        """The number of ranks. Here and below, `sectors` ascend."""

    def labels(self, sectors: Sequence[Sector], ranks: Labels) -> dict[Sector, Labels]:
        """The paths of each sector that have these ranks."""
        return dict.fromkeys(sectors, ranks)

    def twins(self, sector: Sector, labels: Labels) -> Labels:
        """For each path, the one that ends at its mirror image, or else itself."""
        return labels

    def leading(self, labels: Labels, twins: Labels) -> Labels:
        """Those that are tracked: one of each pair of twins."""
        return labels[labels <= twins]

    def track(self, wanted: Mapping[Sector, Labels], seed: int, ladder: Ladder) -> Tracked:
        """The ends of these paths, in any order. A lost one is NaN. Only this may load the tracker."""


class Paths(Protocol):
    """The module `paths` of a family."""

    def homotopy(self, system: str, sector: Sector, version: int) -> Homotopy:
        """The paths of one system, as run folders of this version name them."""
