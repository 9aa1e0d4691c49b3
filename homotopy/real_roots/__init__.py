"""States with real roots, from the logarithmic Bethe equations."""
