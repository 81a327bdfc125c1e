"""What people read: a run's report, and the validation page."""
