"""A Study becomes Scenarios and their data files. No deck is read here."""
