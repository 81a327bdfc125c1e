"""Figures, one file a kind. Each is drawn from stored tables, in the one style of `style`."""
