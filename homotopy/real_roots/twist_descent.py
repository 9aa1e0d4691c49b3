"""The end of a path in the twist, in Arb, for a ring with |Δ| < 1 on which some roots are nearly at infinity.

There k roots move out together like log(ε)/k, where ε is the distance to a degenerate chain, and the Jacobian is
singular to within ε. So the unknowns are s = 2γλ, which are linear in the logarithm of the twist's imaginary part.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, acb_mat, arb, ctx

_NEWTON_STEPS = 10
_LARGEST_CORRECTION, _CORRECTED, _AT_REST = 0.25, 1e-8, 1e-2
_SHORTEST_STRIDE = 2.0**-10


class _Ring(NamedTuple):
    """With q = exp(iγ) and z = exp(s), the phase exp(ip) is (qz − 1)/(z − q)."""

    length: int
    q: acb

    def corrected(self, logs: list[acb], twist: acb) -> list[acb] | None:
        """Newton's method, whose steps must shrink fast."""
        allowed = arb(_LARGEST_CORRECTION)
        for _ in range(_NEWTON_STEPS):
            steps = self._steps([value.exp() for value in logs], twist)
            logs, size = [(value - step).mid() for value, step in zip(logs, steps, strict=True)], _largest(steps)
            if not size < allowed:
                return None
            if size < _CORRECTED:
                return logs
            allowed = size / 2
        return None

    def _steps(self, roots: list[acb], twist: acb) -> list[acb]:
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
        return list(slopes.mid().solve(values.mid(), nonstop=True, algorithm="approx").entries())


def descend(length: int, delta: arb, twist: arb, lift: arb, phases: Sequence[acb]) -> list[acb] | None:
    """The phases exp(ip) at `twist`, from rough ones at `twist` + i·`lift`. None if lost. Guarantees nothing."""
    q = acb(0, delta.acos()).exp()
    ring = _Ring(length, q)
    logs = ring.corrected([_ratio(phase, q)[0].mid().log().mid() for phase in phases], acb(twist, lift))
    rates, stride = [acb(0)] * len(phases), 0.5
    while logs is not None and stride > _SHORTEST_STRIDE and lift > arb((1, -ctx.prec // 2)):
        lower = lift * arb(-stride).exp()
        moved = ring.corrected([s + stride * rate for s, rate in zip(logs, rates, strict=True)], acb(twist, lower))
        if moved is None:
            stride /= 2
            continue
        rates = [(new - old) / stride for new, old in zip(moved, logs, strict=True)]
        logs, lift, stride = moved, lower, min(2 * stride, 32)
        if _largest(rates) < _AT_REST / len(logs) and (end := ring.corrected(logs, acb(twist))):
            return [_ratio(value.exp(), q)[0].mid() for value in end]
    return None


def _ratio(z: acb, q: acb) -> tuple[acb, acb]:
    """(qz − 1)/(z − q), which is its own inverse, and the slope of its logarithm in log z."""
    above, below = q * z - 1, z - q
    return above / below, z * (q / above - 1 / below)


def _largest(values: Sequence[acb]) -> arb:
    return max(abs(value).mid() if value.is_finite() else arb.pos_inf() for value in values)
