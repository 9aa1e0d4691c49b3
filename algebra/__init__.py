"""Chains, their equations, and exact computation with them."""

import sys
from importlib import import_module

# Released pickles name these modules by their old places.
for _name in ("chains.chain", "chains.parameters", "chains.sector", "labels.tableau"):
    sys.modules[f"{__name__}.{_name.partition('.')[2]}"] = import_module(f"{__name__}.{_name}")
