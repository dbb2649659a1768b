"""DECOMP's files: its deck, and the scenario tree that it reads."""
