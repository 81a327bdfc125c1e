"""A simulation study in memory: its scenarios, its samples, its rows and their summaries."""
