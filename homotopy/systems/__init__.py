"""A homotopy for each polynomial system, and the numbering of its paths."""
