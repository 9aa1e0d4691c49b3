"""What the fast stage, the wide stage and the shrinking of boxes share of Krawczyk's map. See docs/fast-proof.md.

Arrays have a row for each point. The size of a complex number is |Re| + |Im|.
"""

from typing import Any

import numpy as np

from bethecert.verify.compiled.balls import Flags, Reals

UNIT = 2.0**-53
MARGIN = 0.75
"""Each bound must hold with this much to spare, which covers the rounding of the bound itself."""


def contracts(shift: Reals | float, spread: Reals, radii: Reals) -> Flags:
    """Whether s + B·r < ¾r, with r > 0. Given s ≥ ‖Y·F‖ and B ≥ ‖I − Y·J‖ over a box, it holds one solution alone."""
    return ((radii > 0) & (shift + apply(spread, radii) < MARGIN * radii)).all(axis=1)


def newton_step(inverse: Any, values: Any, errors: Reals) -> tuple[Any, Reals]:
    """Y·F in doubles, and bounds on the sizes of its errors, for every F within `errors` of `values`."""
    return apply(inverse, values), apply(size(inverse), errors + (2 * values.shape[1] + 4) * UNIT * size(values))


def likely_radii(shift: Reals, spread: Reals, floor: Reals) -> Reals:
    """Powers of two that should pass `contracts`."""
    radii = least = 4 * shift + floor
    for _ in range(4):
        radii = least + 4 * apply(spread, radii)
    return np.ldexp(1.0, np.frexp(radii)[1])


def approximate_inverse(matrices: Any) -> Any:
    """Nothing depends on how good these are. LAPACK makes A·Y − I small, and the tests need Y·A − I small."""
    usable = np.where(np.isfinite(matrices).all(axis=(1, 2), keepdims=True), matrices, np.eye(matrices.shape[1]))
    try:
        return np.linalg.inv(usable.mT).mT
    except np.linalg.LinAlgError:
        if len(matrices) == 1:
            return np.zeros_like(matrices)
        return np.concatenate([approximate_inverse(half) for half in np.array_split(matrices, 2)])


def size(values: Any) -> Reals:
    """|Re| + |Im|."""
    return np.abs(values.real) + np.abs(values.imag)


def apply(matrices: Any, vectors: Any) -> Any:
    """Each point's matrix times its vector."""
    return np.einsum("pij,pj->pi", matrices, vectors)
