"""The homotopy method's driver: track, retrack what is doubtful, and settle the special solutions."""

import pickle
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import system_names
from bethecert.methods import count_from_tallies
from bethecert.methods.homotopy.chunks import Chunk, Labels, path_counts
from bethecert.methods.homotopy.ledger import Ledger
from bethecert.methods.homotopy.proving import Finished, work
from bethecert.methods.homotopy.suspects import Suspects, settle
from bethecert.results import Count
from bethecert.running.compilation import prepare
from bethecert.running.folder import VERSION, RunFolder
from bethecert.running.run import Run
from bethecert.verify.boxes import ORDINARY, Boxes

_RETRIES = 3
_RETRY_CHUNK, _LARGEST_CHUNK = 64, 2048
_WORTH_WORKERS = 1000
"""Fewer paths than this, at N = 14, take less time than workers take to start."""


class Survey:
    """Every solution of some sectors, in proved boxes. With `keep_boxes`, they wait in a temporary file."""

    def __init__(self, sectors: Sequence[Sector], run: Run, keep_boxes: bool = False) -> None:
        self.run, self._version = run, VERSION
        self.ledgers = {
            (name, sector): Ledger(name, sector) for sector in sectors for name in system_names(sector, run.physical)
        }
        self._spool = run.resources.enter_context(tempfile.TemporaryFile()) if keep_boxes else None  # noqa: SIM115
        self._spooled: list[tuple[str, Sector, int, int, int]] = []
        self._struck: list[dict[tuple[str, Sector], Labels]] = []
        self._track(sectors)
        self._retrack()
        self._settle()

    def count(self, sector: Sector) -> Count:
        """The sector's counts: proved, or else lower bounds with the reason."""
        ledgers = [self.ledgers[name, sector] for name in system_names(sector, self.run.physical)]
        tallies = {ledger.system: ledger.tally for ledger in ledgers}
        return count_from_tallies(
            sector, "homotopy", tallies, self.run.physical, [ledger.shortfall for ledger in ledgers]
        )

    def ordinary_boxes(self, system: str, sector: Sector) -> Iterator[tuple[Labels, Boxes]]:
        """The boxes that the tally counts as ordinary, a chunk at a time."""
        assert self._spool is not None
        for name, place, care, _, offset in sorted(self._spooled):
            if (name, place) == (system, sector):
                self._spool.seek(offset)
                labels, boxes = pickle.load(self._spool)
                kept = boxes.verdicts == ORDINARY
                for struck in self._struck[care:]:
                    kept &= ~np.isin(labels, struck[system, sector])
                yield labels[kept], boxes.take(kept)

    def _track(self, sectors: Sequence[Sector]) -> None:
        run = self.run
        families = path_counts(sectors, run.physical)
        total = sum(count for _, _, count in families)
        parallel = total * (max(sectors).length / 14) ** 4 > _WORTH_WORKERS
        size = min(_LARGEST_CHUNK, max(64, total // 16)) if parallel else total
        folder = None
        if run.run_dir is not None:
            folder = run.resources.enter_context(RunFolder(run.run_dir, sectors, run.physical, run.seed, size))
            size, self._version = folder.chunk_size, folder.version
        prepare(run)
        chunks = (
            self._chunk(system, members, span=range(start, min(count, start + size)))
            for system, members, count in families
            for start in range(0, count, size)
        )
        if folder:
            chunks = (replace(chunk, stored=folder.read(chunk.name, run.say)) for chunk in chunks)
        for chunk, finished in run.map(work, chunks, "tracking", total=total, weight=_size, parallel=parallel):
            if folder and chunk.stored is None:
                folder.write(chunk.name, finished.ends)
            self._enter(chunk, finished)

    def _retrack(self) -> None:
        run = self.run
        for care in range(1, _RETRIES + 2):
            for ledger in self.ledgers.values():
                if care == 1 or len(ledger.doubtful):
                    ledger.review()
            self._struck.append({key: ledger.doubtful for key, ledger in self.ledgers.items()})
            chunks = [
                self._chunk(name, (sector,), labels=labels[start : start + _RETRY_CHUNK], care=care)
                for (name, sector), labels in self._struck[-1].items()
                for start in range(0, len(labels), _RETRY_CHUNK)
            ]
            if not chunks or care > _RETRIES:
                return
            total = sum(map(_size, chunks))
            run.record({"paths tracked again": total})
            for chunk, finished in run.map(work, chunks, "retracking", total=total, weight=_size, parallel=False):
                self._enter(chunk, finished)

    def _settle(self) -> None:
        ledgers = [ledger for ledger in self.ledgers.values() if ledger.suspects and not len(ledger.doubtful)]
        ledgers = [ledger for ledger in ledgers if ledger.sector.model.is_rational]
        ledgers.sort(key=lambda ledger: -len(ledger.suspects))
        tasks = [Suspects(ledger.system, ledger.sector, list(ledger.suspects.values())) for ledger in ledgers]
        for task, settled in self.run.map(settle, tasks, "finding witnesses", total=len(tasks), parallel=False):
            self.ledgers[task.system, task.sector].settled = settled
            self.run.record({"witness seconds": settled.seconds})

    def _chunk(self, system: str, sectors: tuple[Sector, ...], **paths: Any) -> Chunk:
        return Chunk(system, sectors, self.run.seed, self.run.max_bits, version=self._version, **paths)

    def _enter(self, chunk: Chunk, finished: Finished) -> None:
        self.run.record({**finished.counters, **finished.seconds})
        for sector, entry in finished.boxes.items():
            self.ledgers[chunk.system, sector].add(*entry)
            if self._spool is not None:
                self._spooled.append((chunk.system, sector, chunk.care, chunk.span.start, self._spool.seek(0, 2)))
                pickle.dump(entry, self._spool)


def _size(chunk: Chunk) -> int:
    return chunk.size
