"""A run as a paper's supplement: packed into one file, and verified by anyone."""
