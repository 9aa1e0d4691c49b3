"""Of a family: which counts its proved solutions give."""

from typing import Protocol


class Counting(Protocol):
    """The module `counting` of a family."""
