"""The first stage: a reader for each format that is not free text."""
