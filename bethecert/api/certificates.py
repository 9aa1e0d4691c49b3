"""`certify` and `verify`."""

import gzip
import itertools
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from bethecert.algebra.chains.chain import Chain
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError, InputError
from bethecert.api.arguments import checked_sector, make_run
from bethecert.gate.certificate import check_certificate
from bethecert.methods import check_method_fits
from bethecert.output.files import PathLike, atomic_write
from bethecert.results import Count
from bethecert.results.verification import Verification
from bethecert.running.limits import check_limit, size
from bethecert.running.run import Run
from bethecert.verify.checker.certificate_file import read_parts
from bethecert.verify.checker.witness import Refuted
from bethecert.verify.screening import screen

_WORTH_WORKERS = 400


def verify(
    path: PathLike,
    *,
    jobs: int | None = None,
    progress: bool = False,
    no_limit: bool = False,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> Verification:
    """Check a certificate, with no solver. A file that cannot be read as one raises InputError."""
    with make_run(jobs=jobs, progress=progress, executor=executor, scheduler=scheduler) as run:
        return _verify(Path(path), run, no_limit)


def certify(
    length: int,
    magnons: int,
    path: PathLike,
    *,
    chain: Chain | None = None,
    method: str = "homotopy",
    jobs: int | None = None,
    seed: int = 0,
    progress: bool = False,
    no_limit: bool = False,
    max_bits: int | None = None,
    run_dir: PathLike | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> Count:
    """Prove a sector's counts and write the certificate, compressed if `path` ends in ".gz".

    The file appears only after it has been verified. Without a proof, IncompleteError is raised. `method` is
    "homotopy" or "exact", and the other options are those of `count`.
    """
    sector = checked_sector(length, magnons, chain, command="certify")
    if method not in ("homotopy", "exact"):
        raise InputError(f"certificates come from the methods homotopy and exact, not from {method!r}")
    check_method_fits(method, sector)
    run = make_run(
        jobs=jobs, seed=seed, progress=progress, max_bits=max_bits,
        run_dir=run_dir, executor=executor, scheduler=scheduler,
    )  # fmt: skip
    run.check_folder_use(method)
    check_limit(method, sector, no_limit=no_limit)
    if sector.model.is_degenerate:
        raise InputError(
            f"the {sector.chain} is degenerate in the sector {sector}, so its result is numerical and has no "
            "certificate; a nearby delta, twist or field has one"
        )
    with atomic_write(path, readable=True) as stream, run:
        counts, pieces = _prove(sector, method, run)
        packed = Path(path).suffix.lower() == ".gz"
        with gzip.GzipFile("", "wb", 6, stream, mtime=0) if packed else nullcontext(stream) as target:
            for piece in pieces:
                target.write(piece.encode())
        stream.flush()
        if not (outcome := _verify(Path(stream.name), run, no_limit=True)):
            raise IncompleteError(f"the certificate of {sector} did not verify, and was not kept: {outcome.failure}")
    return counts


def _prove(sector: Sector, method: str, run: Run) -> tuple[Count, Iterator[str]]:
    from bethecert.output.certificate_writer import Evidence, certificate_text

    if method == "exact":
        from bethecert.methods import exact

        (found,) = exact.conclude_all([sector], run)
    else:
        from bethecert.methods import homotopy

        found = homotopy.conclude(sector, run, keep_boxes=True)
    if found.count.status != "proved":
        raise IncompleteError(f"{sector} is not proved, so no certificate was written: {found.count.reason}")

    def ordinary(name: str) -> Any:
        if modular := found.modular(name):
            return exact.as_one(modular)
        boxes = (boxes for _, boxes in found.ordinary(name))
        return boxes if found.witnessed(name) else itertools.chain(boxes, found.suspects(name).values())

    systems = {}
    for name in found.tallies:
        special = (receipt.witness, receipt.kind) if (receipt := found.witnessed(name)) else (None, "witness")
        systems[name] = Evidence(found.ordinary_kind(name), ordinary(name), *special)
    return found.count, certificate_text(sector, found.count, systems)


def _verify(path: Path, run: Run, no_limit: bool) -> Verification:
    sectors = []

    def allowance(sector: Sector) -> int:
        check_limit("homotopy", sector, no_limit=no_limit)
        sectors.append(sector)
        return size("homotopy", sector)

    def mapper(function: Any, steps: Any) -> Any:
        parallel = total > _WORTH_WORKERS
        return run.map(
            function, steps, "verifying", total=total, weight=lambda step: len(step.parts), parallel=parallel
        )

    counts = failure = None
    try:
        total = screen(read_parts(path, allowance), no_limit)
        counts = check_certificate(read_parts(path, allowance), mapper)
    except Refuted as refusal:
        failure = str(refusal)
    sector = sectors[-1]
    return Verification(
        length=sector.length, magnons=sector.magnons, counts=counts, failure=failure, chain=sector.chain
    )
