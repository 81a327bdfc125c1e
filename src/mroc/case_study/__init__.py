"""Fit a model on one cohort, and validate it on another."""
