"""The ground state of an XXZ chain: its quantum numbers, and its roots where real momenta in doubles fail."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from typing import Any

import numpy as np
from flint import acb, arb, ctx

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.parameters import ball, parts, plus
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError
from bethecert.families.xxz.counting_function import AngleCounting
from bethecert.families.xxz.model import model as xxz_model
from bethecert.families.xxz.phase_equations import PhaseEquations
from bethecert.homotopy.real_roots.logarithmic import solve_real
from bethecert.homotopy.real_roots.twist_descent import descend
from bethecert.verify.refine import find_box, newton, tighten

_FINE_BITS = 1024
"""Parameters of 40 digits come no nearer to a degenerate chain than this resolves."""
_LEAST_DELTA = -1 + 1e-6


def ground_numbers(length: int, chain: Chain) -> list[Fraction]:
    """Consecutive numbers for ⌊N/2⌋ roots, as near as can be to φ/2π, and the lower ones in a tie.

    If the twist, with another π for odd N, is ψ modulo 2π, a ring with Δ < −cos(ψ/N) has the ground state with no root.
    """
    magnons = length // 2
    if chain.open:
        return [Fraction(number) for number in range(1, magnons + 1)]
    twist = plus(chain.twist, multiple=length % 2)
    rational, multiple = parts(twist)
    with ctx.workprec(_FINE_BITS):
        turns = ball(twist) / (2 * arb.pi())
        nearest = int((turns - 0.5).mid().ceil().unique_fmpz()) if rational else ceil((multiple - 1) / 2)
        if ball(chain.delta) < -(2 * (turns - nearest) / length).cos_pi():
            return []
    return [nearest - Fraction(length % 2 + magnons - 1, 2) + place for place in range(magnons)]


class GroundPhases:
    """Encloses the phases exp(ip) of the ground state, by Krawczyk's test. The constructor raises IncompleteError.

    With Δ < 0, a twist or an odd length can bind the outermost roots in a string.
    """

    def __init__(self, sector: Sector, numbers: Sequence[Fraction]) -> None:
        self.sector, self.numbers, self.equations = sector, numbers, PhaseEquations(sector)
        for start, bits in _starts(sector, numbers):
            with ctx.workprec(bits + 2 * sector.length):
                box = find_box(self.equations, newton(self.equations, newton(self.equations, start, 8), 1))
                if box is not None and xxz_model(sector).are_admissible(box.balls()):
                    self.balls = box.balls()
                    return
        raise IncompleteError("the ground state could not be found; solve with --lowest lists it")

    def __reduce__(self) -> tuple[Any, ...]:
        return GroundPhases, (self.sector, self.numbers)

    def __call__(self, bits: int) -> list[acb]:
        """Balls with radii below 2^−bits."""
        self.balls = tighten(self.equations, self.balls, bits)
        return self.balls


def _starts(sector: Sector, numbers: Sequence[Fraction]) -> Iterator[tuple[list[acb], int]]:
    """Rough phases and the bits that their proof needs, cheapest first.

    Near Δ = −1 all angles, and the twist's distance from the centre, shrink in proportion to the edge. So doubles
    work on a chain that they can tell from Δ = −1, and their result is scaled.
    """
    chain, centre = sector.chain, 2 * sum(numbers, Fraction(0)) / len(numbers)
    counting = AngleCounting(sector.length, max(float(chain.delta), _LEAST_DELTA), float(chain.twist), chain.open)
    scale, is_scaled = arb(1), counting.delta == _LEAST_DELTA
    if is_scaled:
        with ctx.workprec(_FINE_BITS):
            scale = (-ball(chain.delta)).acos() / counting.edge
            twist = arb.pi() * ball(centre) + ball(plus(chain.twist, multiple=-centre)) / scale
        counting = counting._replace(twist=0.0 if chain.open else float(twist))

    def phases(counting: AngleCounting) -> list[acb]:
        find = solve_real if chain.open else AngleCounting.twist_from_centre
        with np.errstate(all="ignore"), ctx.workprec(_FINE_BITS):
            angles = find(counting, np.array(numbers, float))
            return [] if angles is None else [-(acb(0, -scale) * angle).exp().mid() for angle in angles.tolist()]

    if (chain.open or not is_scaled) and (start := phases(counting)):
        yield start, _FINE_BITS if is_scaled else 192
    if not chain.open and (lifted := phases(counting._replace(twist=counting.twist + 1j * counting.lift))):
        with ctx.workprec(_FINE_BITS):
            end = descend(sector.length, ball(chain.delta), ball(chain.twist), scale * counting.lift, lifted)
        if end:
            yield end, _FINE_BITS
