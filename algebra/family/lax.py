"""Of a family: its Lax operator."""

from typing import Protocol


class Lax(Protocol):
    """The module `lax` of a family."""
