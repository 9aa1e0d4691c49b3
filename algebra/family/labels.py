"""Of a family: its labels, columns and headings."""

from typing import Protocol


class Labels(Protocol):
    """The module `labels` of a family."""
