"""What the methods are built from: curves, fits, resampling and null distributions."""
