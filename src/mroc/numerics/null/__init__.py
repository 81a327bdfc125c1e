"""Null distributions of A and B: binary, censored and in the limit; and ranks within them."""
