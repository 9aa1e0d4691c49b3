"""Sectors, polynomial systems and exact computation with them. Imports nothing else of bethecert."""
