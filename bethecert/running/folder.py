"""Run folders: the endpoints of finished chunks, kept so that a run can resume. See docs/formats.md.

A folder holds approximate points and nothing else. They are proved again whenever they are read, so no
folder can cause a wrong count.
"""

import hashlib
import io
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Self

import numpy as np

from bethecert.algebra.chains.chain import HEISENBERG
from bethecert.algebra.chains.sector import Sector
from bethecert.algebra.errors import IncompleteError, InputError
from bethecert.algebra.expansions import Points
from bethecert.algebra.family.paths import Labels
from bethecert.output.files import atomic_write

FORMAT, VERSION = "bethecert-run", 2
_MANIFEST, _LOCK = "run.json", "lock"
_DIGEST_BYTES = 32

Endpoints = dict[Sector, tuple[Labels, Points]]


@contextmanager
def _locked(file: Path) -> Iterator[None]:
    """Hold a lock that ends with this process, or raise BlockingIOError if another holds it.

    Some cluster file systems have no locks. A run goes on without one, since a chunk is stored whole or not at all.
    """
    with file.open("a") as stream:
        try:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise
        except (OSError, ImportError):
            pass
        yield


class RunFolder:
    """A folder that belongs to one problem, and inside a `with` block to one process."""

    def __init__(self, path: Path, sectors: Sequence[Sector], physical: bool, seed: int, chunk_size: int) -> None:
        self.path, self.chunk_size, self.version = path, chunk_size, VERSION
        pairs = [[sector.length, sector.magnons] for sector in sorted(sectors)]
        self._problem = {"sectors": pairs, "physical": physical, "seed": seed}
        self._chain = sectors[0].chain
        if self._chain != HEISENBERG:  # the default, which the manifest and the checksums leave out
            self._problem["chain"] = self._chain.to_dict()
        self._lock = ExitStack()

    def __enter__(self) -> Self:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            names = {entry.name for entry in self.path.iterdir() if entry.suffix != ".part"}
            if _MANIFEST not in names and names - {_LOCK}:
                raise InputError(f"{self.path} holds other files and is not a run folder: choose an empty one")
            self._lock.enter_context(_locked(self.path / _LOCK))
        except BlockingIOError:
            raise InputError(f"the run folder {self.path} is in use by another process") from None
        except OSError as error:
            raise InputError(f"cannot use {self.path} as a run folder: {error.strerror}") from None
        try:
            self._adopt()
        except BaseException:
            self._lock.close()
            raise
        return self

    def __exit__(self, *exception: Any) -> None:
        self._lock.close()

    def read(self, name: str, warn: Callable[[str], None]) -> Endpoints | None:
        """A stored chunk, or None if it is absent or damaged."""
        file = self.path / f"{name}.chunk"
        try:
            content = file.read_bytes()
            if content[:_DIGEST_BYTES] != self._digest(name, content[_DIGEST_BYTES:]):
                raise ValueError("wrong checksum")
            with np.load(io.BytesIO(content[_DIGEST_BYTES:]), allow_pickle=False) as arrays:
                sectors = [Sector(length, magnons, self._chain) for length, magnons in arrays["sectors"].tolist()]
                return {key: (arrays[f"labels{at}"], arrays[f"points{at}"]) for at, key in enumerate(sectors)}
        except FileNotFoundError:
            return None
        except (OSError, ValueError):
            warn(f"{file} is damaged, so its paths are tracked again.")
            return None

    def write(self, name: str, endpoints: Endpoints) -> None:
        """Store a chunk whole, or not at all."""
        arrays: dict[str, Any] = {"sectors": [(sector.length, sector.magnons) for sector in endpoints]}
        for place, (labels, points) in enumerate(endpoints.values()):
            arrays |= {f"labels{place}": labels, f"points{place}": points}
        buffer = io.BytesIO()
        np.savez(buffer, **arrays)
        try:
            with atomic_write(self.path / f"{name}.chunk") as stream:
                stream.write(self._digest(name, buffer.getvalue()) + buffer.getvalue())
        except (InputError, IncompleteError) as error:
            raise IncompleteError(f"{error}; the finished chunks are kept, and the same command resumes") from None

    def _digest(self, name: str, payload: bytes) -> bytes:
        return hashlib.sha256(json.dumps([self._problem, name], sort_keys=True).encode() + payload).digest()

    def _adopt(self) -> None:
        """Check the manifest against this problem, or write it if the folder is new."""
        manifest = self.path / _MANIFEST
        if manifest.exists():
            self._check(manifest)
        else:
            content = {"format": FORMAT, "version": VERSION, **self._problem, "chunk_size": self.chunk_size}
            with atomic_write(manifest) as stream:
                stream.write(json.dumps(content).encode())
        for draft in self.path.glob(f".{'?' * 16}.part"):
            draft.unlink()

    def _check(self, manifest: Path) -> None:
        try:
            stored = json.loads(manifest.read_bytes())
            newer = stored["format"] == FORMAT and stored["version"] > VERSION
            if not newer and (stored["format"] != FORMAT or not range(stored["chunk_size"])):
                raise ValueError("not a manifest")
            plain = {"chain": HEISENBERG.to_dict()}
            ours, theirs = plain | self._problem, plain | stored
            other = [] if newer else [f"{key} {theirs[key]}" for key in ours if theirs[key] != ours[key]]
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            raise InputError(f"{manifest} is damaged, or is not the manifest of a run folder") from None
        if newer:
            raise InputError(f"the run folder {self.path} has format version {stored['version']}: upgrade bethecert")
        if other:
            raise InputError(f"the run folder {self.path} belongs to another problem, with {', '.join(other)[:200]}")
        self.chunk_size, self.version = stored["chunk_size"], stored["version"]
