"""Of a family: how its solutions are found."""

from typing import Protocol


class Paths(Protocol):
    """The module `paths` of a family."""
