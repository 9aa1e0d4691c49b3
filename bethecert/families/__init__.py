"""A package for each family of chains. Other code reaches one only through `algebra/family`."""
