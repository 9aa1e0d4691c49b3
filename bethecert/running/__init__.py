"""Workers, progress and run folders."""
