"""The paper's chain: the ring with Δ = 1 and no twist."""
