"""The homotopy method's driver for a thin sector, which builds no system in N unknowns. See docs/long-chains.md."""

import pickle
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.point_sets import Witness
from bethecert.algebra.equations.systems import system_names
from bethecert.homotopy.few_roots.blocks import Roots
from bethecert.methods import count_from_tallies
from bethecert.methods.homotopy.root_boxes import RootBox
from bethecert.methods.homotopy.short_witnesses import SpecialSet, WitnessPoint, find_short_witness
from bethecert.methods.homotopy.thin_chunks import Ranks, ThinChunk, ThinFinished, work_thin
from bethecert.results import Count
from bethecert.running.compilation import SWEEP, prepare
from bethecert.running.folder import RunFolder
from bethecert.running.run import Run
from bethecert.verify.checker.disjoint import Shadows, overlapping
from bethecert.verify.checker.tally import Tally, bezout_number

_RETRIES = 3
_RETRY_CHUNK, _LARGEST_CHUNK = 64, 2048
_WORTH_WORKERS = 20_000
"""Less than this, in paths times M², takes less time than workers take to start."""


@dataclass
class _Paths:
    """What is known of the paths of one system, by rank. `cares` says which attempt at each path counts."""

    shadows: Shadows
    cares: NDArray[np.int8]
    doubtful: Ranks = field(default_factory=lambda: np.zeros(0, np.int64))
    suspects: dict[int, list[complex]] = field(default_factory=dict)
    special: SpecialSet | None = None

    def review(self) -> None:
        """Strike out each path that was lost, or whose box may meet another."""
        self.doubtful = overlapping(self.shadows)
        self.cares[self.doubtful] = -1
        self.suspects = {rank: roots for rank, roots in sorted(self.suspects.items()) if self.cares[rank] >= 0}

    @property
    def tally(self) -> Tally:
        """The lower bounds that are proved."""
        special = (self.special.physical, self.special.dropped) if self.special else ()
        return Tally(len(self.shadows) - len(self.doubtful) - len(self.suspects), *special)


class ThinSurvey:
    """Every solution of one sector, in proved boxes of roots. With `keep_boxes`, they wait in a temporary file."""

    def __init__(self, sector: Sector, run: Run, keep_boxes: bool = False) -> None:
        self.sector, self.run = sector, run
        sizes = {name: bezout_number(name, sector) for name in system_names(sector, run.physical)}
        self._paths = {name: _Paths(np.full((n, 3, 2), np.nan), np.zeros(n, np.int8)) for name, n in sizes.items()}
        self._spool = run.resources.enter_context(tempfile.TemporaryFile()) if keep_boxes else None  # noqa: SIM115
        self._spooled: list[tuple[str, int, int, int]] = []
        self._track(sizes)
        self._retrack()
        self._settle()

    def count(self, sector: Sector) -> Count:
        """The sector's counts: proved, or else lower bounds with the reason."""
        tallies = {name: paths.tally for name, paths in self._paths.items()}
        return count_from_tallies(sector, "homotopy", tallies, self.run.physical, map(self._shortfall, tallies))

    def ordinary_boxes(self, system: str) -> Iterator[tuple[int, RootBox]]:
        """The boxes that the tally counts as ordinary, with the ranks of their paths."""
        assert self._spool is not None
        for name, care, _, offset in sorted(self._spooled):
            if name == system:
                self._spool.seek(offset)
                boxes: dict[int, RootBox] = pickle.load(self._spool)
                yield from ((rank, box) for rank, box in boxes.items() if self._paths[name].cares[rank] == care)

    def witness(self, system: str) -> Witness | None:
        """The checked witness of the system's special solutions, if it has any."""
        special = self._paths[system].special
        return special.witness if special else None

    def physical_singular(self) -> dict[int, WitnessPoint]:
        """The physical points of the Wronskian system's witness, each under the rank of a path that ends near it."""
        paths = self._paths["wronskian"]
        ranks, points = list(paths.suspects), paths.special.physical_points() if paths.special else {}
        return {ranks[place]: points[place] for place in sorted(points)}

    def _track(self, sizes: dict[str, int]) -> None:
        run, sector, total = self.run, self.sector, sum(sizes.values())
        parallel = total * sector.magnons**2 > _WORTH_WORKERS
        size = min(_LARGEST_CHUNK, max(64, total // 16))
        with ExitStack() as stack:
            folder = None
            if run.run_dir is not None:
                folder = stack.enter_context(RunFolder(run.run_dir, [sector], run.physical, run.seed, size))
                size = folder.chunk_size
            prepare(run, SWEEP if sector.magnons > 1 else ())
            chunks = (
                ThinChunk(name, sector, np.arange(start, min(count, start + size)), self._spool is not None)
                for name, count in sizes.items()
                for start in range(0, count, size)
            )
            if folder:
                chunks = (replace(chunk, stored=self._stored(folder, chunk)) for chunk in chunks)
            for chunk, done in run.map(work_thin, chunks, "tracking", total=total, weight=_size, parallel=parallel):
                if folder and chunk.stored is None:
                    folder.write(chunk.name, {sector: (chunk.ranks, done.ends[..., None])})
                self._enter(chunk, done)

    def _stored(self, folder: RunFolder, chunk: ThinChunk) -> Roots | None:
        _, points = (folder.read(chunk.name, self.run.say) or {}).get(self.sector, (None, None))
        shape = (len(chunk.ranks), self.sector.magnons - 2 * (chunk.system == "singular"), 1)
        return points[..., 0].astype(np.complex128) if points is not None and points.shape == shape else None

    def _retrack(self) -> None:
        for care in range(1, _RETRIES + 2):
            for paths in self._paths.values():
                if care == 1 or len(paths.doubtful):
                    paths.review()
            chunks = [
                ThinChunk(name, self.sector, paths.doubtful[start : start + _RETRY_CHUNK], bool(self._spool), care)
                for name, paths in self._paths.items()
                for start in range(0, len(paths.doubtful), _RETRY_CHUNK)
            ]
            if not chunks or care > _RETRIES:
                return
            total = sum(map(_size, chunks))
            self.run.record({"paths tracked again": total})
            for chunk, done in self.run.map(work_thin, chunks, "retracking", total=total, weight=_size, parallel=False):
                self._enter(chunk, done)

    def _settle(self) -> None:
        started = time.process_time()
        for name, paths in self._paths.items():
            if paths.suspects and not len(paths.doubtful):
                paths.special = find_short_witness(self.sector, name == "singular", list(paths.suspects.values()))
        self.run.record({"witness seconds": time.process_time() - started})

    def _enter(self, chunk: ThinChunk, done: ThinFinished) -> None:
        self.run.record(done.statistics)
        paths = self._paths[chunk.system]
        paths.shadows[chunk.ranks], paths.cares[chunk.ranks] = done.shadows, chunk.care
        paths.suspects |= done.suspects
        if self._spool is not None:
            self._spooled.append((chunk.system, chunk.care, int(chunk.ranks[0]), self._spool.seek(0, 2)))
            pickle.dump(done.boxes, self._spool)

    def _shortfall(self, system: str) -> str | None:
        paths = self._paths[system]
        if len(paths.doubtful):
            return f"{len(paths.doubtful)} paths of the {system} system were lost or ended together"
        if paths.suspects and paths.special is None:
            return f"no exact witness was found for {len(paths.suspects)} solutions of the {system} system"
        return None


def _size(chunk: ThinChunk) -> int:
    return len(chunk.ranks)
