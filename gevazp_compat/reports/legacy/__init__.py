"""GEVAZP's own text reports, in Portuguese."""
