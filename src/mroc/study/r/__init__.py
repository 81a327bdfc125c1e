"""Users' functions in R."""
