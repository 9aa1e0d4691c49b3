"""Names of states: tableaux, rigged configurations and quantum numbers."""
