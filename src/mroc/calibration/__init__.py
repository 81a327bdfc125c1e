"""Tests of calibration, one a file. `mroc.methods` lists them."""
