"""`plot`."""

from __future__ import annotations

import importlib.util
import json
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bethecert.algebra.chains.chain import Chain, checked_chain, mention
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import InputError
from bethecert.algebra.family import family_of
from bethecert.api import census, storage
from bethecert.api.arguments import checked_length, checked_sector
from bethecert.api.benchmarks import Benchmark, bench
from bethecert.api.states import state
from bethecert.output.files import PathLike, atomic_write
from bethecert.reading.decoding import read_text
from bethecert.results import Count, Solution, SolutionSet, Spectrum
from bethecert.results.vocabulary import CHAIN_VERSION
from bethecert.running.limits import check_limit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURES = ("roots", "spectrum", "singular", "scaling")
FORMATS = ("png", "svg", "pdf")
_DIGITS = 8


def plot(
    picture: str,
    length: int | None = None,
    magnons: int | None = None,
    *,
    chain: Chain | None = None,
    data: SolutionSet | Spectrum | Solution | Sequence[Count] | Benchmark | PathLike | None = None,
    tableau: str | None = None,
    ground: bool = False,
    quantum_numbers: Sequence[float] | str | None = None,
    output: PathLike | None = None,
    jobs: int | None = None,
    seed: int = 0,
    progress: bool = False,
    no_limit: bool = False,
) -> Figure:
    """A matplotlib figure, also written to `output` if that is given, as PNG, SVG or PDF by its extension.

    "roots": of the sector (`length`, `magnons`), or of the one state that `state` would give.
    "spectrum": energy against momentum, for one sector or for every spin.
    "singular": the share of unphysical singular solutions, for N up to `length`.
    "scaling": the times of `bench`, for M = N/2 and even N up to `length`.

    `chain` is another chain than the paper's, for all but "singular".
    In place of sizes, `data` gives a result that is at hand, or the path of its JSON.
    """
    one_state = tableau is not None or ground or quantum_numbers is not None
    if picture not in PICTURES:
        raise InputError(f"unknown picture {picture!r}: choose from {', '.join(PICTURES)}")
    if picture == "scaling" and length is None and data is None:
        length = 14
    if (length is None) == (data is None):
        raise InputError("give either the length N or a stored result to plot")
    if one_state and (picture != "roots" or magnons is not None or data is not None):
        raise InputError("a single state goes with the picture roots and the length N alone")
    if magnons is not None and (picture in ("singular", "scaling") or data is not None):
        raise InputError("this picture takes no M")
    if chain is not None and data is not None:
        raise InputError("a stored result names its own chain: give none")
    if picture == "singular" and "unphysical_singular" not in family_of(checked_chain(chain)).labels.KINDS:
        raise InputError("the picture singular is of the paper's chain alone: no other has unphysical solutions here")
    form = None if output is None else Path(output).suffix.lower()[1:]
    if form not in (None, *FORMATS):
        raise InputError(f"the name of a picture must end in .png, .svg or .pdf, and {output} does not")
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError('plot needs matplotlib: in the bethecert folder, pip install ".[plot]"')
    from bethecert.output.figures import render

    with ExitStack() as stack:
        stream = None if output is None else stack.enter_context(atomic_write(output))
        result: Any = data
        if length is not None and one_state:
            names: dict[str, Any] = {"tableau": tableau, "ground": ground, "quantum_numbers": quantum_numbers}
            result = state(length, chain=chain, **names, digits=_DIGITS, progress=progress, no_limit=no_limit)
        elif length is not None:
            options = {"chain": chain, "jobs": jobs, "seed": seed, "progress": progress, "no_limit": no_limit}
            result = _compute(picture, checked_length(length), magnons, options)
        elif isinstance(data, str | Path):
            result = _stored_benchmark(Path(data)) if picture == "scaling" else storage.load(data)
        figure = _draw(picture, result.to_dict() if isinstance(result, Benchmark) else result)
        if stream is not None and form is not None:
            stream.write(render(figure, form))
    return figure


def _compute(picture: str, length: int, magnons: int | None, options: dict[str, Any]) -> Any:
    if picture == "singular":
        return census.table(length, **options)
    if picture == "roots" and magnons is None:
        raise InputError("the picture roots needs M, or a single state")
    if magnons is not None:
        return census.solve(length, magnons, digits=_DIGITS, physical=picture == "spectrum", **options)
    widest = checked_sector(length, length // 2, options["chain"])
    check_limit("homotopy", widest, physical=picture == "spectrum", no_limit=options["no_limit"])
    if picture == "scaling":
        return bench(range(min(6, length), length + 1, 2), **options)
    return census.solve(length, digits=_DIGITS, physical=True, **options)


def _stored_benchmark(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}") from None


def _draw(picture: str, result: Any) -> Figure:
    from bethecert.output import figures

    if picture == "scaling":
        return figures.scaling_figure("Time to find every solution", _series(result))
    result = result.sectors if isinstance(result, Spectrum) else result
    items = list(result) if isinstance(result, list | tuple) else [result]
    if picture == "singular":
        if not items or not all(isinstance(item, Count) and item.distinct for item in items):
            raise InputError("the picture singular needs the result of `table`, with all its counts")
        return figures.singular_figure("Share of unphysical singular solutions" + _caveat(items), items)
    if not items or not all(isinstance(item, SolutionSet | Solution) for item in items):
        raise InputError(f"the picture {picture} needs the result of `solve` or `state`")
    solutions = [solution for item in items for solution in (item if isinstance(item, SolutionSet) else [item])]
    sources = [item.counts if isinstance(item, SolutionSet) else item for item in items]
    sizes = f"$N={sources[0].length}$" + f", $M={sources[0].magnons}$" * (len(items) == 1) + _caveat(sources)
    chain = sources[0].chain
    sizes += mention(chain, "\n{chain}")
    if picture == "spectrum":
        states = "Highest-weight states" if Sector(sources[0].length, 0, chain).highest_weight else "States"
        return figures.spectrum_figure(f"{states}, {sizes}", sources[0].length, solutions)
    if any(solution.convention != "lambda" for solution in solutions):
        raise InputError("the picture roots needs solutions in the convention lambda")
    return figures.roots_figure(f"Bethe roots, {sizes}", solutions)


def _caveat(results: Sequence[Any]) -> str:
    return " (incomplete)" * any(getattr(result, "status", None) == "incomplete" for result in results)


def _series(benchmark: Any) -> dict[str, list[tuple[int, float]]]:
    series: dict[str, list[tuple[int, float]]] = {}
    try:
        if benchmark["format"] != "bethecert-bench" or benchmark["version"] > CHAIN_VERSION:
            raise KeyError
        for timing in benchmark["timings"]:
            if timing["status"] not in ("timed out", "failed", "incomplete") and float(timing["seconds"]) > 0:
                name = str(timing["solver"]).replace("$", r"\$")  # or matplotlib would typeset it
                series.setdefault(name, []).append((int(timing["solutions"]), float(timing["seconds"])))
    except (KeyError, TypeError, ValueError):
        raise InputError(
            "the picture scaling needs the result of `bench`, in a version that this bethecert reads"
        ) from None
    return series
