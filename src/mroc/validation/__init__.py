"""One model on one cohort, and the case study."""
