"""Single states of XXZ chains in double precision. The equations are those of `logarithmic.py`."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bethecert.homotopy.real_roots.logarithmic import Reals, solve_real

_SWEEPS = 12


class AngleCounting(NamedTuple):
    """The counting function of a chain, in the angles θ = π − p."""

    length: int
    delta: float
    twist: complex
    is_open: bool
    tolerance: float = 1e-13

    @property
    def edge(self) -> float:
        """The angle of a root at λ = +∞, or at the end of λ's period."""
        return float(np.pi - np.arccos(min(1.0, self.delta)))

    @property
    def lift(self) -> float:
        """How far from the real axis a path in the twist keeps."""
        return 0.3 * self.edge

    def reach(self, magnons: int) -> float:
        """How far from φ/2π the quantum number of a root at the edge is."""
        share, turn = self.edge / np.pi, 2 * self.edge / np.pi - 1
        return (
            (self.length + 1) * share - magnons * turn
            if self.is_open
            else (self.length * share - (magnons - 1) * turn) / 2
        )

    def linearised(self, angles: Any) -> tuple[Any, Any]:
        """π times the quantum numbers, if the angles are a solution, and the Jacobian of that.

        On a ring, the angles and the twist may be complex. The first result then holds modulo π.
        """
        delta, apart = self.delta, ~np.eye(len(angles), dtype=bool)
        if self.is_open:
            end = 1 + delta * np.exp(1j * angles)
            values, own = (self.length + 1) * angles - 2 * np.angle(end), self.length - 1 + 2 * (1 / end).real
        else:
            values, own = (self.length * angles + self.twist) / 2, np.full(len(angles), self.length / 2)
        slopes, drive = np.diag(own), delta * (delta + np.cos(angles)) / 2
        for sign in (1, -1)[: 1 + self.is_open]:
            first, second = angles[:, None] / 2, sign * angles / 2
            kernel = np.where(apart, np.cos(first + second) + delta * np.exp(1j * (first - second)), 1)
            if np.iscomplexobj(angles):
                phases, weights = np.log(kernel / kernel.T) / 2j, apart / (kernel * kernel.T)
            else:
                phases, weights = np.angle(kernel), apart / np.abs(kernel) ** 2
            values = values - phases.sum(axis=1)
            slopes = slopes + sign * drive[:, None] * weights - np.diag(weights @ drive)
        return values, slopes

    def guess(self, numbers: Reals) -> Reals:
        """Evenly spaced angles, and then some sweeps."""
        angles = self.edge * (numbers - self.twist.real / (2 * np.pi)) / self.reach(len(numbers))
        for _ in range(_SWEEPS if self.delta > 0 else 0):  # each equation for its own root, which cannot overshoot
            angles = angles - (self.linearised(angles)[0] - np.pi * numbers) / (self.length * (1 + self.is_open) / 2)
        return angles

    def twist_from_centre(self, numbers: Reals) -> NDArray[np.complex128] | None:
        """The complex angles that the real state reaches as its twist moves here from 2π times the mean number.

        The path keeps just off the real axis, where roots meet and pass through infinity. None if it is lost.
        """
        start = 2 * np.pi * float(numbers.mean())
        angles, lift = solve_real(self._replace(twist=start), numbers).astype(np.complex128), 1j * self.lift
        here, share = complex(start), 0.25
        for goal in (start + lift, self.twist.real + lift, complex(self.twist)):
            while here != goal:
                stride = share * self.edge
                there = goal if abs(goal - here) < stride else here + (goal - here) * stride / abs(goal - here)
                moved = self._replace(twist=there)._corrected(angles, numbers)
                if moved is not None:
                    angles, here = moved, there
                share = share / 2 if moved is None else min(1.0, 1.5 * share)
                if share < 1e-6:
                    return None
        return angles

    def _corrected(self, angles: Any, numbers: Reals) -> Any:
        """Newton's method. Its first step is the predictor, and the later ones must shrink fast."""
        before = np.inf
        for _ in range(8):
            values, slopes = self.linearised(angles)
            errors = values - np.pi * numbers
            step = np.linalg.solve(slopes, errors - np.pi * np.round(errors.real / np.pi))
            angles, size = angles - step, np.abs(step).max()
            if size < 1e-9 * self.edge:
                return angles
            if not size < before / 4:
                return None
            before = size
        return None
