"""A config's keys, its YAML, and the formula language."""
