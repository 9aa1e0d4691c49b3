"""Exact functions on the solutions of a sector, and bounds on their sums."""
