"""What belongs to the replicated paper alone: its examples, claims and case study."""
