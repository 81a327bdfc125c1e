"""Rows in, tables out: power, estimates, sample sizes and populations."""
