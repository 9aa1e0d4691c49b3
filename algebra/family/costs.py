"""Of a family: what its work costs, and where that is refused."""

from typing import Protocol


class Costs(Protocol):
    """The module `costs` of a family."""
