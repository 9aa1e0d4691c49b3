"""Measuring the memory of a process together with its workers."""

import threading
from contextlib import suppress
from typing import Any, Self

import psutil

_INTERVAL = 0.1


class PeakMemory:
    """Inside a `with` block, `peak` is the largest total resident size, in bytes, that sampling has seen."""

    def __init__(self, include_self: bool = True) -> None:
        self.peak = 0
        self._process = psutil.Process()
        self._ignored = set() if include_self else {self._process, *self._process.children(recursive=True)}
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *exception: Any) -> None:
        self._stop.set()
        self._thread.join()
        self._sample()

    def _watch(self) -> None:
        while not self._stop.wait(_INTERVAL):
            self._sample()

    def _sample(self) -> None:
        with suppress(psutil.Error):
            processes = {self._process, *self._process.children(recursive=True)} - self._ignored
            self.peak = max(self.peak, sum(process.memory_info().rss for process in processes))
