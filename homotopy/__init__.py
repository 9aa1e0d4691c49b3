"""Untrusted numerical solvers: start systems, the path tracker and its precision ladder."""
