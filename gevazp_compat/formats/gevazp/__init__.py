"""The files that GEVAZP reads and writes."""
