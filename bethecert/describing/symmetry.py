"""The exact zeros that follow when a set of roots is its own image under a reflection."""

from collections.abc import Sequence
from enum import IntFlag

from flint import acb


class Symmetry(IntFlag):
    """Maps that are proved to carry a solution's roots to themselves. Each carries solutions to solutions."""

    NONE = 0
    CONJUGATE = 1  # u → ū
    MIRROR = 2  # u → −u
    BOTH_AT_ONCE = 4  # u → −ū

    def closed(self) -> "Symmetry":
        """Any two give the third."""
        return Symmetry(7) if self.bit_count() > 1 else self


def flips(symmetry: int, weight: int) -> tuple[bool, bool]:
    """Whether one of these maps changes the sign of the real part, and of the imaginary part, of a quantity.

    A root has weight 1, and the coefficient of u^j in a polynomial of degree d has weight d − j.
    """
    return (bool(symmetry & 6), bool(symmetry & 3)) if weight % 2 else (False, bool(symmetry & 5))


def symmetric_coefficients(coefficients: Sequence[acb], symmetry: Symmetry) -> list[acb]:
    """All the coefficients of a polynomial with this symmetry, with exact zeros for the parts that must vanish."""
    if not symmetry:
        return list(coefficients)
    degree = len(coefficients) - 1
    return [_without(value, *flips(symmetry, degree - power)) for power, value in enumerate(coefficients)]


def symmetric_zeros(zeros: Sequence[acb], symmetry: Symmetry) -> list[acb]:
    """Balls around all the zeros of such a polynomial, with exact zeros for the parts that must vanish.

    The image of a zero is a zero. If the image of its ball meets no other ball, it is the same zero.
    """
    pinned = list(zeros)
    for single in symmetry.closed():
        real, imag = flips(single, 1)
        for index, zero in enumerate(zeros):
            if (not real or zero.real.contains(0)) and (not imag or zero.imag.contains(0)):
                image = reflected(zero, real, imag)
                if not any(image.overlaps(other) for at, other in enumerate(zeros) if at != index):
                    pinned[index] = _without(pinned[index], real, imag)
    return pinned


def reflected(value: acb, real: bool, imag: bool) -> acb:
    """The ball with the signs of these parts changed."""
    return acb(-value.real if real else value.real, -value.imag if imag else value.imag)


def _without(value: acb, real: bool, imag: bool) -> acb:
    # A ball that excludes zero is left to tell the truth, whatever the caller claims.
    return acb(
        0 if real and value.real.contains(0) else value.real, 0 if imag and value.imag.contains(0) else value.imag
    )
