"""The classes that the public functions return, and how each shows itself. Everything here pickles.

Pickles from version 1 name these classes here, or in the module of `api` that returns them: keep both imports.
"""

from bethecert.results.counts import Count, CountTable
from bethecert.results.solution_sets import SolutionSet, Spectrum
from bethecert.results.solutions import Solution, State
from bethecert.results.vocabulary import ALL_KINDS, KINDS, Kind, Pair, Status

__all__ = [
    "ALL_KINDS", "KINDS", "Count", "CountTable", "Kind", "Pair", "Solution", "SolutionSet", "Spectrum", "State",
    "Status",
]  # fmt: skip
