"""The end of a path in the twist, in Arb, for a ring with |Δ| < 1 on which some roots are nearly at infinity.

There k roots move out together like log(ε)/k, where ε is the distance to a degenerate chain, and the Jacobian is
singular to within ε. So the unknowns are s = 2γλ, which are linear in the logarithm of the twist's imaginary part.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from flint import acb, acb_mat, arb, ctx

from bethecert.homotopy.tracking.follower import Follower, Point, newton_limit, newton_step

_LARGEST_CORRECTION, _CORRECTED, _AT_REST = 0.25, 1e-8, 1e-2
_SHORTEST_STRIDE = 2.0**-10


class _Ring(NamedTuple):
    """With q = exp(iγ) and z = exp(s), the phase exp(ip) is (qz − 1)/(z − q)."""

    length: int
    q: acb

    def corrected(self, twist: acb, logs: Point) -> Point | None:
        """Newton's method, whose steps must shrink fast."""
        improve = partial(self._improved, twist)
        found = newton_limit(improve, logs, lambda sizes: sizes[-1] < _CORRECTED, lambda size: size / 2, _correction)
        return found[0] if found else None

    def _improved(self, twist: acb, logs: Point) -> Point:
        roots = [value.exp() for value in logs]
        size, square, turn = len(roots), self.q**2, (acb(0, -1) * twist).exp()
        values, slopes = acb_mat(size, 1), acb_mat(size, size)
        for j, z in enumerate(roots):
            phase, slope = _ratio(z, self.q)
            product, slopes[j, j] = turn * phase**self.length, self.length * slope
            for k, other in enumerate(roots):
                if k != j:
                    scattering, slopes[j, k] = _ratio(z / other, square)
                    product /= scattering
                    slopes[j, j] -= slopes[j, k]
            values[j, 0] = product.mid().log()
        return newton_step(logs, slopes, values)


def descend(length: int, delta: arb, twist: arb, lift: arb, phases: Sequence[acb]) -> list[acb] | None:
    """The phases exp(ip) at `twist`, from rough ones at `twist` + i·`lift`. None if lost. Guarantees nothing."""
    q = acb(0, delta.acos()).exp()
    ring = _Ring(length, q)
    logs = ring.corrected(acb(twist, lift), [_ratio(phase, q)[0].mid().log().mid() for phase in phases])
    if logs is None:
        return None
    path, stride = Follower(lift.log().mid(), logs, order=2), 0.5
    while stride > _SHORTEST_STRIDE and path.places[-1].exp() > arb((1, -ctx.prec // 2)):
        place = (path.places[-1] - stride).mid()
        if not path.advance(place, partial(ring.corrected, acb(twist, place.exp()))):
            stride /= 2
            continue
        at_rest, stride = _distance(*path.points) < _AT_REST * stride / len(logs), min(2 * stride, 32)
        if at_rest and (end := ring.corrected(acb(twist), path.points[-1])):
            return [_ratio(value.exp(), q)[0].mid() for value in end]
    return None


def _ratio(z: acb, q: acb) -> tuple[acb, acb]:
    """(qz − 1)/(z − q), which is its own inverse, and the slope of its logarithm in log z."""
    above, below = q * z - 1, z - q
    return above / below, z * (q / above - 1 / below)


def _distance(before: Point, after: Point) -> arb:
    return max(abs(a - b).mid() if b.is_finite() else arb.pos_inf() for a, b in zip(before, after, strict=True))


def _correction(before: Point, after: Point) -> arb:
    """A long one counts as infinite, since it may have led to another path."""
    size = _distance(before, after)
    return size if size < _LARGEST_CORRECTION else arb.pos_inf()
