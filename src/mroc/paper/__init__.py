"""What belongs to the replicated paper alone: its examples and its claims."""
