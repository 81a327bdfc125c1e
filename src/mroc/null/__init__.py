"""The Monte Carlo kernel: the null distribution of A and B, and ranks within it."""
