"""A run's folder: its plan, its files, and what in it is out of date."""
