"""The exact engine: Gröbner bases modulo a prime, and lifting to ℚ. Nothing here is trusted."""
