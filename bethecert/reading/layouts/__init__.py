"""The last stage: from rows to sets of roots."""
