"""What its work costs, and where that is refused."""
