"""Generators and methods in, rows out. Nothing here knows a run's folder."""
