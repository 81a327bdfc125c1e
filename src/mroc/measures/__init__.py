"""Estimates of a model's performance, one a file."""
