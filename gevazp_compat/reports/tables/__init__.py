"""The summaries and the energy as tables, for scripts and for people."""
