"""Of a family: its method for sectors whose solutions are at infinity or not isolated."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from bethecert.methods import Method


class Degenerate(Protocol):
    """The module `degenerate` of a family. One whose models are never degenerate has none."""

    def method(self, name: str) -> Method:
        """The method of this name, made fit for degenerate sectors as well as the others."""
