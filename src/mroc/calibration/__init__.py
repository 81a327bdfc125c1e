"""Tests of calibration, one a file. `catalogue` lists them by name."""
