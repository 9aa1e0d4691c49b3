"""Rounding arrays of balls to decimals, with the results of `decimals.to_text` wherever a ball decides them."""

from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from bethecert.verify.compiled.balls import UP, Balls, Flags

MOST_DIGITS = 19
"""So many fit in 64 bits."""

_RANGE = 120


class Rounded(NamedTuple):
    """Decimals such as "-125e-3", and which of them are proved to be the nearest."""

    decimals: NDArray[Any]
    sure: Flags

    def texts(self) -> NDArray[Any]:
        """As `to_text` writes them."""
        texts = [text if text == "0" else str(Decimal(text)).lower() for text in self.decimals.ravel().tolist()]
        return np.array(texts, object).reshape(self.sure.shape)

    def doubles(self) -> NDArray[np.float64]:
        """The nearest doubles."""
        return self.decimals.astype(np.float64)


def rounded(balls: Balls, digits: int) -> Rounded:
    """Each ball at so many significant digits. Only a ball that is exactly zero gives 0."""
    zero = (balls.data == 0).all(axis=0)
    decimals, sure, values = np.full(zero.shape, "0", object), zero.copy(), balls[~zero]
    # A power of ten is taken for the top of the decade below, where it is 10^digits units.
    decade = np.nan_to_num(np.floor(np.log10(np.abs(values.rough) * (1 - 1e-13))))
    shift = np.clip(digits - 1 - decade, -_RANGE, _RANGE).astype(np.int64)
    units = values.scaled(np.sign(values.rough)).times(_powers_of_ten()[shift + _RANGE])
    first = np.rint(units.rough)
    second = np.rint((rest := units - Balls.around(first)).rough)
    nearest = (rest - Balls.around(second)).most < 0.5
    in_decade = (units.rough - 10.0 ** (digits - 1) > units.slack * UP) & (first < 1.5e19) & (np.abs(second) < 1e6)
    whole = np.where(in_decade, first, 0).astype(np.uint64)
    whole += np.where(in_decade, second, 0).astype(np.int64).astype(np.uint64)
    sure[~zero] = nearest & in_decade & (whole <= np.uint64(10**digits))
    carried = whole == np.uint64(10**digits)
    whole[carried] //= np.uint64(10)
    parts = zip((values.rough < 0).tolist(), whole.tolist(), (carried - shift).tolist(), strict=True)
    decimals[~zero] = [f"{-number if negative else number}e{power}" for negative, number, power in parts]
    return Rounded(decimals, sure)


@cache
def _powers_of_ten() -> Balls:
    with ctx.workprec(256):
        return Balls.holding([arb(10) ** power for power in range(-_RANGE, _RANGE + 1)])
