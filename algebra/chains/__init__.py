"""The values that say which equations are meant: a chain, its parameters, a sector and a convention."""
