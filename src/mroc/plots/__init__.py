"""Figures, one file a kind. Each is drawn from results, in the one style of `style`."""
