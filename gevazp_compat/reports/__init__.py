"""The layout of results. No statistic is computed here."""
