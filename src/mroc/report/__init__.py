"""What people read: the verdict on the paper, a run's report, and the validation page."""
