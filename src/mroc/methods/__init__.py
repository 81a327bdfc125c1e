"""Tests and measures, by topic. `table` lists them."""
