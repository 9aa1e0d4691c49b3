"""The homotopy method's driver: track, retrack what is doubtful, and find witnesses for the special solutions."""

import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, Protocol

from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.equations.systems import system_names
from bethecert.algebra.family.paths import Labels
from bethecert.gate.ledger import Conclusion, Ledger
from bethecert.gate.receipts import Witnessed
from bethecert.methods.homotopy import proving
from bethecert.methods.homotopy.chunks import Chunk, path_counts
from bethecert.running.folder import VERSION, RunFolder
from bethecert.running.run import Run

_RETRIES, _RETRY_CHUNK = 3, 64


class Route(Protocol):
    """How solutions are found: the module `proving`, or `thin_chunks`."""

    PREFIX: str
    """Of the names of its chunks in a run folder."""

    def plan(self, longest: Sector, total: int) -> tuple[bool, int]:
        """Whether this many paths repay starting workers, and how many make a chunk."""

    def compile_kernels(self, longest: Sector, run: Run) -> None:
        """Compile what `work` needs."""

    def work(self, chunk: Chunk) -> proving.Finished:
        """Track the chunk's paths and prove their boxes."""

    def find_witness(self, sector: Sector, name: str, suspects: Sequence[Any]) -> Witnessed | None:
        """The receipt for a witness of a system's suspects."""


class Survey:
    """Finds every solution of some sectors. With `keep_boxes`, their boxes wait in a temporary file."""

    def __init__(self, sectors: Sequence[Sector], run: Run, keep_boxes: bool = False, route: Route = proving) -> None:
        self._run, self._route, self._version = run, route, VERSION
        spool = run.resources.enter_context(tempfile.TemporaryFile()) if keep_boxes else None  # noqa: SIM115
        self._ledgers = {sector: Ledger(sector, run.physical, spool) for sector in sectors}
        self._excuses: dict[Sector, dict[str, str | None]] = {
            sector: dict.fromkeys(system_names(sector, run.physical)) for sector in sectors
        }
        self._track(sectors)
        self._settle(self._retrack())
        self.conclusions: dict[Sector, Conclusion] = {
            sector: ledger.conclude("homotopy", self._excuses[sector].values())
            for sector, ledger in self._ledgers.items()
        }

    def _track(self, sectors: Sequence[Sector]) -> None:
        run, route = self._run, self._route
        families = path_counts(sectors, run.physical)
        total = sum(count for _, _, count in families)
        parallel, size = route.plan(max(sectors), total)
        with ExitStack() as stack:
            folder = None
            if run.run_dir is not None:
                folder = stack.enter_context(RunFolder(run.run_dir, sectors, run.physical, run.seed, size))
                size, self._version = folder.chunk_size, folder.version
            route.compile_kernels(max(sectors), run)
            chunks = (
                self._chunk(system, members, span=range(start, min(count, start + size)))
                for system, members, count in families
                for start in range(0, count, size)
            )
            if folder:
                chunks = (replace(chunk, stored=folder.read(route.PREFIX + chunk.name, run.say)) for chunk in chunks)
            self._work(chunks, "tracking", total, parallel, folder)

    def _retrack(self) -> dict[tuple[Sector, str], Labels]:
        """The paths of each system that stay doubtful."""
        doubtful = {
            (sector, name): self._ledgers[sector].review(name)
            for sector, names in self._excuses.items()
            for name in names
        }
        for care in range(1, _RETRIES + 1):
            chunks = [
                self._chunk(name, (sector,), labels=labels[start : start + _RETRY_CHUNK], care=care)
                for (sector, name), labels in doubtful.items()
                for start in range(0, len(labels), _RETRY_CHUNK)
            ]
            if not chunks:
                break
            self._run.record({"paths tracked again": (total := sum(chunk.size for chunk in chunks))})
            self._work(chunks, "retracking", total, False)
            doubtful |= {key: self._ledgers[key[0]].review(key[1]) for key, labels in doubtful.items() if len(labels)}
        return doubtful

    def _settle(self, doubtful: dict[tuple[Sector, str], Labels]) -> None:
        tasks = []
        for (sector, name), labels in doubtful.items():
            if len(labels):
                self._excuses[sector][name] = f"{len(labels)} paths of the {name} system were lost or ended together"
            elif sector.model.is_rational and (suspects := self._ledgers[sector].suspects(name)):
                tasks.append((self._route.find_witness, sector, name, list(suspects.values())))
        tasks.sort(key=lambda task: -len(task[-1]))
        results = self._run.map(_witness, tasks, "finding witnesses", total=len(tasks), parallel=False)
        for (_, sector, name, points), (receipt, seconds) in results:
            self._run.record({"witness seconds": seconds})
            if receipt:
                self._ledgers[sector].enter(receipt)
            elif sector.family.counting.COUNTS_KINDS:
                excuse = f"no exact witness was found for {len(points)} solutions of the {name} system"
                self._excuses[sector][name] = excuse

    def _chunk(self, system: str, sectors: tuple[Sector, ...], **paths: Any) -> Chunk:
        return Chunk(system, sectors, self._run.seed, self._run.max_bits, version=self._version, **paths)

    def _work(
        self, chunks: Iterable[Chunk], label: str, total: int, parallel: bool, folder: RunFolder | None = None
    ) -> None:
        run, route = self._run, self._route
        for chunk, done in run.map(route.work, chunks, label, total=total, weight=lambda c: c.size, parallel=parallel):
            if folder and done.ends is not None:
                folder.write(route.PREFIX + chunk.name, done.ends)
            run.record(done.statistics)
            for receipt in done.receipts:
                self._ledgers[receipt.sector].enter(receipt, (chunk.care, chunk.span.start))


def _witness(task: tuple[Callable[..., Witnessed | None], Sector, str, list[Any]]) -> tuple[Witnessed | None, float]:
    started, (find, *arguments) = time.process_time(), task
    return find(*arguments), time.process_time() - started
