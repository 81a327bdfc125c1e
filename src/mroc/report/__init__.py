"""A run's report, with a methods paragraph for each study."""
