"""Krawczyk's test in ball arithmetic. All functions work at flint's current precision."""

from collections.abc import Sequence
from functools import lru_cache
from math import prod
from typing import NamedTuple, Protocol

from flint import acb, acb_mat, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import System, Terms


class Products(Protocol):
    """Equations that evaluate themselves in ball arithmetic, where expanding them would be costly."""

    @property
    def sector(self) -> Sector: ...
    @property
    def unknowns(self) -> tuple[str, ...]: ...
    def values(self, point: Sequence[acb], /) -> list[acb]: ...
    def slopes(self, point: Sequence[acb], /) -> list[acb]: ...


Equations = System | Products


class Box(NamedTuple):
    """The points whose coordinate j is within radii[j] of centre[j], in real and in imaginary part.

    The radii are exact. The centre is exact, or balls around an exact point.
    """

    centre: list[acb]
    radii: list[arb]

    def offsets(self) -> list[acb]:
        """Balls that contain the box moved to the origin."""
        return [acb(arb(0, radius), arb(0, radius)) for radius in self.radii]

    def balls(self) -> list[acb]:
        """Balls that contain the box."""
        return [middle + offset for middle, offset in zip(self.centre, self.offsets(), strict=True)]


class _Polynomials:
    """Polynomials, evaluated as one matrix times the vector of their monomials."""

    def __init__(self, polynomials: Sequence[Terms]) -> None:
        self._monomials = sorted({monomial for terms in polynomials for monomial in terms})
        columns = {monomial: column for column, monomial in enumerate(self._monomials)}
        self._matrix = acb_mat(len(polynomials), len(columns))
        for row, terms in enumerate(polynomials):
            for monomial, value in terms.items():
                self._matrix[row, columns[monomial]] = value

    def __call__(self, point: Sequence[acb]) -> acb_mat:
        values = [prod([point[index] for index in monomial]) for monomial in self._monomials]
        return self._matrix * column(values)


@lru_cache(maxsize=32)
def _evaluators(system: System, precision: int) -> tuple[_Polynomials, _Polynomials]:
    """The equations and the Jacobian. Coefficients that are balls depend on the system's `precision`."""
    return _Polynomials(system.terms), _Polynomials(system.jacobian_terms)


def column(values: Sequence[acb]) -> acb_mat:
    """`values` as a matrix of one column."""
    return acb_mat(len(values), 1, values)


def residual(system: Equations, point: Sequence[acb]) -> acb_mat:
    """A column that encloses the equations over the balls `point`."""
    if isinstance(system, System):
        return _evaluators(system, system.precision)[0](point)
    return column(system.values(point))


def jacobian(system: Equations, point: Sequence[acb]) -> acb_mat:
    """A matrix that encloses the Jacobian over the balls `point`."""
    if isinstance(system, System):
        return acb_mat(len(point), len(point), _evaluators(system, system.precision)[1](point).entries())
    return acb_mat(len(point), len(point), system.slopes(point))


def approximate_inverse(matrix: acb_mat) -> acb_mat:
    """An exact matrix that is likely to be near the inverse. No proof depends on how near."""
    identity = acb_mat(matrix.nrows(), matrix.nrows(), 1)
    return matrix.mid().solve(identity, nonstop=True, algorithm="approx").mid()


def linearise(system: Equations, balls: Sequence[acb]) -> tuple[acb_mat, acb_mat]:
    """Some exact matrix Y near the inverse Jacobian, and an enclosure of I − Y·J over `balls`."""
    slopes = jacobian(system, balls)
    inverse = approximate_inverse(slopes)
    return inverse, acb_mat(len(balls), len(balls), 1) - inverse * slopes


def holds_one_solution(system: Equations, box: Box, matrix_bits: int | None = None) -> bool:
    """True proves that `box` holds exactly one solution, and that it is simple. False proves nothing.

    The test is that −Y·F(centre) + (I − Y·J(box))·(box − centre) lies strictly inside box − centre. Then
    x ↦ x − Y·F(x) is a contraction of the box. Comparisons with a NaN or infinite ball are false. The
    matrices, which are most of the work, may be given a lower precision.
    """
    size = len(system.unknowns)
    if len(box.centre) != size or len(box.radii) != size:
        return False
    if not all(radius.is_finite() and radius.is_exact() and radius > 0 for radius in box.radii):
        return False
    with ctx.workprec(matrix_bits or ctx.prec):
        inverse, spread = linearise(system, box.balls())
    image = spread * column(box.offsets()) - inverse * residual(system, box.centre)
    return all(
        value.is_finite() and abs(value.real) < radius and abs(value.imag) < radius
        for value, radius in zip(image.entries(), box.radii, strict=True)
    )
