"""Many solutions at once, in compiled ball arithmetic."""
