"""Of a family: its single states."""

from typing import Protocol


class States(Protocol):
    """The module `states` of a family."""
