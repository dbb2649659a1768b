"""A deck becomes a Study, and a Study becomes Scenarios."""
