"""Choosing one reading for the whole input, by which of them solves the equations.

The equations only choose among readings that account for every number. They never justify leaving one out.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from bethecert.algebra.chains.chain import HEISENBERG, Chain
from bethecert.algebra.chains.conventions import CONVENTIONS
from bethecert.algebra.errors import InputError
from bethecert.reading.input_limits import on_line
from bethecert.reading.layouts.margins import groups_rows
from bethecert.reading.layouts.rivals import Reading
from bethecert.reading.root_sets import RootFile, RootSet, Wishes

Solves = Callable[[RootSet, str, Chain], bool]
"""A quick test of whether a set, in a convention, is near a solution of a chain. It gives no verdict."""

_SAMPLE, _SAMPLE_ROOTS, _COMPARED = 12, 400, 10_000


class Fit(NamedTuple):
    """The share of a sample that solves the equations, and the different sets in it that do."""

    share: float
    sets: list[RootSet]

    @property
    def is_decisive(self) -> bool:
        """Whether no rival need be tried."""
        return self.share > 0.5 and any(item.size > 1 for item in self.sets)

    @property
    def is_strong(self) -> bool:
        """One root alone solves the equations too easily to prove much: 0 does on every even chain."""
        return any(item.size > 1 for item in self.sets) or (len(self.sets) > 1 and self.share > 0.5)

    @property
    def shows_asides(self) -> bool:
        """Whether the numbers beside the sets are energies or momenta by more than chance.

        0, π and small integers are the momenta of many sets, and may be roots too.
        """
        columns = zip(*(item.beside for item in self.sets), strict=False)
        found = [{round(float(number.value), 2) for number in column} - {0, 3.14, -3.14} for column in columns]
        return all(len(values) > 1 or any(value < 0 or value % 1 for value in values) for values in found)

    def beats(self, least: float, own: set[Hashable]) -> bool:
        """Whether its share is above `least`, and it has a solution that is not among our `own`."""
        return self.share > least and not own.issuperset(map(signature, self.sets))


class Chooser:
    """Tries readings on samples of their sets."""

    def __init__(self, wishes: Wishes, solves: Solves) -> None:
        self.wishes, self._solves = wishes, solves
        self._known: dict[Hashable, bool] = {}

    def convention(self, stated: str | None) -> str:
        """The one to try first, for input that states this one."""
        return self.wishes.convention or (stated if stated and stated in CONVENTIONS else "lambda")

    def fit(self, sets: Sequence[RootSet], convention: str, size: int = _SAMPLE) -> Fit:
        """How well sets from all over the list do."""
        size = min(size, len(sets), max(2, _SAMPLE_ROOTS // max(1, sets[0].size if sets else 1)))
        sample = [sets[at * len(sets) // size] for at in range(size)]
        chain = self.wishes.chain or HEISENBERG
        for item in sample:
            if (key := (signature(item), convention, chain)) not in self._known:
                self._known[key] = self._is_possible(item) and self._solves(_sharpened(item), convention, chain)
        fitting = [item for item in sample if self._known[signature(item), convention, chain]]
        return Fit(len(fitting) / max(1, size), list({signature(item): item for item in fitting}.values()))

    def choose(self, readings: Iterator[Reading]) -> RootFile:
        """The first reading, unless a later one does better. Raises InputError if nothing tells them apart."""
        usual = next(readings)
        if usual.sheet.own:
            return usual.file()
        given = self.convention(usual.sheet.convention)
        sound = [item for item in usual.trial if item.failure is None]
        fit = self.fit(sound, given)
        if fit.is_decisive or (fit.share == 1 and not usual.doubt):
            return usual.file()
        others = [name for name in CONVENTIONS if name != given] if not fit.is_strong else []
        if any(self.fit(sound, name, 3).is_decisive for name in others):
            return usual.file()
        rivals = list(self._distinct(usual, readings))
        own = set(map(signature, sound[:_COMPARED])) if fit.is_strong else set()
        least = fit.share if fit.is_strong else 0
        whole = [rival for rival in rivals if not rival.needs and not rival.defies]
        for convention, size in ((given, _SAMPLE), *((name, 3) for name in others)):
            if better := self._best(usual, whole, convention, size, least, own):
                return better.file()
        if usual.doubt and not self._lists_single_roots(usual, (given, *others)):
            raise InputError(usual.doubt)
        file = usual.file() if fit.is_strong or usual.doubt else self._unsettled(usual, whole, given)
        file.notes.update(["each row is read as a set of one root"] * bool(usual.doubt))
        for rival in (rival for rival in rivals if rival.needs or rival.defies):
            found = self.fit(rival.trial, given)
            if found.is_decisive and found.beats(least, own):
                if rival.defies:
                    raise InputError(
                        f"the fields named {rival.defies[:40]!r} solve the equations, and those with a usual name of "
                        "roots do not: say which are meant with --select"
                    )
                file.notes.add(f"if some numbers are no roots, name those that are: {_request(rival)} may fit")
                break
        return file

    def _lists_single_roots(self, reading: Reading, conventions: Iterable[str]) -> bool:
        """Whether its sets of one root solve the equations, and are too many in a run to be those of one set."""
        longest = max(Counter(row.block for row in reading.sheet.rows).values())
        if longest <= self.wishes.length // 2 or groups_rows(reading.sheet.rows):
            return False
        return any(self.fit(reading.trial, name).share > 0.5 for name in conventions)

    def _distinct(self, usual: Reading, readings: Iterable[Reading]) -> Iterator[Reading]:
        seen = {_outline(usual)}
        for reading in readings:
            if any(map(self._is_possible, reading.trial)) and (outline := _outline(reading)) not in seen:
                seen.add(outline)
                yield reading

    def _is_possible(self, item: RootSet) -> bool:
        return item.failure is None and 0 < item.size <= self.wishes.length

    def _best(
        self, usual: Reading, rivals: list[Reading], convention: str, size: int, least: float, own: set[Hashable]
    ) -> Reading | None:
        """The rival with the largest share, of those that beat the usual reading."""
        scored = []
        sheets = list(dict.fromkeys(id(reading.sheet) for reading in rivals))  # the likeliest names come first
        for reading in rivals:
            fit = self.fit(reading.trial, convention, size)
            fit = self.fit(reading.trial, convention) if fit.sets else fit
            if fit.beats(least, own) and self._convinces(usual, reading, fit):
                roots = sum(item.size for item in reading.trial)
                plain = not any(item.beside for item in fit.sets)
                scored.append(((fit.share, plain, -sheets.index(id(reading.sheet)), roots), reading))
        scored.sort(key=lambda pair: pair[0], reverse=True)
        if len(scored) > 1 and scored[0][0] == scored[1][0]:
            first, second = (_request(reading) for _, reading in scored[:2])
            if first != second:
                raise InputError(f"the sets solve the equations under two readings: say {first} or {second}")
        return scored[0][1] if scored else None

    def _convinces(self, usual: Reading, rival: Reading, fit: Fit) -> bool:
        """Parts of a wrong set often solve the equations: the pair ±i/2 does, and so does each free magnon."""
        cuts = len(rival.trial) > len(usual.trial) or rival.layout.option in ("transposed", None)
        if not fit.is_strong or not fit.shows_asides:
            return False
        if all(item.size == 1 for item in fit.sets):
            many = len(set(map(signature, rival.trial))) == len(rival.trial) > self.wishes.length // 2
            even = len({row.block for row in rival.sheet.rows}) in (1, len(rival.sheet.rows))  # no runs to be sets
            return not cuts and (rival.layout.option == "rows" or (many and even))
        return fit.share > 0.5 or not (cuts or any(item.beside for item in fit.sets))

    def _unsettled(self, usual: Reading, rivals: list[Reading], convention: str) -> RootFile:
        """No reading is seen to fit. The usual one stands, unless a rival's form casts doubt on it."""
        file = usual.file()
        if self.wishes.layout != "auto":
            return file
        first = usual.sheet.rows[0]
        for reading in rivals:
            if reading.layout.option not in ("rows", "pairs", "column") or any(item.beside for item in reading.trial):
                continue
            fits = self.fit(reading.trial, convention)
            weak = fits.share == 1 and any(part.significant > 2 for root in fits.sets[0].roots for part in root)
            if weak and reading.layout.option == "rows":
                if len(reading.trial) == len(usual.trial):  # they differ by a counter
                    return reading.file()
                file.notes.add("with --layout rows, each row is a set")
                break
            if usual.layout.option != "rows":
                continue
            parts = all(imag.place is None for item in usual.trial[:_SAMPLE] for _, imag in item.roots)
            if weak or (parts and reading.layout.note and self._look_like_roots(reading.trial)):
                if first.bare:
                    doubt = f"it may also be that {reading.layout.note}: say --layout rows or {_request(reading)}"
                    raise InputError(on_line(first.line, doubt))
                file.notes.add(f"with {_request(reading)}, {reading.layout.note}")
                break
        return file

    def _look_like_roots(self, sets: list[RootSet]) -> bool:
        """Whether they were put together from parts, and came out distinct and closed under conjugation."""

        def is_closed(item: RootSet) -> bool:
            values = Counter((real.value, imag.value) for real, imag in item.roots)
            closed = all(count == 1 and (real, -imag) in values for (real, imag), count in values.items())
            return (
                closed and 1 < item.size <= self.wishes.most and all(imag.place is not None for _, imag in item.roots)
            )

        return 2 * sum(map(is_closed, sets)) > len(sets)


def _sharpened(item: RootSet) -> RootSet:
    """Numbers as short as 0 and 0.5 are too coarse to test, unless they are taken as exact."""
    if any(part.significant > 1 for root in item.roots for part in root):
        return item
    exact = [
        (real._replace(place=None, significant=0), imag._replace(place=None, significant=0))
        for real, imag in item.roots
    ]
    return item._replace(roots=exact)


def signature(item: RootSet) -> Hashable:
    """Equal for sets with the same numbers."""
    numbers = item.roots if item.coefficients is None else item.coefficients
    values = sorted((real.value.as_integer_ratio(), imag.value.as_integer_ratio()) for real, imag in numbers)
    return item.failure is None, item.coefficients is None, item.paired, item.beside, *values


def _outline(reading: Reading) -> Hashable:
    return tuple(map(signature, reading.trial[:_SAMPLE])), min(len(reading.trial), _SAMPLE), bool(reading.needs)


def _request(reading: Reading) -> str:
    layout = f"--layout {reading.layout.option or 'column'}"
    return layout if not reading.needs else reading.needs + f" {layout}" * (reading.layout.option != "rows")
