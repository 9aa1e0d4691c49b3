"""Its labels, columns and headings."""
