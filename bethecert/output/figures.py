"""The four pictures. They use no global state of matplotlib, and no display."""

import io
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bethecert.algebra.chains.chain import HEISENBERG
from bethecert.algebra.family import family_of
from bethecert.results import Count, Solution

# Okabe and Ito's colours, which stay distinct for colour-blind readers. Markers differ too, for print.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
_MARKERS = "os^Dv<>pPX"
_STYLE: Any = {
    "font.family": "serif",
    "font.serif": ["STIXGeneral"],
    "mathtext.fontset": "stix",
    "font.size": 11,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "legend.frameon": False,
}
_MOST_VECTOR_POINTS = 20_000
_FAR = 100
"""A root of a limit beyond this stands for infinity, and is left out."""

styled = matplotlib.rc_context(_STYLE)


class Picture(Figure):
    """A figure that a notebook can show without pyplot."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=120)
        return image.getvalue()


def _canvas(title: str, across: str, up: str) -> tuple[Figure, Axes]:
    figure = Picture(figsize=(6.4, 4.4), layout="constrained")
    axes = figure.add_subplot(xlabel=across, ylabel=up)
    axes.set_title(title, fontsize=11)
    return figure, axes


@styled
def roots_figure(title: str, solutions: Sequence[Solution]) -> Figure:
    """Roots in the plane of λ, by kind."""
    figure, axes = _canvas(title, r"Re $\lambda$", r"Im $\lambda$")
    total = sum(solution.magnons for solution in solutions)
    area = float(np.clip(400 / np.sqrt(total + 1), 4, 36))
    styles: dict[str, dict[str, Any]] = {
        "unphysical_singular": {"color": _COLOURS[-1], "marker": "x", "linewidths": 0.6, "s": area},
        "regular": {"color": _COLOURS[0], "marker": "o", "linewidths": 0, "s": area},
        "physical_singular": {"edgecolors": _COLOURS[1], "facecolors": "none", "marker": "s", "s": area + 12},
        "limit": {"color": _COLOURS[2], "marker": "+", "linewidths": 0.8, "s": area + 12},
    }
    for kind, style in styles.items():
        if chosen := [solution.roots_array() for solution in solutions if solution.kind == kind]:
            roots, label = (np.concatenate(chosen), kind.replace("_", " ") + f" ({len(chosen)})" * (len(solutions) > 1))
            roots = roots[np.abs(roots) < _FAR] if kind == "limit" else roots
            axes.scatter(roots.real, roots.imag, label=label, rasterized=total > _MOST_VECTOR_POINTS, **style)
    for height in (-0.5, 0.5):
        axes.axhline(height, color="0.75", linewidth=0.6, linestyle="--", zorder=0)
    for limits, setter in ((axes.get_xlim(), axes.set_xlim), (axes.get_ylim(), axes.set_ylim)):
        reach = max(0.75, *map(abs, limits))
        setter(-reach, reach)
    if solutions:
        figure.legend(loc="outside lower center", ncols=3, handletextpad=0.1, markerscale=max(1, (20 / area) ** 0.5))
    return figure


@styled
def spectrum_figure(title: str, length: int, solutions: Sequence[Solution]) -> Figure:
    """Energy against momentum, by total spin or by Sᶻ. The column at 2π repeats that at 0.

    An open chain has no momentum, and gets a column for each M.
    """
    physical = [solution for solution in solutions if solution.energy_text is not None]
    chain = physical[0].chain if physical else HEISENBERG
    across = "$M$" if chain.open else r"momentum, less $M\varphi/N$" if chain.twist else "momentum"
    figure, axes = _canvas(title, across, f"energy of {family_of(chain).labels.energy_axis(chain)}")
    spin = "S" if not physical or physical[0].sector.highest_weight else "S^z"
    sectors = sorted({solution.magnons for solution in physical}, reverse=True)
    for index, magnons in enumerate(sectors):
        levels = [(item.momentum, float(item.energy_text or 0)) for item in physical if item.magnons == magnons]
        points = [(magnons if k is None else 2 * k / length, energy) for k, energy in levels]
        places, energies = np.array(points + [(2, energy) for k, energy in levels if k == 0]).T
        axes.scatter(
            places, energies, s=26 if len(physical) < 600 else 10, marker=_MARKERS[index % len(_MARKERS)],
            facecolors="none", edgecolors=_COLOURS[index % len(_COLOURS)], linewidths=0.8,
            label=f"${spin}={Fraction(length, 2) - magnons}$", rasterized=len(physical) > _MOST_VECTOR_POINTS,
        )  # fmt: skip
    if chain.open:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    else:
        axes.set_xticks([0, 0.5, 1, 1.5, 2], ["$0$", r"$\pi/2$", r"$\pi$", r"$3\pi/2$", r"$2\pi$"])
    if sectors:
        figure.legend(loc="outside right center", handletextpad=0.1)
    return figure


@styled
def singular_figure(title: str, counts: Sequence[Count]) -> Figure:
    """The share of the solutions with distinct roots that are singular and unphysical, against N."""
    figure, axes = _canvas(title, "$N$", r"$(\mathcal{N}_s-\mathcal{N}_{sp})\,/\,\mathcal{N}$")
    series = {
        r"$M=N/2$": [count for count in counts if 2 * count.magnons == count.length],
        r"$M=(N-1)/2$": [count for count in counts if 2 * count.magnons + 1 == count.length],
        r"all $M\geq 1$ together": counts,
    }
    for index, (label, members) in enumerate(series.items()):
        lengths = sorted({count.length for count in members})
        shares = []
        for length in lengths:
            numbers = np.array([count.numbers for count in members if count.length == length]).sum(axis=0)
            shares.append((numbers[1] - numbers[2]) / numbers[0])
        axes.plot(
            lengths, shares, color=_COLOURS[index], marker=_MARKERS[index], markersize=5, linewidth=1, label=label
        )
    axes.set_ylim(-0.02, 1)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.legend(loc="upper left")
    return figure


@styled
def scaling_figure(title: str, series: Mapping[str, Sequence[tuple[int, float]]]) -> Figure:
    """Seconds against the number of solutions, for each solver."""
    figure, axes = _canvas(title, "solutions of the polynomial systems", "wall time (s)")
    for index, (solver, points) in enumerate(series.items()):
        style = {"color": _COLOURS[index % len(_COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}
        axes.loglog(*zip(*sorted(points), strict=True), markersize=5, linewidth=1, label=solver, **style)
    axes.grid(color="0.9", linewidth=0.6)
    if series:
        axes.legend()
    return figure


def render(figure: Figure, form: str) -> bytes:
    """The figure as PNG, SVG or PDF, with fonts that journals accept."""
    image = io.BytesIO()
    with matplotlib.rc_context(_STYLE | {"pdf.fonttype": 42}):
        figure.savefig(image, format=form, dpi=300)
    return image.getvalue()
