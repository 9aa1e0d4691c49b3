"""What it adds to the description of a solution."""
