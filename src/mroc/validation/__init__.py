"""One model on one cohort: the analysis, and how it is worded."""
