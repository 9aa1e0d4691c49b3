"""Numbering the paths: words in two letters, in lexicographic order."""

from collections.abc import Collection
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray


@lru_cache(maxsize=8)
def _completions(length: int, totals: frozenset[int], ballot: bool) -> NDArray[np.int64]:
    """Entry [n, m]: in how many ways a prefix of n letters, m of them second letters, can be finished."""
    table = np.zeros((length + 1, length + 2), np.int64)
    table[length, list(totals)] = 1
    for place in reversed(range(length)):
        most = place // 2 if ballot else place
        table[place, : most + 1] = table[place + 1, : most + 1] + table[place + 1, 1 : most + 2]
    return table


def _unrank(length: int, totals: Collection[int], ballot: bool, ranks: NDArray[np.int64]) -> NDArray[np.bool_]:
    table = _completions(length, frozenset(totals), ballot)
    letters = np.zeros((len(ranks), length), bool)
    rest, used = np.array(ranks, np.int64), np.zeros(len(ranks), np.intp)
    for place in range(length):
        with_first = table[place + 1, used]
        letters[:, place] = second = rest >= with_first
        rest -= np.where(second, with_first, 0)
        used += second
    return letters


def tableaux(length: int, magnons: Collection[int], ranks: NDArray[np.int64]) -> NDArray[np.bytes_]:
    """The words at these ranks among the standard tableaux whose second row has a length in `magnons`."""
    letters = _unrank(length, magnons, True, ranks).astype(np.uint8) + ord("1")
    return letters.view(f"S{length}").reshape(-1)


def subsets(size: int, chosen: int, ranks: NDArray[np.int64]) -> NDArray[np.bool_]:
    """The choices at these ranks among the C(size, chosen) of them, a row each."""
    return _unrank(size, [chosen], False, ranks)


def subset_ranks(choices: NDArray[np.bool_], chosen: int) -> NDArray[np.int64]:
    """The inverse of `subsets`."""
    size = choices.shape[1]
    before = np.cumsum(choices, axis=1, dtype=np.int64) - choices.astype(np.int64)
    return (_completions(size, frozenset([chosen]), False)[np.arange(1, size + 1), before] * choices).sum(axis=1)
