"""Polynomial systems, the Bethe equations as products, and exact sets of their solutions."""
