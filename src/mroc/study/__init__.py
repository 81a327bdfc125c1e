"""Simulation studies: from a config to scenarios, blocks of iterations, and power."""
