"""Krawczyk's test on many boxes at once, in hardware floating point with proved rounding errors."""
