"""Proofs and independent checks. Imports no solver."""
