"""Our own JSON, back as results."""
