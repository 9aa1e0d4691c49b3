"""Following a few roots themselves, on a chain of any length."""
