"""What `verify` returns."""

from dataclasses import dataclass
from typing import Any

from bethecert.algebra.chains.chain import HEISENBERG
from bethecert.results.counts import Count
from bethecert.results.vocabulary import ChainArgument, OfChain, chain_keys


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Verification(OfChain):
    """The outcome of `verify`: the proved `counts`, or else the `failure`. It is true only if verified."""

    length: int
    magnons: int
    counts: Count | None
    failure: str | None
    chain: ChainArgument = HEISENBERG

    @property
    def verified(self) -> bool:
        """Whether the certificate proves what it claims."""
        return self.counts is not None

    def __bool__(self) -> bool:
        return self.verified

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints."""
        head: dict[str, Any] = {"length": self.length, "magnons": self.magnons, "status": "refuted"}
        if self.counts:
            head = self.counts.to_dict()
        return head | chain_keys(self.chain) | {"verified": self.verified, "failure": self.failure}
