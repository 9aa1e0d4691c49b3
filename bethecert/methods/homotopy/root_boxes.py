"""From approximate roots to a proved box on the Bethe equations in those roots, on a chain of any length.

With `paired`, the roots are the M − 2 beside ±i/2. A box must be narrower than the deviation of its tightest string,
which can be N^−N, so its centre is a dyadic number with as many bits as that takes.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import frexp
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.in_roots import RootEquations
from bethecert.verify.checker.certificate_file import Coordinate
from bethecert.verify.checker.disjoint import Shadows
from bethecert.verify.checker.krawczyk import Box, holds_one_solution, jacobian, residual
from bethecert.verify.checker.stated_boxes import as_box, precision_for
from bethecert.verify.checker.thin_sectors import check_root_box
from bethecert.verify.checker.witness import Refuted
from bethecert.verify.refine import tighten

_DOUBLE_BITS = 38
"""The radius of a box around roots that are good in doubles, relative to their size."""
_CENTRE_BITS = 8
"""A centre is rounded this many bits below its radius."""
_TRACKED = 0.1
"""A box is not a path's if it is further from its end than this many times (1 + u²)/N, about the spacing of roots."""


class RootBox(NamedTuple):
    """A box of free roots λ, as a certificate has it. It pickles."""

    sector: Sector
    paired: bool
    coordinates: tuple[Coordinate, ...]

    @property
    def bits(self) -> int:
        """The precision at which it is checked."""
        return precision_for(self.coordinates)

    @property
    def box(self) -> Box:
        """The same in Arb."""
        with ctx.workprec(self.bits):
            return as_box(self.coordinates)

    def shadow(self) -> Shadows | None:
        """The shadow of its polynomial, if the verifier finds that it holds one solution and that is ordinary."""
        with ctx.workprec(self.bits), suppress(Refuted):
            return check_root_box(self.sector, self.paired, as_box(self.coordinates))
        return None

    def enclose(self, bits: int) -> list[acb]:
        """Balls of λ with radii below 2^−bits around the solution that the box is proved to hold."""
        with ctx.workprec(self.bits):
            balls = as_box(self.coordinates).balls()
        if all(ball.rad() < arb((1, -bits)) for ball in balls):
            return balls
        # Inverting the Jacobian can lose the depth of the strings twice over.
        depth = -max(exponent for *_, exponent in self.coordinates)
        return tighten(RootEquations(self.sector, self.paired), balls, max(bits, 2 * depth))

    def coefficients(self, bits: int) -> list[acb]:
        """Balls around the lower coefficients of that solution's polynomial of free roots in u."""
        roots = self.enclose(bits + len(self.coordinates) * (self.sector.length.bit_length() + 1))
        return list(acb_poly.from_roots([2 * root for root in roots]).coeffs()[:-1])


def boxes_near(sector: Sector, paired: bool, end: Sequence[complex]) -> Iterator[RootBox]:
    """Boxes that are likely to hold the solution at the end of a path in u = 2λ, cheapest first."""
    for found in _candidates(sector, paired, [acb(root) for root in end], rough=False):
        pairs = zip((2 * complex(root) for root in found.box.centre), end, strict=True)
        if all(abs(root - u) * sector.length < _TRACKED * (1 + u.real**2) for root, u in pairs):
            yield found


def ordinary_box(sector: Sector, end: Sequence[complex]) -> RootBox | None:
    """A proved box of a regular solution, at the end of a path in u = 2λ. None proves nothing."""
    return next((found for found in boxes_near(sector, False, end) if found.shadow() is not None), None)


def solution_near(sector: Sector, roots: Sequence[acb], paired: bool) -> RootBox | None:
    """A box that is proved to hold one solution, found from rough roots λ in which strings may be exact.

    The solution may have repeated roots, or hold ±i/2: `shadow` tells. None proves nothing.
    """
    for found in _candidates(sector, paired, [2 * root.mid() for root in roots], rough=True):
        with ctx.workprec(found.bits):
            if holds_one_solution(RootEquations(sector, paired), found.box):
                return found
    return None


def _candidates(sector: Sector, paired: bool, roots: list[acb], rough: bool) -> Iterator[RootBox]:
    """Boxes that are likely to hold the solution near these roots u, cheapest first."""
    if not roots:
        yield RootBox(sector, paired, ())
        return
    if not rough:
        yield from _boxed(sector, paired, roots, 53, 0)
        yield from _boxed(sector, paired, roots, 53, 64)
    from bethecert.homotopy.few_roots.polishing import part_coincident, polish

    bits = 64 + 2 * sector.length
    parted = part_coincident(sector.length, paired, roots, bits)
    if parted and (polished := polish(sector.length, paired, parted, bits)):
        yield from _boxed(sector, paired, polished, 2 * bits, bits)
    if polished := polish(sector.length, paired, roots, 64):
        yield from _boxed(sector, paired, polished, 128, 64)
        yield from _boxed(sector, paired, polished, 128, 64 + sector.length * sector.length.bit_length() // 2)


def _boxed(sector: Sector, paired: bool, roots: list[acb], known: int, spare: int) -> Iterator[RootBox]:
    """The box around roots u of `known` bits, if any, with `spare` bits more than its strings seem to need."""
    length, links = sector.length, []
    if sum(abs(root.imag) > 0.25 for root in roots) > 1:
        from bethecert.homotopy.few_roots.polishing import string_links

        with ctx.workprec(known + 32):
            links = string_links(length, paired, roots)
    if not all(deviation.is_finite() and deviation != 0 for _, _, deviation in links):
        return
    depth = max([0, *(-_log2(deviation) for _, _, deviation in links)])
    if depth > 1024 + length * length.bit_length() * 3 // 2:
        return  # the string is at ±i/2 itself, as far as any certificate could tell
    bits = max(_DOUBLE_BITS, depth + 10 + 2 * length.bit_length()) + spare
    with ctx.workprec(bits + depth + known + 16):
        centre = [root / 2 for root in roots]
        if bits > _DOUBLE_BITS:
            for top, bottom, deviation in links:
                centre[bottom] = (centre[top] - acb(0, 1) - deviation / 2).mid()
            # At first, Newton's method is trusted to square its last step.
            enough = bits if spare else bits // 2 + 2 * length.bit_length()
            centre = _newton(RootEquations(sector, paired), centre, enough)
        coordinates = tuple(_coordinate(root, bits) for root in centre if root.is_finite())
    if len(coordinates) == len(roots):
        yield RootBox(sector, paired, coordinates)


def _newton(equations: RootEquations, roots: list[acb], bits: int) -> list[acb]:
    """Newton's steps, until the last is below 2^−bits."""
    small = arb((1, -bits))
    for _ in range(bits.bit_length() + 4):
        slopes, values = jacobian(equations, roots).mid(), residual(equations, roots).mid()
        changes = slopes.solve(values, nonstop=True, algorithm="approx").entries()
        roots = [(root - change).mid() for root, change in zip(roots, changes, strict=True)]
        if not any(abs(change) > small for change in changes):
            break
    return roots


def _coordinate(root: acb, bits: int) -> Coordinate:
    exponent = frexp(1 + abs(complex(root)))[1] - 1 - bits - _CENTRE_BITS
    return _scaled(root.real, exponent), _scaled(root.imag, exponent), 1 << _CENTRE_BITS, exponent


def _scaled(value: arb, exponent: int) -> int:
    """The midpoint in units of 2^exponent, rounded to nearest."""
    mantissa, power = value.mid().man_exp()
    shift = int(power) - exponent + 1
    return ((int(mantissa) << shift if shift >= 0 else int(mantissa) >> -shift) + 1) >> 1


def _log2(value: acb) -> int:
    mantissa, exponent = abs(value).mid().man_exp()
    return int(exponent) + int(mantissa).bit_length()
