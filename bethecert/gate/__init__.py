"""The gate: the only code that can make a `proved` count, listing or sum. docs/proof.md shows the way through it.

A solver hands raw evidence to a function here, which checks it and returns a receipt. A `Ledger` takes receipts, and
its conclusion runs the checks that concern all of them together. So there is no check for a driver to forget.
"""
