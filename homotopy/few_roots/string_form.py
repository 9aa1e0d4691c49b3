"""The Bethe equations in u = 2λ, in a form that stays well conditioned however tight a string is.

Root j obeys t_j = ρ(u_j) ∏ (u_j − u_k − 2i)/(u_j − u_k + 2i) = 1, where ρ is the phase of the sites. In a string,
neighbours differ by 2i + δ with δ far below any fixed precision, so each t_j is 0/0. Such neighbours are *linked*.
A chain of linked roots gets one equation for the product of its t_j, in which every δ cancels, and one for each link,
δ = (the value that the other factors ask of it). This is equivalent, and needs δ to absolute accuracy only.

The same functions run compiled on doubles, and in Python on Arb numbers.
"""

from typing import Any, NamedTuple

from numba.extending import overload, register_jitable

kernel = register_jitable(_nrt=False, no_cfunc_wrapper=True, fastmath=False, error_model="numpy")

NONE = -1
_LINKED = 0.5
"""The largest |δ| of a link."""
_NEAR, _UPPER = 0.8, -0.3
"""Where one form of an equation gives way to another. No solution tends to sit on these values."""


class Sites(NamedTuple):
    """`near` sites at u = 0 and `far` ones at θ. With `pair`, a site of spin −3/2 at θ stands for the roots ±i."""

    near: int
    far: int
    pair: bool
    theta: Any


def over(top: Any, bottom: Any) -> Any:
    """A complex quotient. Compiled, it gives NaN where numba's own would raise."""
    return top / bottom


@overload(over, jit_options={"error_model": "numpy"})
def _compiled_over(top, bottom):  # type: ignore[no-untyped-def]
    return lambda top, bottom: top * bottom.conjugate() * (1 / (bottom.real * bottom.real + bottom.imag * bottom.imag))


@kernel
def link_strings(roots: Any, sites: Sites, above: Any, below: Any) -> None:
    """Fill in each root's neighbours in its string, or NONE. The tightest links are made first."""
    size = len(roots)
    for j in range(size):
        above[j] = below[j] = NONE
    while True:
        tightest, top, bottom = _LINKED, NONE, NONE
        for a in range(size):
            for b in range(size):
                if below[a] != NONE or above[b] != NONE or not (roots[a] - roots[b]).imag > 1:
                    continue
                gap = abs(roots[a] - roots[b] - 2j)
                # A root that clings to θ ± 3i is held there by the pair, and not by a neighbour.
                held = sites.pair and min(abs(roots[a] - sites.theta - 3j), abs(roots[b] - sites.theta + 3j)) < gap
                if gap < tightest and not held:
                    tightest, top, bottom = gap, a, b
        if top == NONE:
            return
        below[top], above[bottom] = bottom, top


@kernel
def evaluate_strings(roots: Any, sites: Sites, above: Any, below: Any, values: Any, deviations: Any) -> None:
    """Fill in the equations, and for each root with a neighbour below it the δ that the equations ask for."""
    for top in range(len(roots)):
        if above[top] != NONE:
            continue
        last, near, far = top, 1 + 0j, 1 + 0j
        scattering = _scattering(roots, top, above, below)
        zero, pole = _pair(roots[top], sites)
        while below[last] != NONE:
            gap, middle = roots[last] - roots[below[last]] - 2j, roots[last] - 1j
            wanted = _link_ratio(roots, sites, above, below, last)
            values[last] = over(gap, gap + 4j) - wanted
            deviations[last] = over(4j * wanted, 1 - wanted)
            near *= _inner_ratio(middle, gap, deviations[last])
            far *= _inner_ratio(middle - sites.theta, gap, deviations[last])
            last = below[last]
            scattering *= _scattering(roots, last, above, below)
            more = _pair(roots[last], sites)
            zero, pole = zero * more[0], pole * more[1]
        upper, lower = roots[top] + 1j, roots[last] - 1j
        near *= over(upper, lower)
        far *= over(upper - sites.theta, lower - sites.theta)
        if (upper + lower).imag > _UPPER:
            phase = _power(over(1, near), sites.near) * _power(over(1, far), sites.far)
            values[last] = over(zero, pole) - over(phase, scattering)
        else:
            values[last] = over(pole, zero) - _power(near, sites.near) * _power(far, sites.far) * scattering


@kernel
def _link_ratio(roots: Any, sites: Sites, above: Any, below: Any, link: int) -> Any:
    """δ/(δ + 4i) for the link below root `link`, from the t_j on the side that is away from the real axis."""
    upward = roots[link].imag - 1 > _UPPER
    shift, j, ratio = (1j if upward else -1j), (link if upward else below[link]), 1 + 0j
    while j != NONE:
        root, offset = roots[j], roots[j] - sites.theta
        ratio *= _power(over(root - shift, root + shift), sites.near)
        ratio *= _power(over(offset - shift, offset + shift), sites.far)
        zero, pole = _pair(root, sites)
        rest = _scattering(roots, j, above, below) * over(zero, pole)
        ratio, j = (over(ratio, rest), above[j]) if upward else (ratio * rest, below[j])
    return ratio


@kernel
def _inner_ratio(middle: Any, gap: Any, deviation: Any) -> Any:
    """(z − δ)/z for a link at z from some sites. Close to them, only the δ that is asked for is exact enough."""
    if abs(middle) > _NEAR:
        return 1 - over(gap, middle)
    return 1 + 0j if middle == 0 else 1 - over(deviation, middle)


@kernel
def _scattering(roots: Any, j: int, above: Any, below: Any) -> Any:
    """The factor of t_j from the roots that are not linked to root j."""
    numerator = denominator = 1 + 0j
    for k in range(len(roots)):
        if k != j and k != above[j] and k != below[j]:
            numerator *= roots[j] - roots[k] - 2j
            denominator *= roots[j] - roots[k] + 2j
    return over(numerator, denominator)


@kernel
def _pair(root: Any, sites: Sites) -> Any:
    """The numerator and the denominator of the pair's factor. A root can sit on the zero of either."""
    return (root - sites.theta - 3j, root - sites.theta + 3j) if sites.pair else (1 + 0j, 1 + 0j)


@kernel
def _power(base: Any, exponent: int) -> Any:
    result = 1 + 0j
    while exponent:
        if exponent & 1:
            result *= base
        base, exponent = base * base, exponent >> 1
    return result
