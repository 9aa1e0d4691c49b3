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


def opposite(choices: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The choices of the negated roots, if roots half a turn apart are opposite, and an odd last one is zero."""
    paired = choices.shape[1] // 2 * 2
    return np.hstack([np.roll(choices[:, :paired], paired // 2, axis=1), choices[:, paired:]])


def evacuated(words: NDArray[np.bytes_]) -> NDArray[np.bytes_]:
    """Schützenberger's involution of tableaux of one length. It gives the tableau of a solution's mirror image.

    Read 1 as an opening bracket and 2 as a closing one. The word is reversed, and paired letters change places.
    """
    length = words.dtype.itemsize
    letters = np.ascontiguousarray(words).view(np.uint8).reshape(-1, length)[:, ::-1]
    heights = np.cumsum(np.where(letters == ord("2"), 1, -1), axis=1)
    # A 1 of the reversed word is unpaired if it reaches a new low.
    before = np.minimum.accumulate(np.pad(heights, ((0, 0), (1, 0))), axis=1)[:, :-1]
    seconds = (letters == ord("1")) & (heights >= before)
    return (seconds.astype(np.uint8) + ord("1")).view(words.dtype).reshape(-1)
