"""Of a family: what it adds to the description of a solution."""

from typing import Protocol


class Solutions(Protocol):
    """The module `solutions` of a family."""
