"""Which counts its proved solutions give."""
