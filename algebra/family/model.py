"""Of a family: its systems, its variables, and its formulas for the energy, the momentum and T."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

if TYPE_CHECKING:
    from collections.abc import Sequence

    from flint import acb, acb_poly, arb

    from bethecert.algebra.chains.sector import Sector
    from bethecert.algebra.equations.systems import System


class Eigenvalues(NamedTuple):
    """The energy, a ball around the integer k if the chain has a momentum, and T if it was needed for those."""

    energy: arb
    momentum: arb | None
    t: acb_poly | None


class Model(Protocol):
    """One sector's equations. A root y is written in the variable of the systems, and balls have the current
    precision."""

    variable: str
    """The name of the variable of Q and T, as users see them."""

    @property
    def highest_weight(self) -> bool:
        """Whether the chain has su(2) symmetry, so that solutions stand for its highest-weight states alone."""

    @property
    def is_rational(self) -> bool:
        """Whether the systems have rational coefficients."""

    @property
    def is_degenerate(self) -> bool:
        """Whether some solutions are at infinity or not isolated."""

    @property
    def reaches_past_equator(self) -> bool:
        """Whether the systems hold for M > N/2 too."""

    def system_names(self, physical: bool) -> tuple[str, ...]:
        """The systems that together hold the sector's solutions, or its physical ones."""

    def system(self, name: str) -> System:
        """One of them."""

    def bracket(self, a: int, b: int) -> list[tuple[int, int]]:
        """The terms (power, coefficient) of W(y^a, y^b) in a chain with su(2). The top one is a − b."""

    def outer_variable(self) -> tuple[Any, Any]:
        """(A, B), where A·y + B is the variable of Q and T. They are `fmpq` if the model is rational."""

    def rapidity(self, y: acb) -> acb:
        """The documented representative λ of a root."""

    def rapidity_scale(self) -> acb:
        """What λ is multiplied by in the convention `rapidity`."""

    def weights(self, rapidity: acb) -> tuple[acb, acb]:
        """(a, b) with exp(ip) = a/b at this λ. Both are finite."""

    def inner_root(self, a: acb, b: acb) -> acb:
        """The y of the root with exp(ip) = a/b."""

    def momentum_of(self, phase: acb) -> acb:
        """The p of this exp(ip), with its real part in [0, 2π)."""

    def poles(self) -> list[acb]:
        """The y of λ = i/2, and that of λ = −i/2 if it is another."""

    def outer(self, inner: Sequence[acb]) -> acb_poly:
        """The monic Q that users see, from the lower coefficients of Q in y."""

    def transfer(self, q: acb_poly) -> acb_poly:
        """The T of a solution with that Q."""

    def eigenvalues(self, q: acb_poly, zeros: Sequence[acb]) -> Eigenvalues:
        """Those of the state with that Q, whose roots beside the pair are the y in `zeros`."""


class Models(Protocol):
    """The module `model` of a family."""

    def model(self, sector: Sector) -> Model:
        """The equations of one sector."""

    def most_magnons(self, length: int) -> int:
        """The largest M that names a sector."""
