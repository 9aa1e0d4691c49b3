"""Its single states."""
