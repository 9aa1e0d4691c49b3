"""XXZ rings with a twist, and open chains with fields at their ends."""
