"""A checkpoint as bytes: its frames, its lock, and reading it without its script."""
