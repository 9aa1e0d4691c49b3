"""How its solutions are found."""
