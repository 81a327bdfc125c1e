"""A run's folder: its blocks, its files, and what in it is out of date."""
