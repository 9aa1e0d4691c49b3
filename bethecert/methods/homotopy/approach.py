"""Approaching a solution of a system by Newton's method, in Arb. Nothing here is a proof."""

from collections.abc import Sequence

from flint import acb, arb, ctx

from bethecert.algebra.equations.elimination import complete
from bethecert.algebra.equations.systems import System
from bethecert.homotopy.tracking.follower import newton_limit
from bethecert.verify.refine import newton


def corrected(system: System, start: Sequence[acb], strict: bool) -> list[acb] | None:
    """The limit of Newton's method, from all the unknowns or those of Q. If `strict`, it must converge briskly."""
    point, small = [value.mid() for value in start], arb((1, -ctx.prec // 3))
    if len(point) < len(system.unknowns):
        point = complete(system, point, acb(0), lambda value: value, lambda number: 1 / acb(number))
    allowed = _next_size if strict else None
    found = newton_limit(lambda guess: newton(system, guess, 1), point, lambda sizes: sizes[-1] < small, allowed)
    return found[0] if found else None


def _next_size(size: arb) -> arb:
    """A large step is harmless if it only mends P, which enters linearly. The next one is then tiny."""
    return size / 8 if size < 0.125 else arb(1e-4)
