"""Of a family: its Bethe equations, as `check` uses them."""

from typing import Protocol


class Judging(Protocol):
    """The module `judging` of a family."""
